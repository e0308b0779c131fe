"""Units of measure. The model counts each article in one unit, and rows in other units are converted."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

import pandas as pd

from planproof_schema.columns import Tables, is_blank

WITH_UNITS = {
    "stock": "article_number",
    "receipts": "article_number",
    "structures": "component_article",
    "sales_orders": "article_number",
}
"""The tables whose quantities have a unit, each with the column that names the article."""

_POUND, _INCH, _GALLON = 0.45359237, 0.0254, 3.785411784
_SIZES: dict[str, dict[float, str]] = {
    "count": {
        1: "pc pcs pce piece ea each unit nos no item stuck stueck st stk einheit einheiten unite u un und "
        "unid unidad unidades unidade ud uds pieza pza peca pz pezzo pezzi unita nr stuk stuks eenheid "
        "eenheden styck enhet enheter szt sztuka sztuki jednostka jednostki c62 h87",
        2: "pair pr paar paire par paio para",
        12: "dozen dz doz dzn dutzend dutzende dtzd douzaine docena duzia dozzina dozzine dozijn dozijnen "
        "dussin tuzin tuziny",
        100: "hundred",
        144: "gross",
        1000: "thousand tsd tausend",
    },
    "mass": {
        1e-6: "mg milligram",
        1e-3: "g gr grm gram gramm gramme gramo grama grammo grammi",
        1: "kg kgm kilo kilogram kilogramm kilogramme kilogramo quilograma",
        1e3: "t to tonne tne metricton tonelada",
        _POUND: "lb pound",
        _POUND / 16: "oz ounce",
    },
    "length": {
        1e-3: "mm millimeter millimetre",
        1e-2: "cm centimeter centimetre",
        1e-1: "dm",
        1: "m mtr meter metre metro metri metr lfm",
        1e3: "km kilometer kilometre",
        _INCH: "in inch inches",
        12 * _INCH: "ft foot feet",
        36 * _INCH: "yd yard",
    },
    "area": {
        1e-6: "mm2",
        1e-4: "cm2",
        1: "m2 qm sqm squaremeter squaremetre",
        _INCH**2: "in2 sqin squareinch",
        (12 * _INCH) ** 2: "ft2 sqft squarefoot squarefeet",
    },
    "volume": {
        1e-3: "ml cm3 ccm milliliter millilitre",
        1e-2: "cl",
        1e-1: "dl",
        1: "l ltr dm3 liter litre litro litri litr",
        1e2: "hl",
        1e3: "m3 cbm cubicmeter cubicmetre",
        1e3 * _INCH**3: "in3 cubicinch",
        1e3 * (12 * _INCH) ** 3: "ft3 cuft cubicfoot cubicfeet",
        # These are the American ones. A bare ton may be any of three, so it converts to nothing.
        _GALLON: "gal gallon galus usgal gallonus",
        _GALLON / 4: "qt qtus",
        _GALLON / 128: "floz flozus",
    },
}


class Measure(NamedTuple):
    dimension: str
    """For a unit that is not known, such as a box, its own name: it converts only to itself."""
    size: float


_KNOWN = {
    name: Measure(dimension, size)
    for dimension, sizes in _SIZES.items()
    for size, names in sizes.items()
    for name in names.split()
}


@lru_cache(1000)
def measure_of(unit: str) -> Measure:
    """Case, accents, punctuation and a plural's s do not count."""
    name = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", re.sub(r"\(s\)", "", unit.casefold()))))
    singular = name.removesuffix("s") if len(name) > 2 else name
    return _KNOWN.get(name) or _KNOWN.get(singular) or Measure(f"'{singular}", 1)


def is_measure(text: str) -> bool:
    return measure_of(text).dimension in _SIZES


def factors(given: "pd.Series[str]", wanted: "pd.Series[str]") -> "pd.Series[float]":
    """By row: how many wanted units one given unit is. 1 if either is blank, NaN if they do not convert."""

    def measures(units: "pd.Series[str]") -> tuple["pd.Series[str]", "pd.Series[float]"]:
        found = {unit: measure_of(unit) for unit in units.dropna().unique()}
        return (
            units.map({unit: each.dimension for unit, each in found.items()}).astype("str"),
            units.map({unit: each.size for unit, each in found.items()}).astype(float),
        )

    (dimension, size), (wanted_dimension, wanted_size) = measures(given), measures(wanted)
    return (size / wanted_size).where(dimension == wanted_dimension).mask(given.isna() | wanted.isna(), 1.0)


def article_units(tables: Tables) -> "pd.Series[str]":
    """By article, where any row names one: its own unit, else that of its stock, receipts or bills."""
    stated = []
    for name, key in {"articles": "article_number", **WITH_UNITS}.items():
        rows = tables.get(name)
        if rows is not None and "unit" in rows and not is_blank(rows["unit"]):
            units = rows["unit"] if name == "articles" else _in_pieces(rows["unit"])
            stated.append(_usual_units(rows[key], units))
    return pd.concat(stated).groupby(level=0).first() if stated else pd.Series(dtype="str")


def _in_pieces(units: "pd.Series[str]") -> "pd.Series[str]":
    """What is bought or kept in dozens is still counted in pieces, unless its article says otherwise."""
    measures = {unit: measure_of(unit) for unit in units.dropna().unique()}
    many = [unit for unit, each in measures.items() if each.dimension == "count" and each.size > 2]
    return units.mask(units.isin(many), "pcs")


def _usual_units(articles: "pd.Series[str]", units: "pd.Series[str]") -> "pd.Series[str]":
    """Of several, pieces, kilograms, metres or litres; else the first by name. Row order does not count."""
    pairs = pd.DataFrame({"article": articles, "unit": units}).dropna().drop_duplicates()
    pairs["is_odd"] = [not is_measure(unit) or measure_of(unit).size != 1 for unit in pairs["unit"]]
    return pairs.sort_values(["is_odd", "unit"]).groupby("article")["unit"].first()


def in_article_units(tables: Tables) -> dict[str, pd.DataFrame]:
    """The tables that need a conversion, converted. They must be complete and checked."""
    converted: dict[str, pd.DataFrame] = {}
    if names := [name for name in WITH_UNITS if not is_blank(tables[name]["unit"])]:
        units = article_units(tables)
        for name in names:
            rows = tables[name]
            wanted = rows[WITH_UNITS[name]].map(units).astype("str")
            factor = factors(rows["unit"], wanted)
            quantity = rows["quantity"].where(factor == 1, (rows["quantity"] * factor).round(12))
            converted[name] = rows.assign(quantity=quantity, unit=wanted)
    return converted


def cannot_convert(article: str, unit: str) -> str:
    """What follows another unit in a message."""
    return (
        f"cannot be converted to {unit!r}, the unit of {article}; "
        "give it in that unit, or correct the unit of the article"
    )
