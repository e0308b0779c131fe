"""What purchasing should do: expedite, order or postpone. Here the rows get their names and values."""

import numpy as np
import pandas as pd

from planproof_client.analysis.sales_names import line_names
from planproof_client.analysis.totals import by_number
from planproof_client.lists.advice import needs_by_date, receipts_in_turn
from planproof_client.lists.expediting import to_expedite
from planproof_client.lists.ordering import to_order
from planproof_client.lists.postponing import to_postpone
from planproof_client.lists.takings import Takings
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_client.plant.clock import Ints
from planproof_client.plant.lookup import groups, positions
from planproof_client.shop import Trace
from planproof_schema.tables.lists import PURCHASES
from planproof_schema.wording import first_few


def purchase_list(plan: Plan, trace: Trace, takings: Takings) -> pd.DataFrame:
    """What is to be chased comes first, then what is to be ordered, then what can wait."""
    plant = plan.plant
    needs, receipts = needs_by_date(plant), receipts_in_turn(plant)
    found = {
        "expedite": to_expedite(plan, trace, takings, needs, receipts),
        "order": to_order(plan, trace, needs, receipts),
        "postpone": to_postpone(plant, needs, receipts),
    }
    parts = [
        _named(advice.rows, advice.row, advice.commitment, plant).assign(action=action, turn=turn)
        for turn, (action, advice) in enumerate(found.items())
        if len(advice.rows)
    ]
    if not parts:
        return PURCHASES.complete()
    rows = pd.concat(parts, ignore_index=True)
    rows["urgency"] = rows["by_date"].where(rows["action"] == "order")
    rows = rows.sort_values(
        ["turn", "urgency", "missed", "value", "article_number", "arrival_date"],
        ascending=[True, True, False, False, True, True],
    )
    return PURCHASES.complete(rows.reset_index(drop=True))


def _named(rows: pd.DataFrame, row: Ints, commitment: Ints, plant: Plant) -> pd.DataFrame:
    articles = plant.tables["articles"]
    article = positions(rows["article_number"], plant.articles)
    deliveries = plant.delivery_rows
    sold = line_names(deliveries)
    names = np.append(plant.orders.number, sold.fillna(deliveries["delivery_number"]))
    by_date = np.argsort(plant.due[commitment], kind="stable")
    needed_for = {
        each: first_few(names[commitment[by_date[at]]].tolist()) for each, at in groups(row[by_date])
    }
    return rows.reset_index(drop=True).assign(
        article_name=by_number(articles["article_name"], article),
        unit=by_number(plant.units, article),
        planner=by_number(articles["planner"], article),
        value=(rows["quantity"].to_numpy() * articles["standard_cost"].to_numpy()[article]).round(2),
        missed=np.bincount(row, minlength=len(rows)),
        needed_for=pd.Series(needed_for, dtype="str"),
    )
