"""The open orders and their operations with their simulated dates, for the ERP system."""

import numpy as np
import pandas as pd

from planproof_client.analysis.totals import by_number
from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.lookup import NONE, positions, rank_of_keys
from planproof_client.shop import Trace
from planproof_schema.columns import is_blank
from planproof_schema.tables.lists import DATES
from planproof_schema.tables.plant import NO_DATE


def new_dates(trace: Trace) -> pd.DataFrame:
    plant, steps = trace.plant, _steps(trace)
    order = np.flatnonzero(~plant.is_planned)
    begins = np.where(plant.jobs.first == NONE, _start_without_work(trace), NEVER)
    np.minimum.at(begins, steps["order"], steps["start"])
    orders = {"order": order, "resource": NONE, "start": begins[order], "end": trace.order_finished[order]}
    rows = pd.concat([pd.DataFrame(orders), steps], ignore_index=True)
    rows = rows.iloc[np.argsort(rank_of_keys(plant.orders.number)[rows["order"]], kind="stable")]
    order, given = rows["order"].to_numpy(), plant.tables["orders"]
    is_order = rows["operation_number"].isna().to_numpy()
    row = positions(pd.Series(plant.orders.number), pd.Index(given["order_number"]))[order]
    old_start, old_stop = (given[name].to_numpy()[row] for name in ("start_date", "stop_date"))
    blank = np.datetime64("NaT", "us")
    dates = pd.DataFrame(
        {
            "order_number": plant.orders.number[order],
            "operation_number": rows["operation_number"].to_numpy(),
            "article_number": plant.articles[plant.orders.article[order]],
            "resource_number": by_number(
                plant.tables["resources"]["resource_number"], rows["resource"].to_numpy()
            ),
            **{name: plant.clock.wall(rows[name].to_numpy()) for name in ("start", "end")},
            "old_start_date": np.where(is_order & (old_start > np.datetime64(NO_DATE)), old_start, blank),
            "old_stop_date": np.where(is_order, old_stop, blank),
            "erp_id": by_number(given["erp_id"], np.where(is_order, row, NONE)),
        }
    )
    if not is_blank(plant.operations["erp_id"]):
        # That of an article's route is the key of no order's operation.
        own = plant.operations["erp_id"].where(plant.operations["order_number"].notna())
        of_steps = by_number(own, rows["row"].fillna(NONE).to_numpy(np.int64))
        dates["erp_id"] = dates["erp_id"].fillna(of_steps)
    return DATES.complete(dates)


def _steps(trace: Trace) -> pd.DataFrame:
    """The open orders' first passes, from the start of the first part to the end of the last."""
    jobs = trace.plant.jobs
    at = np.flatnonzero(jobs.is_step & ~jobs.is_repeat & ~trace.plant.is_planned[jobs.order])
    done = np.flatnonzero(trace.started < NEVER)[::-1]
    start, end = np.full(len(jobs), NEVER), np.zeros(len(jobs), np.int64)
    np.minimum.at(start, jobs.step[done], trace.started[done])
    np.maximum.at(end, jobs.step[done], trace.finished[done])
    resource = jobs.resource.copy()
    resource[jobs.step[done]] = jobs.resource[done]
    is_whole = np.bincount(jobs.step[done], minlength=len(jobs)) >= np.maximum(jobs.parts, 1)
    return pd.DataFrame(
        {
            "order": jobs.order[at],
            "row": jobs.row[at],
            "operation_number": jobs.operation_number[at],
            "resource": resource[at],
            "start": start[at],
            "end": np.where(is_whole, end, NEVER)[at],
        }
    )


def _start_without_work(trace: Trace) -> Ints:
    """By order: when it had its components and went to its subcontractor, or was done."""
    return np.where(trace.order_finished < NEVER, trace.order_finished - trace.plant.away, NEVER)


def with_likely_ends(dates: pd.DataFrame, orders: pd.DataFrame) -> pd.DataFrame:
    if is_blank(orders["likely_date"]):
        return dates
    likely = orders["likely_date"].to_numpy()[
        positions(dates["order_number"], pd.Index(orders["order_number"]))
    ]
    return dates.assign(likely_date=pd.Series(likely, dates.index).where(dates["operation_number"].isna()))
