"""A spreadsheet that stores the key 00120 as a number drops its zeros. Elsewhere it may have kept them."""

from collections import defaultdict

import pandas as pd

from planproof_etl.reading.part import TablePart
from planproof_schema.columns import Tables, is_blank
from planproof_schema.findings import Findings

_REGISTERS = {"orders": "order_number", "articles": "article_number", "resources": "resource_number"}
_UNREGISTERED = ("sales_order", "customer", "planner")
"""Keys that several tables share, and that none lists."""


def restore_leading_zeros(parts: list[TablePart], stored: Tables, findings: Findings) -> None:
    """A numeric cell takes the spelling of the one text key that has its value. Text is never changed."""
    columns: dict[str, list[tuple[TablePart, str]]] = defaultdict(list)
    for part in parts:
        for name in map(str, part.rows):
            register = part.rule.table[name].refers_to or next(
                (table for table, key in _REGISTERS.items() if key == name), None
            )
            if register or name in _UNREGISTERED:
                columns[register or name].append((part, name))
    for register, users in columns.items():
        numeric = [
            (part, name)
            for part, name in users
            if name in part.numeric_keys and part.numeric_keys[name].any()
        ]
        if not numeric:
            continue
        texts = [
            part.rows[name][~part.numeric_keys[name]] if name in part.numeric_keys else part.rows[name]
            for part, name in users
        ]
        if register in stored and not any(part.rule.table.name == register for part in parts):
            texts.append(stored[register][_REGISTERS[register]])
        known = pd.Series(pd.concat(texts).dropna().unique(), dtype="str")
        spellings = known.set_axis(known.str.lstrip("0"))
        spellings = spellings[~spellings.index.duplicated(keep=False) & known.str.startswith("0").to_numpy()]
        for part, name in numeric:
            restored = part.rows[name].map(spellings).astype("str").where(part.numeric_keys[name])
            if not is_blank(restored):
                part.rows[name] = restored.fillna(part.rows[name])
                reason = f"{name} is a number, and gets back the leading zeros that it has elsewhere"
                part.note("defaulted", reason, restored.dropna().index, findings)


def spelt_like(keys: "pd.Series[str]", known: "pd.Series[str]") -> "pd.Series[str]":
    """With the leading zeros of their twins among the known keys.

    One with no twin takes the form that all those have, so that it stays the same once its twin has gone.
    """
    distinct = pd.Series(keys.dropna().unique(), dtype="str")
    is_new = pd.Index(known).unique().get_indexer(pd.Index(distinct)) < 0
    odd = distinct[is_new & distinct.str.fullmatch(r"\d+")]
    known = known[known.str.fullmatch(r"\d+")]
    if odd.empty or known.empty:
        return keys
    bare, widths = odd.str.replace(r"^0+(\d)", r"\1", regex=True), known.str.len()
    if not known.str.match(r"0\d").any():
        usual = bare.where(odd.str.len() > widths.max(), odd)
    else:
        usual = bare.str.zfill(int(widths.max())) if widths.min() == widths.max() else odd
    by_value = known.set_axis(known.str.lstrip("0"))
    twins = bare.map(by_value[~by_value.index.duplicated(keep=False)]).astype("str")
    return keys.map(twins.fillna(usual).set_axis(odd)).astype("str").fillna(keys)
