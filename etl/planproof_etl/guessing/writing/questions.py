"""Asks wherever another reading is nearly as good, or nothing but the cells speaks for this one."""

from math import inf

from planproof_etl.guessing import kinds
from planproof_etl.guessing.roles import ROLES
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.solving.bookings import CERTAIN, POSSIBLE, is_a_record, signs_of_a_record
from planproof_etl.guessing.solving.cell_fit import cell_points
from planproof_etl.guessing.solving.links import overlap
from planproof_etl.guessing.solving.relations import clashes
from planproof_etl.guessing.solving.scales import ORDER, RATE
from planproof_etl.guessing.solving.sheet_search import Without
from planproof_etl.guessing.writing.draft import Draft
from planproof_etl.guessing.writing.plan_rules import ask_about_other_quantities
from planproof_etl.notation.durations import SHIFT
from planproof_schema.wording import first_few

_CLOSE, _CLOSE_IN_SCALE = 1.8, 2.2
"""Readings within these points of each other are close."""
_CLOSE_TO_SALES = 4
"""Where it matters whether a list is of sales orders: these take stock, and add to other orders."""
_WEIGHTY = frozenset(
    [
        "quantity",
        "start",
        "due",
        "step",
        "run",
        "setup",
        "base",
        "usage",
        "on_hand",
        "ordered",
        "arrival",
        "shipped",
        "capacity",
        *("began", "ended", "began_clock", "ended_clock", "worked", "good"),
    ]
)
"""The roles, keys aside, in which a wrong column changes the dates."""
_HARMLESS = {kinds.NOTHING, kinds.ARTICLES, kinds.RESOURCES}
_VAGUE = frozenset(["time", "date", "id", "count", "planned", "filler", "operation", "resource", "make"])
_ORDERED = (frozenset(["order"]), frozenset(["purchase", "quantity"]))
_WANTED = {
    "orders": ["order", "article", "quantity", "start", "due"],
    "operations": ["resource", "run", "setup", "step"],
    "structures": ["usage"],
    "sales_orders": ["sales_order"],
}


def ask_what_is_close(draft: Draft) -> None:
    _ask_about_the_kind(draft)
    _ask_about_a_schedule(draft)
    _ask_about_unread_sales(draft)
    if not draft.rules:
        return
    chosen = draft.choices.roles
    for column, role in draft.read.items():
        if column.name not in chosen and (role in draft.reading.kind.keys or role in _WEIGHTY):
            _ask_about_a_column(draft, role, column)
    if not any(each.meaning.is_known for each in draft.read):
        draft.ask(f"are its headers in row {draft.reading.sample.headers.number}? If it has none, add them.")
    _ask_about_unread_columns(draft)
    _ask_about_odd_machines(draft)
    if draft.reading.periods:
        ask_about_other_quantities(draft)
    for role in draft.solution.scales:
        if draft.solution.times(role)[0] in draft.details:
            _ask_about_a_scale(draft, role)
    _ask_about_a_total(draft)


def _ask_about_the_kind(draft: Draft) -> None:
    kind = draft.reading.kind
    for rival, behind in () if draft.solution.loans else draft.solution.rivals:
        is_another = rival.kind is not kind and not {rival.kind, kind} <= _HARMLESS
        is_whole = rival.kind is not kinds.OPERATIONS or "resource" in rival.columns
        if behind < _margin(draft, rival.kind) and is_another and is_whole:
            draft.ask(f"is it to be read as {kind.label}, or as {rival.kind.label}? It is read as the first.")
            return


def _margin(draft: Draft, rival: kinds.Kind) -> float:
    pair = {draft.reading.kind, rival}
    if kinds.SALES not in pair or pair & {kinds.PLAN, kinds.RECEIPTS}:
        return _CLOSE
    others = (each for each in draft.solution.export if each.sample is not draft.reading.sample)
    matters = kinds.ORDERS not in pair or any(
        each.gives("stock", "structures", *kinds.DEMAND) for each in others
    )
    return _CLOSE_TO_SALES if matters else _CLOSE


