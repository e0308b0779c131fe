"""`planproof plan`: the break-down of the sales orders and the master plan, with no simulation."""

from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from planproof.outputs.files import write_tables
from planproof.use_cases.context import CommandContext
from planproof_client.assumptions import basis_of
from planproof_client.planning import break_down
from planproof_client.scenarios import BASELINE
from planproof_schema.tables.plant import has_deliveries


@dataclass(frozen=True)
class BreakDown:
    """Each frame has the columns of the CSV file of its name."""

    planned_orders: pd.DataFrame
    pegging: pd.DataFrame
    warnings: list[str]
    notes: list[str]
    """What the load left out, defaulted or changed."""
    basis: Mapping[str, Any] = field(default_factory=dict)
    """The plan's start and the assumptions, under the keys of a run's summary."""


def plan_plant(context: CommandContext) -> BreakDown:
    with ExitStack() as stack:
        connection, remarks = context.connect(stack)
        plant = context.baseline(connection).plant(BASELINE)
    plan = break_down(plant)
    write_tables({"planned_orders": plan.planned_orders, "pegging": plan.pegging}, context.out)
    warnings = [*plant.warnings, *plan.warnings]
    if not has_deliveries(plant.tables):
        warnings.insert(
            0, "there is no master_plan table and no sales_orders, so there is nothing to break down"
        )
    return BreakDown(
        plan.planned_orders,
        plan.pegging,
        remarks.warnings_with(warnings),
        remarks.notes,
        basis_of(plan, context.occasion),
    )
