"""Checks that loops and conveyors are resources of their kind, and that every route can ride them."""

from planproof_schema.checks.route_versions import in_versions
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.conveyors import CONVEYOR_TABLES
from planproof_schema.tables.loops import LOOP_TABLES
from planproof_schema.tables.plant import ALTERNATIVES, OPERATIONS, RESOURCES
from planproof_schema.transport_links import TRANSPORT_KINDS, Links, NoWay


def check_carriers(tables: Tables, findings: Findings) -> None:
    resources, operations, alternatives = tables["resources"], tables["operations"], tables["alternatives"]
    carriers = resources.loc[resources["kind"].isin(TRANSPORT_KINDS), "resource_number"]
    layout = (*LOOP_TABLES, *CONVEYOR_TABLES)
    if carriers.empty and all(tables[table.name].empty for table in layout):
        return
    for kind, its_tables in zip(TRANSPORT_KINDS, (LOOP_TABLES, CONVEYOR_TABLES), strict=True):
        main, of_kind = its_tables[0], resources[resources["kind"] == kind]
        if findings.unreadable & {"resources", main.name}:
            return
        for table in (each for each in its_tables if len(tables[each.name])):
            rows, key = tables[table.name], table.names[0]
            why = f"is not of the kind {kind} in {findings.place_of(RESOURCES)}; set its kind there"
            findings.refuse(table, rows[~rows[key].isin(of_kind["resource_number"])], key, why)
        bare = of_kind[~of_kind["resource_number"].isin(tables[main.name][main.names[0]])]
        why = f"is of the kind {kind}, but is not in {findings.place_of(main)}; describe it there"
        findings.refuse(RESOURCES, bare, "resource_number", why)
    if carriers.empty:
        return
    for table, rows, column in (
        (OPERATIONS, operations, "operator"),
        (ALTERNATIVES, alternatives, "resource_number"),
    ):
        findings.refuse(
            table, rows[rows[column].isin(carriers)], column, "only carries orders; name a machine or crew"
        )
    if not any(findings.refused_rows(table, *table.names) for table in layout) and not findings.unreadable:
        _check_ways(tables, set(carriers), findings)


def _check_ways(tables: Tables, carriers: set[str], findings: Findings) -> None:
    links = Links(tables)
    rows = in_versions(tables["operations"]).dropna(subset=["operation_number", "resource_number"])
    owner = ("order " + rows["order_number"]).fillna("article " + rows["article_number"])
    rows = rows.assign(route=owner + " " + rows["valid_from"].astype("str").fillna(""))
    rows = rows.sort_values(["route", "operation_number"])
    alternatives = tables["alternatives"][tables["alternatives"]["order_number"].isna()]
    others = (
        alternatives.groupby(["article_number", "operation_number"])["resource_number"].agg(list).to_dict()
    )

    faults: dict[int, str] = {}
    route = None
    origins: list[str] = []
    named: dict[str, int] = {}
    columns = (
        rows[name].tolist() for name in ("route", "article_number", "operation_number", "resource_number")
    )
    for label, its_route, article, number, resource in zip(
        [*rows.index, 0], *([*each, None] for each in columns), strict=True
    ):
        if its_route != route:
            faults |= dict.fromkeys(
                named.values(), "has nowhere to carry the order to; add an operation after it"
            )
            route, origins, named = its_route, [], {}
        if resource in carriers and not origins:
            faults[label] = "has nowhere to carry the order from; add an operation before it"
        elif resource in carriers:
            named[resource] = label
        else:
            try:
                for origin in origins:
                    links.way(origin, resource, named)
            except NoWay as fault:
                faults[label] = f"cannot be reached: {fault}; add ports, a shared stocker or segments"
            origins, named = [resource, *others.get((article, number), ())], {}
    faulty = tables["operations"].loc[sorted(faults)]
    findings.refuse(OPERATIONS, faulty, "resource_number", faults.__getitem__)
