"""Everything that a run has to say, as users get it."""

from dataclasses import dataclass, field

import pandas as pd

from planproof_client.analysis.summary import Summary
from planproof_schema.tables.lists import CUSTOMERS, DATES, DISPATCH, PURCHASES
from planproof_schema.tables.results import HOLD_UPS, RESULT_TABLES, STOPS


@dataclass(frozen=True)
class Result:
    """The results of a run. Each frame has the columns of the CSV file of its name."""

    summary: Summary
    orders: pd.DataFrame
    operations: pd.DataFrame
    moves: pd.DataFrame
    resources: pd.DataFrame
    bottlenecks: pd.DataFrame
    overtakings: pd.DataFrame
    replications: pd.DataFrame
    stock: pd.DataFrame
    wip: pd.DataFrame
    stock_register: pd.DataFrame
    shortages: pd.DataFrame
    capacity: pd.DataFrame
    deliveries: pd.DataFrame
    planned_orders: pd.DataFrame
    pegging: pd.DataFrame
    hold_ups: pd.DataFrame = field(default_factory=HOLD_UPS.complete)
    stops: pd.DataFrame = field(default_factory=STOPS.complete)
    dispatch: pd.DataFrame = field(default_factory=DISPATCH.complete)
    customers: pd.DataFrame = field(default_factory=CUSTOMERS.complete)
    purchases: pd.DataFrame = field(default_factory=PURCHASES.complete)
    dates: pd.DataFrame = field(default_factory=DATES.complete)

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        return {name: getattr(self, name) for name in RESULT_TABLES}
