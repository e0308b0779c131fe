"""Puts the columns in an order, and names them and their units."""

import re
import unicodedata
from datetime import date

from benchmarks.disguised_exports.dice import Dice
from benchmarks.disguised_exports.sheet import Cell, Sheet

_RUNS = ("run", "run_each", "run_total")
_OTHER_TIMES = ("setup", "actual", "move", "queue")
_MAY_BE_MEANINGLESS = ("order", "article", "quantity", "start", "due", "operation", "resource", "demand")


def add_headers(dice: Dice, sheets: list[Sheet]) -> None:
    case = "plain" if dice.is_erp else dice.pick("case", {"plain": 6, "camel": 2, "upper_snake": 2})
    for sheet in sheets:
        _arrange(dice, sheet)
    columns = [
        (sheet.kind, name) for sheet in sheets for name in sheet.columns if name in _MAY_BE_MEANINGLESS
    ]
    meaningless = dice.sample(columns, dice.randint(1, 2)) if dice.chance("meaningless_headers", 0.1) else []
    form, is_split = dice.word("meaningless"), case == "plain" and dice.random() < 0.2
    for sheet in sheets:
        names: list[Cell] = []
        for place, column in enumerate(sheet.columns):
            if (sheet.kind, column) in meaningless:
                names.append(form.format(number=place + 1, letter=chr(ord("A") + place)))
                continue
            while (name := _header(dice, sheet, column, case)) in names:
                pass
            names.append(name)
        sheet.headers = _split(dice, sheet, names) if is_split else [names]
        units = [_unit(dice, sheet, column) for column in sheet.columns]
        if dice.unit_place == "row" and any(units):
            words = {unit: dice.word(unit) for unit in dict.fromkeys(units) if unit}
            sheet.headers.append([words[unit] if unit else None for unit in units])


def _arrange(dice: Dice, sheet: Sheet) -> None:
    if dice.unit_place == "column" and any(_unit(dice, sheet, column) for column in sheet.rows[0]):
        word = dice.word(dice.run_unit)
        for row in sheet.rows:
            row["time_unit"] = word
    columns = [column for column in sheet.rows[0] if column not in sheet.across]
    if dice.chance("shuffled", 0.6):
        dice.shuffle(columns)
    sheet.columns = columns + sheet.across


def _unit(dice: Dice, sheet: Sheet, column: str | date) -> str | None:
    if column in _RUNS or (sheet.kind == "routes" and column in sheet.across):
        return dice.run_unit
    return dice.setup_unit if column in _OTHER_TIMES else None


def _header(dice: Dice, sheet: Sheet, column: str | date, case: str) -> Cell:
    unit = _unit(dice, sheet, column) if dice.unit_place == "header" else None
    if isinstance(column, date) or column in sheet.across:
        return f"{column} ({dice.words[unit][0]})" if unit else column
    text = dice.choice(
        [each for each in dice.words[sheet.renamed.get(column, column)] if unit or "{unit}" not in each]
    )
    if unit:
        text = (text if "{unit}" in text else text + dice.word("with_unit")).format(unit=dice.word(unit))
    if case == "plain":
        return text
    bare = unicodedata.normalize("NFKD", text.replace("ł", "l").replace("ß", "ss")).encode("ascii", "ignore")
    words = re.findall(r"[A-Za-z0-9]+", bare.decode())
    return (
        "".join(word[0].upper() + word[1:] for word in words) if case == "camel" else "_".join(words).upper()
    )


def _split(dice: Dice, sheet: Sheet, names: list[Cell]) -> list[list[Cell]]:
    """A header of several words begins on the row above."""
    upper: list[Cell] = [None] * len(names)
    for place, name in enumerate(names[: len(names) - len(sheet.across)]):
        if len(words := str(name).split()) > 1:
            half = len(words) // 2
            upper[place], names[place] = " ".join(words[:half]), " ".join(words[half:])
            dice.traits.add("two_header_rows")
    return [upper, names] if any(upper) else [names]
