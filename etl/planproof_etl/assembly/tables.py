"""Puts the parts together into the tables to load."""

from collections.abc import Mapping

import pandas as pd

from planproof_etl.assembly import alternatives, links, order_lists, registers, tools
from planproof_etl.assembly.by_products import with_by_products
from planproof_etl.assembly.history import complete_bookings
from planproof_etl.assembly.leading_zeros import restore_leading_zeros
from planproof_etl.assembly.registers import joined, unnumbered
from planproof_etl.assembly.units import added_up, convert_owner_units
from planproof_etl.reading.part import TablePart
from planproof_schema.checks.settings import with_settings
from planproof_schema.columns import Tables, squeeze
from planproof_schema.findings import Findings
from planproof_schema.tables.export_facts import Fact, facts_of
from planproof_schema.tables.plant import (
    ARTICLES,
    OPERATIONS,
    ORDERS,
    PLANT_TABLES,
    RESOURCES,
    SETTING_ROWS,
    SHIFTS,
)
from planproof_schema.wording import first_few


def assemble(
    parts: list[TablePart],
    closed: list[TablePart],
    settings: Mapping[str, str],
    stored: Tables,
    findings: Findings,
) -> tuple[dict[str, pd.DataFrame], list[Fact]]:
    """Only the tables and columns that the export holds, and what was assumed on the way.

    `closed` has the lists of orders with all their rows, for the bookings of those that are finished.
    """
    restore_leading_zeros(parts, stored, findings)
    with_ids = [part for part in parts if part.rule.table is OPERATIONS and part.rule.is_partial]
    parts = [part for part in parts if part not in with_ids]
    units = convert_owner_units(parts, stored, findings)
    complete_bookings(parts, closed, stored, findings)
    answers = _answers_among(parts, stored)
    of = {
        name: [part for part in parts if part.rule.table is table and part not in answers]
        for name, table in PLANT_TABLES.items()
    }
    links.name_customers(of["orders"], of["sales_orders"])
    tables = {"orders": joined(of["orders"])} if of["orders"] else {}
    for register in (ARTICLES, RESOURCES):
        if whole := [part for part in of[register.name] if not part.rule.is_partial]:
            tables[register.name] = registers.whole_register(register, whole)
    facts = _apply_orders(of, answers, tables, stored, findings)
    links.identify_operations(of["operations"], with_ids, stored)
    tools.drop_other_tools(parts, tables.get("resources"), stored, findings)
    for name, its_parts in of.items():
        if its_parts and name not in ("orders", "articles", "resources"):
            tables[name] = joined(its_parts)
    if of["structures"] and of["orders"]:
        tables["structures"] = with_by_products(tables["structures"], of["structures"], tables["orders"])
    own = tables["alternatives"] if of["alternatives"] else None
    others = alternatives.by_resource(of["resources"], of["operations"], own, findings)
    if others is not None:
        tables["alternatives"] = others
    if "stock" in tables:
        tables["stock"] = added_up(tables["stock"])
    if settings:
        rows = _as_it_stands("settings", tables, stored)
        present = {squeeze(name) for name in rows["name"].dropna()}
        tables["settings"] = with_settings(
            rows, {key: each for key, each in settings.items() if squeeze(key) not in present}
        )
    for register in (ARTICLES, RESOURCES):
        if partial := [part for part in of[register.name] if part.rule.is_partial]:
            tables[register.name] = registers.with_partial(register, joined(partial), tables, stored)
    if len(units):
        described = unnumbered(units.rename_axis("article_number").reset_index(name="unit"))
        tables["articles"] = registers.with_partial(ARTICLES, described, tables, stored)
    for part in answers:
        if len(part.rows):
            tables[part.rule.table.name] = _with_answers(part, tables, stored, findings)
    if "resources" in tables:
        tables["resources"] = tools.with_tools(parts, tables["resources"], stored)
    return tables, facts


def _answers_among(parts: list[TablePart], stored: Tables) -> list[TablePart]:
    """What lies over the export: the planner's registers beside an ERP list, and then a set-up workbook."""
    theirs = {part.rule.table.name for part in parts if not part.is_ours and not part.rule.is_partial}
    was_list = "export_facts" in stored and bool(facts_of(stored["export_facts"], "field"))
    lies_on_list = was_list and not any(part.rule.table is ORDERS for part in parts)
    may_be_some = (
        {"articles", "resources"} - theirs if theirs & {"orders", "operations"} or lies_on_list else set()
    )
    setup = [part for part in parts if part.selection.sheet.is_setup]
    return [
        part for part in parts if part.is_ours and part.rule.table.name in may_be_some and part not in setup
    ] + setup