def _ask_about_unread_sales(draft: Draft) -> None:
    search = draft.solution.search
    if draft.choices.kind or draft.reading.kind not in _HARMLESS or not search.sales_signs.is_about_sales:
        return
    if draft.reading.sample.meaning.must_be("history", "invoice") or not search.sales_signs.has_lines:
        return
    why = "It seems to list what was delivered" if search.sales_signs.is_past else "It has no due date"
    if search.sales_signs.is_past or all(
        each.reading.kind is not kinds.SALES for each in draft.solution.rivals
    ):
        draft.ask(f"does it hold open sales orders? {why}, so it is not read as those.")


def _ask_about_a_schedule(draft: Draft) -> None:
    if draft.choices.kind or draft.reading.gives("history") or draft.reading.has_times:
        return
    for record in draft.solution.search.as_bookings[:1]:
        if is_a_record(record, POSSIBLE):
            draft.ask(
                "is it a schedule, or does it record work that was done? It is not read as bookings; "
                "if it holds those, call it history."
            )
        elif signs_of_a_record(record) >= CERTAIN:
            draft.ask("does it hold bookings? It has no times of day, so it is not read as such.")


def _ask_about_a_column(draft: Draft, role: str, column: SampleColumn) -> None:
    label, other = ROLES[role].label, _close_rival(draft, role, column)
    if other and not _are_as_good(role, column, other):
        draft.ask(
            f"is the {label} {column.title!r}, or {other.title!r}? It is read from the first.", column, other
        )
    elif not _is_clear(role, column) and not _is_borne_out(draft, role, column):
        sample = first_few(column.distinct[:3], 3)
        draft.ask(
            f"is {column.title!r} ({sample}) the {label}? Its header is unclear. It is read as that.",
            column,
        )


def _is_clear(role: str, column: SampleColumn) -> bool:
    """A lot size beside a time is its base quantity in Business Central, but not in other systems."""
    return ROLES[role].is_clear_in(column) and (
        role != "base" or column.meaning.must_be("quantity", "cavity", "each")
    )


def _close_rival(draft: Draft, role: str, column: SampleColumn) -> SampleColumn | None:
    reading, solution = draft.reading, draft.solution
    if reading.columns.get(role) is not column or (role == "due" and "other_due" in reading.columns):
        return None
    if role == "quantity" and "open_quantity" in reading.columns:
        return None
    if role in reading.kind.keys:
        rivals = [each for each, behind in solution.rivals if behind < _CLOSE and each.kind is reading.kind]
    else:
        rival = solution.search.best_without(reading, Without(role, column))
        rivals = [rival] if rival and rival.points > reading.points - _CLOSE else []
    return next((each.columns[role] for each in rivals if each.columns.get(role, column) is not column), None)


def _are_as_good(role: str, one: SampleColumn, other: SampleColumn) -> bool:
    """One column twice, a machine's code and its name, or one time in two units."""
    if all(b in (a, None) for a, b in zip(one.texts, other.texts, strict=True)):
        return True
    if role in ("run", "setup") and one.meaning.seconds and other.meaning.seconds:
        pairs = zip(one.numbers or (), other.numbers or (), strict=False)
        ratios = [a * one.meaning.seconds / (b * other.meaning.seconds) for a, b in pairs if a and b]
        return bool(ratios) and all(0.9 < each < 1.1 for each in ratios)
    is_one_to_one = not clashes(one.texts, other.texts) and not clashes(other.texts, one.texts)
    return is_one_to_one and role in ("resource", "article") and other.meaning.must_be("name")


def _is_borne_out(draft: Draft, role: str, column: SampleColumn) -> bool:
    """By another sheet's keys, or by there being no other column that could have the role."""
    reading, meaning = draft.reading, column.meaning
    if (
        role in ("order", "sales_order")
        and {"id"} in meaning.senses
        and not meaning.unknown_words
        and not column.counts_rows
    ):
        return True
    if role == "quantity" and reading.gives("sales_orders") and not meaning.unknown_words:
        # Ordered, or what the customer calls purchased.
        return "sales_order" in reading.columns and any(each in meaning.senses for each in _ORDERED)
    if reading.gives("history") and role in ("article", "process"):
        return meaning.may_be("article", "material", "operation")
    if role in ("order", "article", "parent", "component"):
        same_thing = ("order",) if role == "order" else ("article", "parent", "component")
        others = [each for each in draft.solution.export if each.sample is not reading.sample]
        keys = (each.columns[name] for each in others for name in same_thing if name in each.columns)
        return any(overlap(column, each) > 0.5 for each in keys)
    if role == "due" and "other_due" in reading.columns:
        return True
    if role in ("due", "arrival") and not reading.gives("orders", "sales_orders"):
        return sum(each.moments is not None for each in reading.sample.filled) == 1
    return (role == "step" and meaning.is_known) or (role == "level" and column.is_outline)


