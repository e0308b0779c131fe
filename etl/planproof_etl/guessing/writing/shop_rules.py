"""The profile's columns for shop-floor rules. It asks, as such a header may mean something else."""

from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.writing.draft import Draft, Entry, given, rows_of, varies
from planproof_etl.notation.words import says_yes
from planproof_etl.vocabulary.meaning import is_headed

_QUESTIONS = {
    "parallel": "does {} mark an operation that runs beside the one before it?",
    "split": "is {} the number of machines that share an order, and is the run time not divided by it yet?",
    "sample_rate": "is {} the share of the orders that take the operation?",
    "rework_rate": "is {} the share of the orders that repeat the operation?",
    "queue_limit": "is {} the most orders that can wait there, with 0 for none?",
}


def rules_of_operations(draft: Draft) -> Entry:
    """One that differs between the rows of an operation is a record of something else."""
    within = [draft.owner, "assembly", "step", "resource", "valid_from"]
    roles = ["split", "sample_rate", "rework_rate", *["parallel"] * _may_be_parallel(draft)]
    steady = [role for role in roles if not varies(draft.reading, role, within=within)]
    return given({"tool": _tool(draft), **{role: rule_entry(draft, role) for role in steady}})


def rule_entry(draft: Draft, role: str) -> Entry | None:
    if (column := draft.own(role)) is None:
        return None
    if not _is_chosen(draft, column):
        draft.ask(f"{_QUESTIONS[role].format(repr(column.title))} It is read as that.", column)
    return draft.entry(role, optional=True, unit="%" in column.header and role.endswith("_rate") and "%")


def tool_as_resource(draft: Draft) -> str | None:
    """For a route that names no machine. A wafer fab calls its machines tools."""
    column = draft.own("tool")
    if column is None or _is_chosen(draft, column) or column.cells.hasnans:
        return None
    draft.ask(f"is {column.title!r} the resource? No other column names one. It is read as that.", column)
    return draft.name(column, "resource")


def _tool(draft: Draft) -> Entry | None:
    """A cutter is a tool too, and there are many of each. One that no machines share hardly counts."""
    column, machine = draft.own("tool"), draft.own("resource")
    if column is None or column in draft.read:
        return None
    if not _is_chosen(draft, column):
        if machine is None or column.share_in(machine) > 0:
            return None
        is_mould = is_headed(column.header, "mould")
        if varies(draft.reading, "resource", within=["tool"]):
            taken = "It is read as that." if is_mould else "It is not read; if so, map it as the tool."
            draft.ask(
                f"is there only one of each {column.title!r}, which the machines share? {taken}", column
            )
        if not is_mould:
            return None
    return draft.entry("tool", optional=True)


def _may_be_parallel(draft: Draft) -> bool:
    """A route's first operation has none before it."""
    column = draft.own("parallel")
    if column is None or _is_chosen(draft, column):
        return column is not None
    keys = rows_of(draft.reading, draft.owner)[draft.owner].ffill()
    return not column.all_texts[~keys.duplicated()].map(says_yes).any()


def _is_chosen(draft: Draft, column: SampleColumn) -> bool:
    return column.name in draft.choices.roles