def _apply_orders(
    of: dict[str, list[TablePart]],
    answers: list[TablePart],
    tables: dict[str, pd.DataFrame],
    stored: Tables,
    findings: Findings,
) -> list[Fact]:
    """Changes the orders, and the parts with their operations and components."""
    orders = tables.get("orders", stored.get("orders", ORDERS.complete()).copy())
    delivered = [part.progress["done_quantity"] for part in of["orders"] if "done_quantity" in part.progress]
    orders["delivered"] = pd.concat(delivered) if delivered else 0.0
    has_materials = bool(of["structures"]) or len(stored.get("structures", ())) > 0
    own_first = sorted(of["resources"], key=lambda part: not part.is_ours)
    resources = registers.described_resources(
        [part for part in reversed(answers) if part.rule.table is RESOURCES] + own_first, stored
    )
    theirs = registers.described_resources([part for part in of["resources"] if not part.is_ours], {})
    facts, done = [], []
    for part in of["operations"] + of["structures"] if "orders" not in findings.unreadable else ():
        if of["orders"] or len(orders):
            order_lists.drop_orphans(part, orders, findings)
        facts += order_lists.left_out_work(part, orders)
        order_lists.blank_zero_times(part, theirs)
        facts += order_lists.apply_batch_sizes(part, of["resources"])
        order_lists.divide_by_quantity(part, orders)
        order_lists.undo_efficiency(part, resources)
        before = part.rows
        order_lists.apply_progress(part, orders, resources, has_materials, findings)
        done += [before.drop(part.rows.index)] if len(part.rows) < len(before) else []
    for part in of["alternatives"] if "orders" not in findings.unreadable else ():
        alternatives.drop_ranks(part, orders, findings)
        if of["orders"] or len(orders):
            beside_list = part.is_ours and not all(each.is_ours for each in of["orders"])
            order_lists.drop_orphans(part, orders, findings, is_forced=beside_list)
        order_lists.divide_by_quantity(part, orders)
        part.leave_out(alternatives.are_done(part.rows, done), "its operation is done", findings)
    kept = stored.get("alternatives", pd.DataFrame())
    if not of["alternatives"] and (is_done := alternatives.are_done(kept, done)).any():
        tables["alternatives"] = unnumbered(kept[~is_done])
    order_lists.take_off_deliveries(orders)
    if any(part.rule.running for part in of["operations"]) and "running" not in orders:
        orders["running"] = pd.Series(index=orders.index, dtype="str")  # Else last night's would stay.
    if any(part.rule.includes_efficiency for part in of["operations"]):
        _warn_of_efficiency([*answers, *of["resources"]], findings)
    return facts


def _warn_of_efficiency(parts: list[TablePart], findings: Findings) -> None:
    for part in parts:
        if part.is_ours and "efficiency" in part.rows and part.rows["efficiency"].dropna().ne(1).any():
            findings.warn(
                "gives an efficiency, which does not change the work orders' final durations", part.file
            )


def _with_answers(part: TablePart, tables: Tables, stored: Tables, findings: Findings) -> pd.DataFrame:
    """A blank is no answer, and changes nothing."""
    table, rows = part.rule.table, part.rows
    if part.selection.sheet.is_setup and table.name in tables:
        _warn_of_overruled(part, tables[table.name], findings)
    if table in (ARTICLES, RESOURCES):
        return registers.with_some(part, tables, stored, findings)
    others = _as_it_stands(table.name, tables, stored)
    if table is SETTING_ROWS:
        rows = SETTING_ROWS.complete(rows).dropna(subset="value")
        return pd.concat([with_settings(others, dict.fromkeys(rows["name"].dropna())), rows])
    if table is SHIFTS:
        return pd.concat([others[~others["calendar"].isin(rows["calendar"])], rows])
    return pd.concat([table.complete(tables.get(table.name)), table.complete(rows)]).drop_duplicates()


def _warn_of_overruled(part: TablePart, exported: pd.DataFrame, findings: Findings) -> None:
    """The workbook was filled in from an earlier export, and would hide a change in this one."""
    key = {"settings": "name", "shifts": "calendar", "resources": "resource_number"}.get(part.rule.table.name)
    if key is None:
        return
    ours, theirs = (
        rows.melt(key, var_name="column", value_name="cell")
        .dropna()
        .groupby([key, "column"])["cell"]
        .agg(set)
        for rows in (part.rows, exported)
    )
    if differing := [
        " ".join(cell) for cell in ours.index.intersection(theirs.index) if ours[cell] != theirs[cell]
    ]:
        findings.warn(
            f"overrules the export; blank these cells to follow it: {first_few(differing)}", part.file
        )


def _as_it_stands(name: str, tables: Tables, stored: Tables) -> pd.DataFrame:
    """The export's table, or else the database's."""
    table = PLANT_TABLES[name]
    return table.complete(tables[name]) if name in tables else unnumbered(table.complete(stored.get(name)))
