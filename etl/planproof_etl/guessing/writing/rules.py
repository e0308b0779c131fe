"""The profile's rules for a sheet, whatever its kind."""

from math import inf

from planproof_etl.guessing.kinds import SALES, Shape
from planproof_etl.guessing.roles import ROLES
from planproof_etl.guessing.solving.bookings import has_both_sides
from planproof_etl.guessing.solving.cell_fit import LOT_PROCEDURES
from planproof_etl.guessing.solving.scales import UNITS
from planproof_etl.guessing.solving.solution import Solution
from planproof_etl.guessing.writing.booking_rules import add_bookings
from planproof_etl.guessing.writing.draft import Draft, Entry
from planproof_etl.guessing.writing.labels import labels
from planproof_etl.guessing.writing.material_rules import add_receipts, add_stock, add_structures
from planproof_etl.guessing.writing.order_rules import add_orders
from planproof_etl.guessing.writing.plan_rules import add_plan
from planproof_etl.guessing.writing.route_rules import add_operations
from planproof_etl.guessing.writing.sales_rules import add_sales
from planproof_etl.guessing.writing.shop_rules import rule_entry

_LOT_RULES = ("safety_stock", "lot_minimum", "lot_multiple", "lot_maximum")


def draft_of(solution: Solution) -> Draft:
    draft = Draft(solution)
    if missing := " and the ".join(_missing(draft)):
        draft.ask(f"which column has the {missing}? Until one is chosen, the sheet is not read.")
        return draft
    for table, add in (
        ("orders", add_orders),
        ("operations", add_operations),
        ("structures", add_structures),
        ("sales_orders", add_sales),
        ("master_plan", add_plan),
        ("stock", add_stock),
        ("receipts", add_receipts),
        ("resources", _add_resources),
        ("history", add_bookings),
    ):
        if draft.reading.gives(table):
            add(draft)
    if not draft.reading.gives("history"):
        _add_articles(draft)
    return draft


def _missing(draft: Draft) -> list[str]:
    """Only a person's choices can leave a kind without what it needs."""
    reading, kind = draft.reading, draft.reading.kind
    costs = kind.keys | kind.values
    missing = [ROLES[role].label for role in costs if costs[role] == inf and role not in reading.columns]
    if kind.one_of and kind.one_of.isdisjoint(reading.columns):
        missing.append(" or the ".join(ROLES[role].label for role in kind.keys if role in kind.one_of))
    if kind is SALES and {"quantity", "open_quantity"}.isdisjoint(reading.columns):
        missing.append(ROLES["quantity"].label)
    if kind.shape is Shape.PERIOD_COLUMNS and not reading.periods:
        missing.append("quantity for a day, a week or a month")
    if kind.shape in (Shape.MACHINE_COLUMNS, Shape.STEP_COLUMNS) and not reading.steps:
        missing.append(ROLES["step_run"].label)
    if reading.gives("history") and not has_both_sides(reading):
        missing += [ROLES[role].label for role in ("began", "ended") if role not in reading.columns]
    return missing


def _add_resources(draft: Draft) -> None:
    columns = draft.headers(
        resource_number="resource", resource_name="resource_name", capacity="capacity", resource_cost="cost"
    )
    if efficiency := draft.own("efficiency"):
        columns["efficiency"] = draft.entry("efficiency", unit=max(efficiency.values, default=0) > 10 and "%")
    draft.add("resources", columns | {"queue_limit": rule_entry(draft, "queue_limit")}, partial=True)


def _add_articles(draft: Draft) -> None:
    """Any list that names articles may give them their names."""
    reading = draft.reading
    role = "component" if reading.gives("structures") else "article"
    key = draft.own(role)
    if key is None or not (key in draft.read or reading.gives("articles")):
        return
    columns = draft.headers(
        article_name="article_name", standard_cost="cost", **{each: each for each in _LOT_RULES}
    )
    if lead_time := draft.own("lead_time"):
        columns["lead_time_days"] = draft.entry(
            "lead_time", unit=UNITS.get(lead_time.meaning.seconds or 0, "days")
        )
    if reading.gives("articles", "stock"):
        columns |= labels(draft, "first", planner="planner") | _lot_period(draft)
    if reading.gives("articles"):
        columns |= draft.headers(unit="unit")
    if columns or reading.gives("articles"):
        draft.add(
            "articles", {"article_number": draft.header(role), **columns}, partial=True, rows_with=[key.name]
        )


def _lot_period(draft: Draft) -> Entry:
    if column := draft.own("lot_period"):
        if "supply" in column.header.casefold() and column.name not in draft.choices.roles:
            draft.ask(
                f"is {column.title!r} the days that one lot covers, and not those that the stock lasts? "
                "It is read as that.",
                column,
            )
        unit = UNITS.get(column.meaning.seconds or 0, "days")
        return {"lot_period_days": draft.entry("lot_period", unit=unit, optional=True)}
    if not (header := draft.header("lot_procedure")):
        return {}
    when = {"header": header, "is": list(LOT_PROCEDURES)}
    return {"lot_period_days": draft.entry("lot_procedure", values=LOT_PROCEDURES, when=when, unit="days")}
