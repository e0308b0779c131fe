"""Finds the operations that run side by side, by a number that they share or by what each waits for."""

from collections.abc import Mapping

import pandas as pd

from planproof_etl.notation.words import says_yes, texts_of
from planproof_etl.reading.part import TablePart
from planproof_schema.findings import Findings, row_numbers
from planproof_schema.wording import first_few

_OWNERS = ["order_number", "article_number"]


def find_stages(part: TablePart, findings: Findings) -> None:
    """Fills in `parallel`."""
    if "parallel" in part.rows and not part.is_ours:
        _part_from_skipped(part)
    elif part.rule.stage and part.selection.cells(part.rule.stage[0]) is not None:
        mark_parallel(part, _numbered_stages(part, findings))
    elif part.rule.after and (blockers := part.selection.listed(part.rule.after.header)) is not None:
        mark_parallel(part, _stages_by_blockers(part, blockers, findings))


def stages_of(part: TablePart) -> "pd.Series[int]":
    """By row, a number that it shares with the operations that run beside it."""
    rows = _in_sequence(part)
    is_head = part.rows["parallel"][rows.index].ne("yes") | ~rows[_OWNERS].duplicated()
    return is_head.astype(int).cumsum()


def mark_parallel(part: TablePart, stages: "pd.Series[int] | pd.Series[str]") -> None:
    rows = _in_sequence(part).assign(stage=stages)
    joins = rows["stage"].eq(rows.groupby(_OWNERS, dropna=False)["stage"].shift())
    validity = part.rows.reindex(columns=["valid_from", "valid_to"]).dropna(how="all")
    if len(validity):
        rows = rows.join(validity.astype("datetime64[us]"))
        for _, route in rows.groupby(_OWNERS, dropna=False):
            if route.index.isin(validity.index).any():
                joins[route.index] = _joins_when_valid(route)
    part.rows["parallel"] = joins.map({True: "yes"}).astype("str")


def _joins_when_valid(route: pd.DataFrame) -> "pd.Series[bool]":
    """The operation before one is the last that is valid at some time together with it."""
    since, until = route["valid_from"], route["valid_to"]
    joins = []
    for label, number, stage in route[["operation_number", "stage"]].itertuples():
        is_apart = (since > until[label]) | (until < since[label])  # Never so for a blank.
        is_before = (route["operation_number"] < number) & ~is_apart
        joins.append(bool(route.loc[is_before, "stage"].tail(1).eq(stage).any()))
    return pd.Series(joins, route.index)


def _in_sequence(part: TablePart) -> pd.DataFrame:
    names = [*_OWNERS, "operation_number"]
    return part.rows.reindex(columns=names).sort_values(names, kind="stable")


def _part_from_skipped(part: TablePart) -> None:
    """A row whose partner above it is left out must not join the operation before that."""
    cells = part.selection.data_rows.cells(part.rule.columns["parallel"].header)
    if cells is None or len(cells) == len(part.selection.rows):
        return
    texts = texts_of(cells)
    stages = (~texts.isin(list(filter(says_yes, texts.dropna().unique())))).cumsum()
    is_first = ~stages[part.selection.rows].duplicated() & texts[part.selection.rows].map(says_yes)
    part.rows["parallel"] = part.rows["parallel"].mask(is_first[row_numbers(part.rows.index)].to_numpy(bool))


def _numbered_stages(part: TablePart, findings: Findings) -> "pd.Series[str]":
    first, *others = (
        part.texts(each) for each in map(part.selection.cells, part.rule.stage) if each is not None
    )
    stages = first.mask(first.str.fullmatch("[0.,]*"))
    for texts in others:
        stages += "\n" + texts.fillna("")
    rows = _in_sequence(part).assign(stage=stages)
    heads = rows[rows["stage"].ne(rows.groupby(_OWNERS, dropna=False)["stage"].shift())].dropna(
        subset="stage"
    )
    if len(apart := heads[heads.duplicated([*_OWNERS, "stage"])]):
        findings.warn(
            f"has operations with one {first.name} that do not follow each other, and so run in turn: "
            f"{_names_of_routes(apart)}",
            part.file,
        )
    return stages


def _stages_by_blockers(part: TablePart, blockers: "pd.Series[str]", findings: Findings) -> "pd.Series[int]":
    """Operations that are left out count too, as others may wait for them."""
    selection, after = part.selection, part.rule.after
    assert after is not None
    column = part.rule.columns.get("operation_name")
    cells = selection.data_rows.cells(column.header) if column else None
    names = {} if cells is None else texts_of(cells).dropna().to_dict()
    waits_for = blockers.groupby(level=0).agg(list).to_dict()
    records, is_wanted = selection.records, selection.allows(after.when)
    wanted = set(records[is_wanted.index[is_wanted]]) & set(records[blockers.index])
    stages: dict[int, int] = {}
    unclear, later = [], []
    for _, record in records[records.isin(wanted)].groupby(records):
        ancestors = _ancestors({row: (names.get(row), waits_for.get(row, [])) for row in record.index})
        if ancestors is None:
            unclear += record.index.tolist()
            continue
        stages |= (heads := _heads(ancestors))
        if any(ancestors[row] != {each for each in heads if each < head} for row, head in heads.items()):
            later += record.index.tolist()
    numbers = row_numbers(part.rows.index)
    for rows, why in (
        (unclear, "does not name one operation further up, so these routes run in turn"),
        (later, "has branches that start or end apart, so some operations wait longer than they need to"),
    ):
        if len(routes := part.rows[numbers.isin(rows)]):
            findings.warn(f"{blockers.name} {why}: {_names_of_routes(routes)}", part.file)
    return pd.Series([stages.get(row, row) for row in numbers.tolist()], part.rows.index, "int64")


def _ancestors(route: Mapping[int, tuple[str | None, list[str]]]) -> dict[int, set[int]] | None:
    """By row, all that it waits for. None if a name is not that of just one operation above it."""

    def called(text: str) -> list[int]:
        """Odoo puts the order's number in front, as in `MO/7 - Drilling`."""
        spellings = (text.strip(), text.partition(" - ")[2])
        return [row for row, (name, _) in route.items() if name in spellings]

    ancestors: dict[int, set[int]] = {}
    for row, (_, cells) in route.items():
        pieces = (piece for cell in cells for piece in ([cell] if called(cell) else cell.split(",")))
        found = list(map(called, pieces))
        if not all(len(rows) == 1 and rows[0] in ancestors for rows in found):
            return None
        ancestors[row] = {each for (blocker,) in found for each in (blocker, *ancestors[blocker])}
    return ancestors


def _heads(ancestors: Mapping[int, set[int]]) -> dict[int, int]:
    """By row, the first row of its stage. It joins the one above unless it waits for one of those."""
    heads, head = {}, min(ancestors)
    for row, waited_for in ancestors.items():
        heads[row] = head = row if max(waited_for, default=-1) >= head else head
    return heads


def _names_of_routes(rows: pd.DataFrame) -> str:
    owners = rows.reindex(columns=_OWNERS).astype("str")
    return first_few(owners["order_number"].fillna(owners["article_number"]).dropna().unique().tolist())