def _ask_about_unread_columns(draft: Draft) -> None:
    """Those that might have a role which the sheet lacks."""
    lacking, free = _lacking(draft), [each for each in draft.unread if each not in draft.reading.roles]
    for role in lacking:
        for column in (each for each in free if ROLES[role].header_points(each) > 5.5):
            if cell_points(ROLES[role], column) == -inf:
                cells = first_few(column.distinct[:3], 3)
                draft.ask(
                    f"is {column.title!r} the {ROLES[role].label}? Its cells do not read as one: {cells}.",
                    column,
                )
    strangers = list(filter(_is_a_stranger, free))
    fitting = {
        role: [each for each in strangers if cell_points(ROLES[role], each) >= 0.3] for role in lacking
    }
    if columns := list(dict.fromkeys(each for found in fitting.values() for each in found)):
        roles = " or the ".join(ROLES[role].label for role in lacking if fitting[role])
        names = first_few([repr(each.title) for each in columns])
        draft.ask(f"is the {roles} under {names}? Such headers are not known, and are not read.", *columns)


def _is_a_stranger(column: SampleColumn) -> bool:
    """Its header says little, or says date where the cells are none."""
    concepts = _VAGUE if column.moments or not column.numbers else _VAGUE | {"start", "due", "end"}
    return column.distinct != ["0"] and any(sense <= concepts for sense in column.meaning.senses)


def _lacking(draft: Draft) -> list[str]:
    reading = draft.reading
    keys = reading.columns[reading.owner].filled_down if reading.owner else []
    wanted = [role for table, roles in _WANTED.items() if reading.gives(table) for role in roles]
    wanted = [
        role
        for role in wanted
        if role in reading.kind.roles and (role != "step" or len(set(keys)) < len(keys))
    ]
    if reading.gives("articles") and "run" not in reading.columns:
        wanted += ["on_hand"] * all(not each.gives("stock") for each in draft.solution.export)
    return [role for role in wanted if not draft.has(role)]


def _ask_about_odd_machines(draft: Draft) -> None:
    chosen = draft.choices.roles
    runs = [each.run for each in draft.reading.steps if each.run and isinstance(each.resource, str)]
    if odd := [
        each
        for each in runs
        if each.name not in chosen and not each.meaning.may_be("process", "resource", "time")
    ]:
        names = first_few([repr(each.title) for each in odd])
        draft.ask(f"is each of these a machine: {names}? They are read as such.", *odd)


def _ask_about_a_scale(draft: Draft, role: str) -> None:
    scales, columns = draft.solution.scales[role], draft.solution.times(role)
    best, menu = scales.best, draft.details[columns[0]].menu
    others = [
        each
        for each in scales.points
        if each != best and (draft.solution.has_quantities or each.per == best.per)
    ]
    close = [each for each in others if scales.points[each] > scales.points[best] - _CLOSE_IN_SCALE]
    if not scales.is_unit_stated:
        close += [each for each in others if each.seconds != best.seconds and each.per == best.per]
    subject = f"is {columns[0].title!r}" if len(columns) == 1 else f"are the {ROLES[role].label}s"
    if close:
        why = " Nothing gives its unit." * (not scales.is_unit_stated)
        draft.ask(
            f"{subject} {menu[best.code]}, or {menu[close[0].code]}?{why} It is read as the first.", *columns
        )
    elif best.per == RATE and (best.seconds or 0) >= SHIFT and not scales.is_chosen:
        draft.ask(f"{subject} for {(best.seconds or 0) // 3600} hours of work? It is read as that.", *columns)


def _ask_about_a_total(draft: Draft) -> None:
    run, setup = draft.own("run"), draft.own("setup")
    if run is None or setup is None or (scales := draft.solution.scales["run"]).is_chosen:
        return
    is_bare = not run.meaning.may_be("run", "make", "operation", "resource")
    if scales.best.per == ORDER and run.meaning.must_be("total") and is_bare:
        draft.ask(f"does {run.title!r} hold the setup too? {setup.title!r} is added to it.", run, setup)
