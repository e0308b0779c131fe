"""Columns that must not stop a load: optional ones, and those that bear a rule's name only by chance."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import pandas as pd

from planproof_etl.profiles.profile import ColumnRule
from planproof_etl.reading.cells import CellReader
from planproof_etl.reading.columns import read_column
from planproof_etl.recognition.headers import split_unit
from planproof_schema.checks.cells import faults_of
from planproof_schema.columns import Column, is_blank
from planproof_schema.errors import InputError, Problem
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import RESOURCES
from planproof_schema.tables.shop_rules import RULES_OF_OPERATIONS, RULES_OF_SHIFTS
from planproof_schema.wording import first_few

Columns = dict[str, "pd.Series[Any]"]

_RULES = (*RULES_OF_OPERATIONS, *RULES_OF_SHIFTS, RESOURCES["queue_limit"])


class _Trial(NamedTuple):
    values: "pd.Series[Any]"
    faults: list[Problem]


def optional_columns(reader: CellReader, written: Columns) -> Columns:
    """One that cannot be read is blank. The standard values count only together."""
    rule = reader.selection.rule
    names = [name for name in written if rule.columns[name].is_optional]
    standard = [name for name in names if name.startswith("standard_")]
    columns: Columns = {}
    for group in (standard, *([name] for name in names if name not in standard)):
        trials = {name: _tried(reader, rule.table[name], rule.columns[name], written[name]) for name in group}
        if faults := [fault for each in trials.values() for fault in each.faults]:
            _warn_of_unread(reader, faults, [written[name] for name in group])
        columns |= {name: each.values.iloc[:0] if faults else each.values for name, each in trials.items()}
    return columns


def summed_columns(reader: CellReader) -> Columns:
    """Those of which the list has a term."""
    rule = reader.selection.rule
    terms = {name: list(_terms(reader, rule.table[name], each)) for name, each in rule.columns.items()}
    return {name: pd.concat(each, axis=1).sum(axis=1, min_count=1) for name, each in terms.items() if each}


def _terms(reader: CellReader, column: Column, rule: ColumnRule) -> Iterator["pd.Series[Any]"]:
    for term in rule.terms:
        if (cells := reader.selection.column(term)) is not None:
            values, faults = _tried(reader, column, term, cells)
            if not term.is_optional:
                reader.findings.errors += faults
            elif faults:
                _warn_of_unread(reader, faults, [cells])
            yield values.iloc[:0].reindex(values.index) if faults else values


def namesakes(reader: CellReader, written: Columns) -> list[str]:
    """A list in our layout may have a `Split` or `Units` that is about something else, and is not read.

    The more its header is spelt like ours, the more it takes to believe that.
    """
    selection, found = reader.selection, []
    rule, sheet = selection.rule, selection.sheet
    if not rule.is_standard or sheet.is_setup or (sheet.is_verbatim and sheet.form != "typed"):
        return []
    for column in (each for each in rule.table if each.name in written and each in _RULES):
        cells, is_one_word = written[column.name], "_" not in column.name
        is_as_ours = split_unit(str(cells.name))[0].strip() == column.name or cells.name == column.name
        if is_blank(cells) or (is_as_ours and not is_one_word):
            continue
        values, faults = _tried(reader, column, rule.columns[column.name], cells)
        if column.name == "parallel" and not faults:
            faults = _first_is_parallel(reader, values, written)
        if faults and (not is_as_ours or is_blank(values)):
            _warn_of_unread(reader, faults, [cells])
            found.append(column.name)
        elif not is_as_ours and column.name != "tool":
            reason = f"{cells.name!r} is read as {column.name}; if it means something else, rename it"
            reader.findings.note("read_as", rule.table.name, sheet.file, reason)
    return found


def _first_is_parallel(reader: CellReader, flags: "pd.Series[Any]", written: Columns) -> list[Problem]:
    """As where the column counts machines, or says that an operation may be shared among them."""
    table, cells = reader.selection.rule.table, written["parallel"]
    rows = pd.DataFrame({name: written[name] for name in table.key if name in written})
    rows = rows.drop(columns="valid_from", errors="ignore")  # A later version of a row begins no route.
    numbers = _tried(reader, table["operation_number"], ColumnRule(), written["operation_number"]).values
    routes = rows.drop(columns="operation_number").assign(route=0).loc[numbers.sort_values().index]
    firsts = flags[routes.index[~routes.duplicated()]]
    why = "marks a route's first operation, which has none before it; mark only those that join another"
    file = reader.selection.sheet.file
    return [Problem(why, file, row, str(cells.name)) for row in firsts.index[firsts == "yes"][:1].tolist()]


def _tried(reader: CellReader, column: Column, rule: ColumnRule, cells: "pd.Series[Any]") -> _Trial:
    table, faults = reader.selection.rule.table, Findings()
    faults.add_origin(table, reader.selection.sheet.file, {column.name: cells})
    quiet = replace(reader, offset=0, conventions=reader.conventions.reporting_to(faults), findings=faults)
    try:
        values = read_column(quiet, column, rule, cells, pd.DataFrame())
    except InputError as error:
        return _Trial(pd.Series(index=cells.index, dtype=column.kind.dtype), list(error.problems))
    for is_wrong, why in faults_of(column, values):
        faults.refuse(table, values[is_wrong].to_frame(column.name), column.name, why)
    return _Trial(values, faults.errors)


def _warn_of_unread(reader: CellReader, faults: list[Problem], columns: list["pd.Series[Any]"]) -> None:
    headers = first_few([str(cells.name) for cells in columns])
    reader.findings.warn(f"{faults[0]}. Until then, this is not read: {headers}")
