"""From tables with their whole history to tables that hold what it teaches."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from planproof_client.calibration.booked_routes import (
    alternatives_for,
    borrowed_routes,
    in_work_centres,
    with_resources,
)
from planproof_client.calibration.changes.flow import FlowChanges
from planproof_client.calibration.changes.resources import ResourceChanges
from planproof_client.calibration.changes.times import TimeChanges
from planproof_client.calibration.floor_rules import without_tools
from planproof_client.calibration.learning import Learned, learn
from planproof_client.calibration.window import usable_history
from planproof_client.plant.lookup import among
from planproof_client.plant.progress import with_progress
from planproof_client.plant.routes import with_standard_values
from planproof_schema.checks.route_versions import in_versions
from planproof_schema.checks.settings import read_settings, with_settings
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import TIMES


@dataclass(frozen=True)
class Calibration:
    tables: Tables
    """Ordinary ones, with the history of the open orders alone."""
    learned: Learned
    resources: ResourceChanges
    times: TimeChanges
    now: datetime
    """Up to when the history tells."""
    borrowers: int
    """The orders that got a finished order's route."""

    @property
    def history(self) -> pd.DataFrame:
        """The bookings that counted."""
        return self.learned.tables["history"]


def calibrate(tables: Tables, start: datetime) -> Calibration:
    """The tables must be complete and checked. `start` is the plan's."""
    history, now = usable_history(without_tools(tables["history"], tables["resources"]), start)
    history, orders = in_work_centres(history, tables), tables["orders"]
    settings = read_settings(tables["settings"], Findings())
    borrowed = borrowed_routes(orders, tables["operations"], history)
    # What is learned for an operation depends on the next, so each version of a route needs its own rows.
    operations = pd.concat([in_versions(tables["operations"]), borrowed], ignore_index=True)
    of_open = tables["history"][among(tables["history"]["order_number"], orders["order_number"])]
    known = {
        "history": history,
        "orders": with_progress(orders, operations, of_open, start),
        "operations": with_standard_values(operations, settings),
        "resources": with_resources(tables["resources"], borrowed["resource_number"]),
    }
    learned = learn({**tables, **known}, now)

    resources = ResourceChanges(learned, settings.default_calendar)
    times = TimeChanges(learned, resources)
    flow = FlowChanges(learned, times, settings.materials == "wait")
    columns = dict(zip(TIMES, times.times.T, strict=True))
    for name in ("scrap_rate", "transfer_quantity", "wait_time"):
        values, given = getattr(flow, name), operations[name].to_numpy()
        columns[name] = np.where(np.isnan(given) & (values > 0), values, given)
    changed = {
        **resources.tables(),
        "operations": operations.assign(**columns),
        "orders": orders.assign(
            wait_left=orders["wait_left"].fillna(pd.Series(flow.wait_left(), orders.index))
        ),
        "alternatives": alternatives_for(orders["order_number"], borrowed, tables["alternatives"]),
        "history": of_open,
        "settings": with_settings(tables["settings"], {"calibrate": None}),
    }
    return Calibration(
        {**tables, **changed}, learned, resources, times, now, borrowed["order_number"].nunique()
    )
