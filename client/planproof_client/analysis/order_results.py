"""The results by order, by operation and by delivery."""

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.hold_ups import longest_by_order
from planproof_client.analysis.rides import Rides, named_rides
from planproof_client.analysis.totals import against_due, by_number, minutes, total_by, yes_or_no
from planproof_client.analysis.usage import Usage
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_client.plant.clock import NEVER, Floats
from planproof_client.plant.lookup import NONE, positions, rank_of_keys
from planproof_client.shop import Trace


def order_results(
    trace: Trace, plan: Plan, times: JobTimes, usage: Usage, hold_ups: pd.DataFrame
) -> pd.DataFrame:
    """In the plant's sequence of orders, and without their reasons."""
    plant, finished = trace.plant, trace.order_finished
    orders, jobs, wall = plant.orders, plant.jobs, plant.clock.wall
    longest, worst = longest_by_order(hold_ups), np.full(len(orders), NONE)
    worst[longest["order"]] = longest["resource"]
    return pd.DataFrame(
        {
            "order_number": orders.number,
            "article_number": plant.articles[orders.article],
            "quantity": orders.quantity,
            "released": wall(orders.released),
            "due": wall(orders.due),
            "finished": wall(finished),
            **against_due(finished, orders.due),
            "lead_time_minutes": minutes(np.where(finished < NEVER, finished - orders.released, np.nan)),
            **{f"{cause}_minutes": minutes(ticks) for cause, ticks in _causes_by_order(trace, times).items()},
            "waited_most_at": by_number(plant.tables["resources"]["resource_number"], worst),
            "cost": total_by(jobs.order, usage.cost_by_job, len(orders)).round(2),
            "good_quantity": np.where(finished < NEVER, trace.workload.flow.good.round(6), np.nan),
            "origin": np.where(plant.is_planned, "planned", "open"),
            "delivery_number": plan.delivery_of.reindex(orders.number).array,
            "warm_up": yes_or_no(orders.released < plant.warm_up_end),
            **_whose(plan),
        }
    )


def _whose(plan: Plan) -> "dict[str, pd.Series[str]]":
    """By order: stable_key, customer, sales_order and planner."""
    plant, numbers = plan.plant, pd.Series(plan.plant.orders.number)

    def looked_up(rows: pd.DataFrame, key: str, wanted: "pd.Series[str]", name: str) -> "pd.Series[str]":
        rows = rows[[key, name]].dropna().sort_values(name).drop_duplicates(key)
        return by_number(rows[name], positions(wanted, pd.Index(rows[key])))

    customer, sales_order, planner = (
        looked_up(plant.tables["orders"], "order_number", numbers, name)
        for name in ("customer", "sales_order", "planner")
    )
    customer = customer.fillna(
        looked_up(plant.tables["sales_orders"], "sales_order", sales_order, "customer")
    )
    is_for_stock = customer.isna() & sales_order.isna()
    served = pd.Series(plan.delivery_of.reindex(plant.orders.number).array).where(is_for_stock)
    return {
        "stable_key": looked_up(plan.planned_orders, "order_number", numbers, "stable_key").fillna(numbers),
        **{
            name: own.fillna(looked_up(plant.delivery_rows, "delivery_number", served, name))
            for name, own in (("customer", customer), ("sales_order", sales_order))
        },
        "planner": planner.fillna(by_number(plant.tables["articles"]["planner"], plant.orders.article)),
    }


def _causes_by_order(trace: Trace, times: JobTimes) -> dict[str, Floats]:
    orders = trace.plant.orders
    totals = {
        cause: total_by(trace.plant.jobs.order, ticks * times.counts, len(orders))
        for cause, ticks in times.by_cause.items()
    }
    totals["processing"] += trace.plant.away * (trace.order_finished < NEVER)
    totals["wait"] += np.minimum(orders.wait_after_release, trace.end - orders.released)
    # Other time outside any job is a wait for stock: an order with no route has it, and one that is starved.
    totals["material"] += np.minimum(trace.order_finished, trace.end) - orders.released - sum(totals.values())
    return totals


def operation_results(trace: Trace, times: JobTimes, rides: Rides) -> pd.DataFrame:
    plant, jobs = trace.plant, trace.plant.jobs
    at = np.flatnonzero(trace.arrived < NEVER)
    rows = pd.DataFrame(
        {
            "job": at,
            "operation_number": jobs.operation_number[at],
            "resource": jobs.resource[at],
            "quantity": trace.workload.quantity[at],
            "arrived": (trace.admitted if trace.notes.exclusions else trace.arrived)[at],
            "started": trace.started[at],
            "finished": trace.finished[at],
            "unit": np.where(trace.unit[at] > 0, trace.unit[at], np.nan),
            "processing_minutes": minutes(times.by_cause["processing"][at]),
            "queue_minutes": minutes(times.by_cause["queue"][at]),
            "split_part": np.where(jobs.part[at] > 0, jobs.part[at], np.nan),
        }
    )
    if jobs.carriers:
        rows = pd.concat([named_rides(trace, rides), rows])
    at = rows["job"].to_numpy()
    turn = np.lexsort((at, rank_of_keys(plant.orders.number)[jobs.order[at]]))
    rows, at = rows.iloc[turn].reset_index(drop=True), at[turn]
    return rows.assign(
        order_number=plant.orders.number[jobs.order[at]],
        pass_number=jobs.pass_number[at],
        resource_number=by_number(plant.tables["resources"]["resource_number"], rows["resource"].to_numpy()),
        quantity=rows["quantity"].round(6),
        **{name: plant.clock.wall(rows[name].to_numpy()) for name in ("arrived", "started", "finished")},
    )


def delivery_results(trace: Trace) -> pd.DataFrame:
    """Without their reasons."""
    plant, deliveries = trace.plant, trace.plant.deliveries
    return plant.delivery_rows.assign(
        due=plant.clock.wall(deliveries.due),
        delivered=plant.clock.wall(trace.delivered),
        **against_due(trace.delivered, deliveries.due),
        warm_up=yes_or_no(deliveries.opens < plant.warm_up_end),
        planner=_planners(plant),
    )


def _planners(plant: Plant) -> "pd.Series[str]":
    """By delivery: its article's, or else that of an open order for the same sales order and article."""
    planners = by_number(plant.tables["articles"]["planner"], plant.deliveries.article)
    if plant.tables["sales_orders"].empty:
        return planners
    key = ["sales_order", "article_number"]
    orders = plant.tables["orders"][[*key, "planner"]].dropna().sort_values("planner").drop_duplicates(key)
    return planners.fillna(plant.delivery_rows[key].merge(orders, "left")["planner"])
