"""Proposes a profile for sheets that no profile knows, from the nearest column names."""

import json
import re
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cache

from planproof_etl.profiles.profile import STANDARD
from planproof_etl.profiles.profile_file import shipped_profiles
from planproof_etl.recognition.headers import split_unit
from planproof_etl.sources import Sheet
from planproof_schema.columns import Table, squeeze
from planproof_schema.tables.plant import PLANT_TABLES

_NEAR_ENOUGH = 0.72
_PLANNERS_WORDS = {
    "order_number": "order, job, work order, wo, mo, production order, shop order",
    "article_number": "article, item, part, product, material, sku",
    "article_name": "description, name, item description, part description",
    "quantity": "qty, amount, order qty, pieces, on hand, qty per",
    "start_date": "start, release, release date, planned start",
    "stop_date": "due, end, finish, deadline, delivery date, required date",
    "due_date": "due, delivery date, required date",
    "operation_number": "operation, op, oper, step, seq, sequence",
    "resource_number": "resource, machine, work center, work centre, workstation, wc",
    "resource_name": "description, name",
    "setup_time": "setup, changeover",
    "cycle_time": "cycle, run, run time, process time, unit time",
    "capacity": "units, machines, count",
    "parent_article": "parent, assembly, parent item",
    "component_article": "component, child, component item",
}
_TABLE_WORDS = {
    "orders": "order job",
    "operations": "operation routing route step",
    "articles": "article item part product material",
    "resources": "resource machine workcent workstation",
    "structures": "structure bom billof",
    "stock": "stock inventory onhand",
    "receipts": "receipt purchase",
    "master_plan": "plan forecast demand",
}
_NEVER_GUESSED = ("standard_value", "standard_base", "assumed")
_FILLERS = re.compile(r"(number|num|nbr|no|nr|id|code)$")


def starter_profile(sheets: Iterable[Sheet], lacking: Iterable[str]) -> tuple[str, list[str]]:
    """The TOML for those of the lacking tables that a sheet resembles, and a sentence for each."""
    headers = {sheet: _likely_headers(sheet) for sheet in sheets}
    offers = []
    for name in _TABLE_WORDS.keys() & set(lacking):
        table = PLANT_TABLES[name]
        for sheet, texts in headers.items():
            columns = _nearest_columns(table, texts)
            required = [column.name in columns for column in table if column.required]
            is_named = any(word in squeeze(sheet.name) for word in _TABLE_WORDS[name].split())
            if is_named or (len(columns) >= 3 and sum(required) >= len(required) - 1):
                offers.append((len(columns) + 1.5 * is_named - required.count(False), name, sheet, columns))
    chosen: dict[str, tuple[Sheet, dict[str, str]]] = {}
    for _, name, sheet, columns in sorted(offers, key=lambda offer: (-offer[0], offer[1])):
        if name not in chosen and all(sheet is not other for other, _ in chosen.values()):
            chosen[name] = sheet, columns
    if not chosen and headers and "orders" in lacking:
        chosen["orders"] = next(iter(headers)), {}

    lines, sentences = (
        ["# A starter profile: every line is a guess from the headers. Correct it before use."],
        [],
    )
    for name in (name for name in _TABLE_WORDS if name in chosen):
        sheet, columns = chosen[name]
        lines += _section(PLANT_TABLES[name], sheet, columns, headers[sheet])
        pairs = (
            ", ".join(f"{header} as {column}" for column, header in columns.items()) or "no column is near"
        )
        sentences.append(f"{sheet.file} may be the table {name}: {pairs}")
    return "\n".join(lines) + "\n", sentences


def _section(table: Table, sheet: Sheet, columns: dict[str, str], headers: list[str]) -> list[str]:
    lines = ["", f"[{table.name}]", f"file = {_quoted(_name_of(sheet))}", "", f"[{table.name}.columns]"]
    for column in (each for each in table if not each.name.startswith(_NEVER_GUESSED)):
        if column.name in columns:
            header = columns[column.name]
            lacks_unit = column.unit and split_unit(header)[1] is None
            entry = f'{{ from = {_quoted(header)}, unit = "{column.unit}" }}  # Check the unit.'
            lines.append(f"{column.name} = {entry if lacks_unit else _quoted(header)}")
        else:
            lines.append(f'# {column.name} = ""' + ("  # Required." if column.required else ""))
    if unused := [header for header in headers if header not in columns.values()]:
        lines.append(f"# Not used: {', '.join(map(_quoted, unused))}")
    return lines


def _name_of(sheet: Sheet) -> str:
    return sheet.name.split("/")[-1 if ", sheet " in sheet.file else 0]


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _likely_headers(sheet: Sheet) -> list[str]:
    """The first row with most words."""
    rows = [[text for text in texts if any(map(str.isalpha, text))] for texts in sheet.top.values()]
    return [text for text in max(rows, key=len, default=[]) if len(text) < 200]


def _nearest_columns(table: Table, headers: list[str]) -> dict[str, str]:
    scores = [
        (
            max(SequenceMatcher(None, word, _core(header)).ratio() for word in _words_for(table.name, name)),
            name,
            header,
        )
        for name in table.names
        if not name.startswith(_NEVER_GUESSED)
        for header in headers
    ]
    columns: dict[str, str] = {}
    for score, name, header in sorted(scores, key=lambda each: -each[0]):
        if score >= _NEAR_ENOUGH and name not in columns and header not in columns.values():
            columns[name] = header
    return {name: columns[name] for name in table.names if name in columns}


@cache
def _words_for(table: str, column: str) -> set[str]:
    rules = [rule for profile in (STANDARD, *shipped_profiles().values()) for rule in profile.tables]
    known = [
        header
        for rule in rules
        if rule.table.name == table and column in rule.columns
        for header in rule.columns[column].header
    ]
    return set(map(_core, known + _PLANNERS_WORDS.get(column, "").split(", "))) - {""}


def _core(header: str) -> str:
    name = squeeze(split_unit(header)[0])
    return _FILLERS.sub("", name) or name
