"""Everything that a plant must satisfy. A load and a run make the same checks."""

from planproof_schema.checks.calendars import check_calendars
from planproof_schema.checks.carriers import check_carriers
from planproof_schema.checks.cells import check_cells
from planproof_schema.checks.conveyors import check_conveyors
from planproof_schema.checks.countermeasures import check_countermeasures
from planproof_schema.checks.history import check_history
from planproof_schema.checks.keys import check_references, check_unique
from planproof_schema.checks.loops import check_loops
from planproof_schema.checks.master_plan import check_master_plan
from planproof_schema.checks.nets import check_nets
from planproof_schema.checks.routes import check_routes
from planproof_schema.checks.sales_orders import check_sales_orders
from planproof_schema.checks.sequence import check_sequence
from planproof_schema.checks.settings import check_export_date, read_settings
from planproof_schema.checks.shop_rules import check_shop_rules
from planproof_schema.checks.structures import check_structures
from planproof_schema.checks.units import check_units
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.conveyors import CONVEYOR_TABLES
from planproof_schema.tables.plant import PLANT_TABLES


def check_plant(tables: Tables, findings: Findings) -> None:
    """Record what is wrong with a complete set of typed tables."""
    for table in PLANT_TABLES.values():
        if not tables[table.name].empty:
            check_cells(table, tables[table.name], findings)
            check_unique(table, tables[table.name], findings)
            check_references(table, tables, findings)
    check_routes(tables, findings)
    check_shop_rules(tables, findings)
    check_history(tables, findings)
    check_structures(tables, findings)
    check_units(tables, findings)
    check_sales_orders(tables, findings)
    check_master_plan(tables, findings)
    check_countermeasures(tables, findings)
    check_sequence(tables, findings)
    check_loops(tables, findings)
    if any(len(tables[table.name]) for table in CONVEYOR_TABLES):
        check_conveyors(tables, findings)
        check_nets(tables, findings)
    check_carriers(tables, findings)
    check_export_date(tables["export_facts"], findings)
    check_calendars(tables, read_settings(tables["settings"], findings), findings)
