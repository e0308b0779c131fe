"""The kinds of change. Each is a function that reads its keys and amends the draft."""

from collections.abc import Callable

from planproof_client.scenarios.demand_changes import (
    add_sales_order,
    move_plan,
    move_sales,
    sales_rows,
    scale_plan,
    scale_sales,
)
from planproof_client.scenarios.draft import FACTOR, Draft, read_dates, read_value, refuse_dates
from planproof_client.scenarios.order_changes import (
    expedite,
    hold_back,
    set_chain_priority,
    set_sequence,
    start_earlier,
)
from planproof_client.scenarios.row_changes import add_rows, remove_rows, set_rows
from planproof_schema.checks.settings import read_settings
from planproof_schema.columns import LONGEST_KEY, is_blank, squeeze
from planproof_schema.findings import Findings
from planproof_schema.tables.countermeasures import EXTRA_SHIFTS, EXTRA_UNITS, OUTSOURCING
from planproof_schema.tables.loops import AMHS_LOOPS
from planproof_schema.tables.plant import KINDS_WITH_HOURS, KINDS_WITH_UNITS, ORDERS, RESOURCES
from planproof_schema.toml_files import Section

_SPEEDS = {
    "conveyor_segments": "speed_m_per_second",
    "conveyor_speeds": "speed_m_per_second",
    "conveyor_nodes": "max_items_per_second",
    "conveyor_rates": "items_per_second",
}
_WHOLE_RUN = "it holds for the whole run, so take the dates out"


def add_units(change: Section, draft: Draft) -> None:
    resource = draft.resource(change, *KINDS_WITH_UNITS, "amhs")
    number, units = resource["resource_number"], read_value(change, EXTRA_UNITS["units"], default=1)
    if resource["kind"] == "amhs":
        refuse_dates(change, _WHOLE_RUN)
        loops = draft.tables["amhs_loops"]
        draft.set("amhs_loops", loops["loop"] == number, {"vehicles": loops["vehicles"] + units})
    elif dates := read_dates(change):
        draft.add("extra_units", resource_number=number, units=units, **dates)
    else:
        is_it = draft.tables["resources"]["resource_number"] == number
        draft.set("resources", is_it, {"capacity": resource["capacity"] + units})


def add_shift(change: Section, draft: Draft) -> None:
    resources = draft.tables["resources"]
    default = read_settings(draft.tables["settings"], Findings()).default_calendar
    follows_default = resources["calendar"].isna() & resources["kind"].isin(KINDS_WITH_HOURS)
    calendars = resources["calendar"].mask(follows_default, default)
    if change.has("calendar"):
        chosen = calendars == draft.key(change, "calendar", calendars, "the calendar of any resource")
    else:
        chosen = resources["resource_number"] == draft.resource(change)["resource_number"]
        if is_blank(calendars[chosen]):
            draft.warnings.append(f"{change.place} adds nothing, as that resource works round the clock")
    shift = {name: read_value(change, EXTRA_SHIFTS[name]) for name in ("days", "start", "end")}
    for number in resources.loc[chosen, "resource_number"]:
        draft.add("extra_shifts", resource_number=number, **shift, **read_dates(change))


def outsource(change: Section, draft: Draft) -> None:
    number = draft.resource(change, "machine", "supplier")["resource_number"]
    terms = {name: read_value(change, OUTSOURCING[name]) for name in ("share", "lead_time_days")}
    if change.has("supplier"):
        supplier = draft.resource(change, "supplier", key="supplier")["resource_number"]
    else:
        supplier = f"{number[: LONGEST_KEY - 11]} outsourced"
        if not (draft.tables["resources"]["resource_number"] == supplier).any():
            draft.add("resources", resource_number=supplier, kind="supplier")
    draft.add("outsourcing", resource_number=number, supplier=supplier, **terms, **read_dates(change))


def set_dispatch_rule(change: Section, draft: Draft) -> None:
    rule = read_value(change, RESOURCES["dispatch_rule"], "rule")
    refuse_dates(change, _WHOLE_RUN)
    numbers, settings = draft.tables["resources"]["resource_number"], draft.tables["settings"]
    if change.has("resource"):
        draft.set("resources", numbers == draft.resource(change)["resource_number"], {"dispatch_rule": rule})
        return
    draft.tables["settings"] = settings[settings["name"].map(squeeze) != "dispatchrule"]
    draft.add("settings", name="dispatch_rule", value=rule)


def set_priority(change: Section, draft: Draft) -> None:
    priority = read_value(change, ORDERS["priority"])
    if change.has("order"):
        refuse_dates(change, "the order has its dates, so take these out")
        numbers = draft.tables["orders"]["order_number"]
        chosen = numbers == draft.key(change, "order", numbers, "an open order")
        draft.set("orders", chosen, {"priority": priority})
    elif any(map(change.has, ("sales_order", "customer", "line"))):
        draft.set("sales_orders", sales_rows(change, draft), {"priority": priority})
    else:
        article = draft.article(change)
        draft.add("article_priorities", article_number=article, priority=priority, **read_dates(change))


def set_fleet(change: Section, draft: Draft) -> None:
    loops = draft.tables["amhs_loops"]["loop"]
    chosen = loops == draft.key(change, "loop", loops, "a loop of the plant")
    refuse_dates(change, _WHOLE_RUN)
    draft.set("amhs_loops", chosen, {"vehicles": read_value(change, AMHS_LOOPS["vehicles"])})


def speed_up(change: Section, draft: Draft) -> None:
    """Its belts, and the limits of its nodes. What arrives at its sources stays."""
    number, factor = (
        draft.resource(change, "conveyor", key="conveyor")["resource_number"],
        read_value(change, FACTOR),
    )
    refuse_dates(change, _WHOLE_RUN)
    nodes = draft.tables["conveyor_nodes"]
    sources = nodes.loc[(nodes["conveyor"] == number) & (nodes["kind"] == "source"), "node"]
    for table, column in _SPEEDS.items():
        rows = draft.tables[table]
        chosen = rows["conveyor"] == number
        if table == "conveyor_rates":
            chosen &= ~rows["node"].isin(sources)
        draft.set(table, chosen, {column: rows[column] * factor})


CHANGES: dict[str, Callable[[Section, Draft], None]] = {
    change.__name__: change
    for change in (
        *(remove_rows, add_rows, set_rows),
        *(set_fleet, add_units, add_shift, outsource, set_dispatch_rule, set_priority, scale_plan, move_plan),
        *(scale_sales, move_sales, add_sales_order),
        *(speed_up, start_earlier, hold_back, set_chain_priority, expedite, set_sequence),
    )
}
"""In the order in which they are applied. Those of one kind keep their sequence in the file."""
