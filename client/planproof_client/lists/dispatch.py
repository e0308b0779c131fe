"""Each resource's work for the next days."""

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import by_number
from planproof_client.lists.takings import Takings
from planproof_client.plant import Plant
from planproof_client.plant.amounts import CRUMB, supplied
from planproof_client.plant.clock import DAY, NEVER, Ints
from planproof_client.plant.lookup import NONE, among, positions
from planproof_client.shop import Trace
from planproof_schema.tables.lists import DISPATCH

_OF_THE_ORDER = ["status", "origin", "customer", "sales_order", "planner"]


def days_ahead(plant: Plant, since: int) -> np.datetime64:
    """The end of the setting `dispatch_days`, counted from the start of that tick's day."""
    day: np.datetime64 = plant.clock.wall(np.array([since])).astype("datetime64[D]")[0]
    return day + np.timedelta64(round(plant.settings.dispatch_days * DAY), "us")


def dispatch_list(trace: Trace, takings: Takings, orders: pd.DataFrame) -> pd.DataFrame:
    """The days count from the plant's own first work, so a list that is made in a shutdown is not empty."""
    plant, jobs = trace.plant, trace.plant.jobs
    is_away = (plant.tables["resources"]["kind"] == "supplier").to_numpy()[jobs.resource]
    first = trace.started[~is_away].min(initial=NEVER)
    if first == NEVER and (first := trace.started.min(initial=NEVER)) == NEVER:
        return DISPATCH.complete()
    at = np.flatnonzero(trace.started < max(plant.clock.ticks([days_ahead(plant, first)])[0], first + 1))
    at = at[np.lexsort((at, trace.unit[at], trace.finished[at], trace.started[at], jobs.resource[at]))]
    order, resource = jobs.order[at], jobs.resource[at]
    numbers, article = pd.Series(plant.orders.number[order]), plant.orders.article[order]
    resources, given = plant.tables["resources"], plant.tables["orders"]
    rows = pd.DataFrame(
        {
            "resource_number": by_number(resources["resource_number"], resource),
            "resource_name": by_number(resources["resource_name"], resource),
            "position": np.arange(len(at)) - np.searchsorted(resource, resource) + 1,
            "order_number": numbers,
            "operation_number": jobs.operation_number[at],
            "operation_name": by_number(plant.operations["operation_name"], jobs.row[at]),
            "article_number": plant.articles[article],
            "article_name": by_number(plant.tables["articles"]["article_name"], article),
            "quantity": trace.workload.quantity[at].round(6),
            "start": plant.clock.wall(trace.started[at]),
            "end": plant.clock.wall(trace.finished[at]),
            "due_date": given["stop_date"].to_numpy()[positions(numbers, pd.Index(given["order_number"]))],
            "comes_from": by_number(resources["resource_number"], _resource_before(trace, at)),
            "unit": by_number(plant.units, article),
            "resource_unit": np.where(trace.unit[at] > 0, trace.unit[at], np.nan),
        }
    )
    of_orders = orders[_OF_THE_ORDER].iloc[positions(numbers, pd.Index(orders["order_number"]))]
    material = _material(trace, takings, jobs.step[at])
    return DISPATCH.complete(rows.join(of_orders.reset_index(drop=True)).join(material))


def _resource_before(trace: Trace, at: Ints) -> Ints:
    """Where the stage before is worked. Of parallel work, the last that the route names."""
    jobs, done = trace.plant.jobs, np.flatnonzero(trace.started < NEVER)
    place = np.searchsorted(done, jobs.stage[at]) - 1
    is_its_own = (place >= 0) & (jobs.order[done[place]] == jobs.order[at])
    return np.where(is_its_own, jobs.resource[done[place]], NONE)


def _material(trace: Trace, takings: Takings, steps: Ints) -> pd.DataFrame:
    """By step: material_there and awaited_article. Blank where the export cannot tell."""
    plant = trace.plant
    if plant.settings.materials != "wait" or plant.tables["structures"].empty:
        return pd.DataFrame(index=range(len(steps)))
    short = _beyond_the_opening_stock(trace, takings, steps)
    is_unknown = plant.is_always_available & ~among(
        pd.Series(plant.articles), plant.tables["stock"]["article_number"]
    )
    unknown, lacking = (short[is_unknown[short["article"]] == each] for each in (True, False))
    last = lacking.sort_values("comes", kind="stable").groupby("step")["article"].last()
    awaited = last.reindex(steps, fill_value=NONE).to_numpy()
    answer = np.select([awaited != NONE, np.isin(steps, unknown["step"])], [0, NONE], 1)
    return pd.DataFrame(
        {
            "material_there": by_number(pd.Index(["no", "yes"]), answer),
            "awaited_article": by_number(plant.articles, awaited),
        }
    )


def _beyond_the_opening_stock(trace: Trace, takings: Takings, steps: Ints) -> pd.DataFrame:
    """The components of these steps that are not there at the start: step, article, and when each comes."""
    plant, register, needs = trace.plant, trace.stock, trace.plant.needs
    is_listed = np.isin(np.arange(len(plant.due)), plant.jobs.order[steps])
    takes = np.flatnonzero(register.change < 0)
    taken = pd.Series(-register.change[takes]).groupby(register.article[takes]).cumsum().to_numpy()
    opening = np.array(list(map(supplied, plant.opening_stock.tolist())), np.float64)
    comes = np.zeros(len(register.time), np.int64)
    np.maximum.at(comes, takings.take, register.time[takings.supply])
    found = pd.DataFrame(
        {
            "order": register.party[takes],
            "article": register.article[takes],
            "is_short": taken > opening[register.article[takes]] + supplied(CRUMB),
            "comes": comes[takes],
        }
    )[is_listed[register.party[takes]]]
    # The register names the order but not the step. An order's takes of one article follow its steps.
    is_taken = (
        is_listed[needs.order] & (needs.job != NONE) & (needs.items(trace.workload.flow) * needs.usage > 0)
    )
    wanted = pd.DataFrame({"order": needs.order, "step": needs.job, "article": needs.article})[is_taken]
    wanted, found = (
        each.assign(turn=each.groupby(["order", "article"]).cumcount())
        for each in (wanted.drop_duplicates().sort_values("step", kind="stable"), found)
    )
    return wanted.merge(found[found["is_short"]], on=["order", "article", "turn"])
