"""The headline figures. They leave out the warm-up."""

import pandas as pd

from planproof_client.analysis.summary import ByStatus, Figures
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_schema.columns import Tables
from planproof_schema.tables.results import CAUSES
from planproof_schema.wording import count_of, first_few


def headline_figures(plan: Plan, tables: Tables, bottlenecks: list[str]) -> Figures:
    plant = plan.plant
    orders, deliveries = (tables[name][tables[name]["warm_up"] == "no"] for name in ("orders", "deliveries"))
    finished = orders[orders["status"] != "unfinished"]
    outcome = ["status", "lateness_minutes"]
    commitments = pd.concat([deliveries[outcome], orders.loc[orders["origin"] == "open", outcome]])
    last_finish = tables["orders"]["finished"].max()
    return {
        "orders": len(orders),
        **_by_status(orders),
        "deliveries": {"total": len(deliveries), **_by_status(deliveries)},
        "missed": int((commitments["status"] != "on_time").sum()),
        "overdue": int(plan.is_overdue.sum()),
        "total_lateness_minutes": round(float(commitments["lateness_minutes"].sum()), 3),
        "warm_up_orders": len(tables["orders"]) - len(orders),
        "operations": int(tables["operations"]["finished"].count()),
        "plan_start": pd.Timestamp(plant.clock.start).isoformat(),
        "last_finish": None if pd.isna(last_finish) else last_finish.isoformat(),
        "bottlenecks": bottlenecks,
        "mean_lateness_minutes": _mean(orders.loc[orders["status"] == "late", "lateness_minutes"]),
        "mean_earliness_minutes": _mean(orders.loc[orders["earliness_minutes"] > 0, "earliness_minutes"]),
        "mean_lead_time_minutes": _mean(finished["lead_time_minutes"]),
        "mean_minutes_by_cause": {cause: _mean(finished[f"{cause}_minutes"]) for cause in CAUSES},
        "cost": round(float(tables["resources"]["cost"].sum()), 2),
        "currency": plant.settings.currency,
        "warnings": [*plant.warnings, *_warnings(plant, tables), *plan.warnings],
    }


def _by_status(rows: pd.DataFrame) -> ByStatus:
    counts = rows["status"].value_counts()
    on_time, late, unfinished = (int(counts.get(each, 0)) for each in ("on_time", "late", "unfinished"))
    return ByStatus(on_time=on_time, late=late, unfinished=unfinished)


def _mean(values: "pd.Series[float]") -> float | None:
    return round(float(values.mean()), 3) if len(values) else None


def _passed_by_less_urgent(plant: Plant, rows: pd.DataFrame) -> list[str]:
    """A delivery that cannot be served lets others pass, which its priority does not prevent."""
    if not plant.deliveries.priority.any():
        return []
    rows = rows.assign(urgency=plant.deliveries.priority, opens=plant.clock.wall(plant.deliveries.opens))
    urgent = rows[(rows["status"] == "late") & (rows["urgency"] > rows["urgency"].clip(upper=0).min())]
    urgent = urgent.loc[
        urgent["sales_order"].notna(), ["article_number", "urgency", "opens", "delivered", "stable_key"]
    ]
    pairs = urgent.merge(
        rows[["article_number", "urgency", "delivered"]], on="article_number", suffixes=("", "_other")
    )
    has_passed = (pairs["opens"] <= pairs["delivered_other"]) & (
        pairs["delivered_other"] < pairs["delivered"]
    )
    return pairs.loc[has_passed & (pairs["urgency_other"] < pairs["urgency"]), "stable_key"].unique().tolist()


def _warnings(plant: Plant, tables: Tables) -> list[str]:
    warnings = []
    if numbers := plant.orders.number[plant.has_no_route].tolist():
        warnings.append(
            f"{count_of(len(numbers), 'order')} with no route finished on release: {first_few(numbers)}"
        )
    if passed := _passed_by_less_urgent(plant, tables["deliveries"]):
        warnings.append(
            f"{count_of(len(passed), 'late line')} waited for a full quantity while less urgent deliveries "
            f"took what there was: {first_few(passed)}; to keep the stock for such a line, "
            "split it, or move the others"
        )
    in_warm_up = tables["orders"][tables["orders"]["warm_up"] == "yes"]
    if len(in_warm_up):
        missed = (in_warm_up["status"] != "on_time").sum()
        warnings.append(
            f"the figures leave out {count_of(len(in_warm_up), 'order')} released in the warm-up, "
            f"{missed:,} of them late or unfinished"
        )
    return warnings
