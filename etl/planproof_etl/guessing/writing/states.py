"""Which rows a status column closes."""

from itertools import combinations

from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.solving.cell_fit import are_flags, state_words
from planproof_etl.guessing.writing.draft import Detail, Draft, Entry, given, varies
from planproof_etl.notation.words import read_yes_no

_FLAGS = {"yes": ["yes", "y", "true", "1"], "no": ["no", "n", "false", "0"]}
_MOST_COMBINED = 4
"""Of more unknown states than these, a person can choose only one."""
_APART = "\t"


def closed_when(draft: Draft, role: str = "status") -> Entry | None:
    """The condition. It also holds for words that tonight's rows do not have."""
    if (column := draft.own(role)) is None:
        return None
    header = draft.name(column, role)
    if column.is_date:
        return {"header": header, "matches": ".*[1-9].*"}
    if are_flags(column) and column.meaning.may_be("done", "active"):
        answer = "no" if column.meaning.may_be("active") else "yes"
        words = [each for each in column.distinct if read_yes_no(each) == answer]
        return {"header": header, "is": sorted({*_FLAGS[answer], *map(str.casefold, words)})}
    known = state_words("closed") | state_words("open")
    known |= state_words("not_ordered") if draft.reading.gives("sales_orders") else set()
    unknown = sorted(each for each in column.all_texts.dropna().unique() if each.casefold() not in known)
    closed = _chosen_as_closed(draft, column, unknown)
    others = [each for each in unknown if each not in closed]
    if draft.reading.gives("sales_orders"):  # Another condition leaves these out.
        others += [each for each in column.distinct if each.casefold() in state_words("not_ordered")]
    return given({"header": header, "means": "closed", "is": closed, "open": others[:100]})


def closed_rows(draft: Draft, role: str = "status") -> list[Entry]:
    """As conditions to skip by."""
    return [closed | {"reason": "it is closed"}] if (closed := closed_when(draft, role)) else []


def marked_rows(draft: Draft, role: str, reason: str) -> list[Entry]:
    """As conditions to skip by: those with a yes, a date or a reason in this role."""
    header = draft.header(role)
    return (
        [{"header": header, "is_not": ["", *_FLAGS["no"], *_noes(draft, role)], "reason": reason}]
        if header
        else []
    )


def _noes(draft: Draft, role: str) -> list[str]:
    column = draft.reading.columns[role]
    return (
        [each for each in column.distinct if read_yes_no(each) == "no"] if are_flags(column) else ["-", "00"]
    )


def closes_whole_orders(draft: Draft) -> bool:
    """In a list of orders and operations, a status that never varies within an order is the order's."""
    return draft.reading.gives("orders") and not varies(draft.reading, "status", within=["order"])


def _chosen_as_closed(draft: Draft, column: SampleColumn, unknown: list[str]) -> list[str]:
    chosen = draft.choices.details.get(column.name)
    closed = list(filter(None, (chosen or "").split(_APART)))
    if unknown or closed:
        sizes = range(1, len(unknown) + 1 if len(unknown) <= _MOST_COMBINED else 2)
        sets = [(), *(each for size in sizes for each in combinations(unknown[:30], size)), tuple(closed)]
        menu = {
            _APART.join(each): f"closed also by {', '.join(each)}" if each else "closed by the usual words"
            for each in sets
        }
        draft.details[column] = Detail(_APART.join(closed), menu)
    if unknown and chosen is None:
        values = ", ".join(map(repr, unknown[:5]))
        draft.ask(f"does {values} under {column.title!r} mean closed? Such rows are read as open.", column)
    return closed
