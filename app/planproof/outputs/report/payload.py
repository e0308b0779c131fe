"""The data behind the report's tables and charts: JSON by column, compressed.

Moments are seconds of wall-clock time from the plan's start, and durations are minutes.
"""

import base64
import gzip
import json
from typing import Any

import numpy as np
import pandas as pd

from planproof.outputs.report.layout import layout_of
from planproof_client.analysis import Result
from planproof_client.analysis.obstacles import AWAITED
from planproof_client.plant import Plant
from planproof_client.plant.clock import Ints
from planproof_client.plant.lookup import NONE, positions
from planproof_schema.columns import as_list
from planproof_schema.tables.lists import NEWS
from planproof_schema.tables.results import CAUSES

_WHOSE = ["customer", "sales_order", "planner"]
_OF_BOTH = ["article_number", "quantity", "due", "status", "reason", "lateness_minutes", *_WHOSE]
_OF_ORDERS = [
    *_OF_BOTH,
    "order_number",
    "origin",
    "released",
    "finished",
    "earliness_minutes",
    "waited_most_at",
]
_OF_DELIVERIES = [*_OF_BOTH, "delivery_number", "line", "family", "delivered"]
_CHANCES = ["on_time_probability", "on_time_low", "on_time_high", "p50_date", "p90_date"]
_LIKELY = ["likely_date", "likely_from", "likely_to"]
MOST_DATES = 200_000
_MOST_OVERTAKINGS = 1_000
_MOST_CURVE_POINTS = 200_000


def has_likely_dates(result: Result) -> bool:
    return any(rows["likely_date"].count() for rows in (result.orders, result.deliveries))


def packed_payload(result: Result, plant: Plant) -> str:
    """Base64, which cannot end the script element that holds it, whatever users' text says."""
    text = json.dumps(_payload(result, plant), separators=(",", ":"), allow_nan=False)
    return base64.b64encode(gzip.compress(text.encode(), compresslevel=2, mtime=0)).decode()


def _payload(result: Result, plant: Plant) -> dict[str, Any]:
    def columns(frame: pd.DataFrame) -> dict[str, list[Any]]:
        """With the article's position in place of its number."""
        if "article_number" in frame and "article_name" not in frame:
            frame = frame.assign(article=positions(frame["article_number"], plant.articles))
            frame = frame.drop(columns="article_number")
        return {str(name): _cells(values, plant.clock.start) for name, values in frame.items()}

    orders, operations, deliveries = result.orders, result.operations, result.deliveries
    order_numbers = pd.Index(orders["order_number"])
    resource_numbers = pd.Index(result.resources["resource_number"])

    def linked(frame: pd.DataFrame, shown: list[str], **links: str) -> dict[str, list[Any]]:
        """These columns, and further ones that hold the positions of the orders or resources named."""
        known = {name: resource_numbers if name == "resource" else order_numbers for name in links}
        return columns(
            frame[shown].assign(**{name: positions(frame[links[name]], known[name]) for name in links})
        )

    causes = [cause for cause in CAUSES if orders[f"{cause}_minutes"].any()]
    chances = _CHANCES * bool(result.summary["replications"]) + _LIKELY * has_likely_dates(result)
    curves, has_curve = _stock_curves(result, plant)
    bars = operations[operations["unit"].notna()]
    calendars = list(dict.fromkeys(resource.calendar for resource in plant.resources))
    last = pd.concat([bars["started"], bars["finished"], orders["released"]]).max()
    until = 0 if pd.isna(last) else int(plant.clock.ticks([last])[0]) + 1
    return {
        "start": int(plant.clock.start.astype("datetime64[s]").astype(np.int64)),
        "currency": result.summary.get("currency"),
        "causes": causes,
        "bottlenecks": result.summary["bottlenecks"],
        "articles": columns(plant.tables["articles"][["article_number", "article_name"]]),
        "orders": linked(
            orders,
            [*_OF_ORDERS, *(f"{cause}_minutes" for cause in causes), *chances],
            waited_for="waited_for_order",
        ),
        "deliveries": linked(deliveries, [*_OF_DELIVERIES, *chances], waited_for="waited_for_order"),
        "shifting": linked(
            result.bottlenecks,
            ["period_start", "sole_share", "shifting_share", "share"],
            resource="resource_number",
        ),
        "overtakings": linked(
            result.overtakings.head(_MOST_OVERTAKINGS),
            ["started", "processing_minutes", "earliness_minutes"],
            order="order_number",
            resource="resource_number",
            waiting="waiting_order",
        ),
        "moves": linked(result.moves, ["requested", "delivered"], resource="resource_number"),
        "layout": layout_of(plant.tables, operations),
        "shortages": columns(result.shortages),
        "stock": columns(result.stock.drop(columns="article_number").assign(has_curve=has_curve)),
        "curves": columns(curves),
        "capacity": columns(result.capacity.drop(columns="resource_number")),
        "operations": linked(
            bars,
            ["operation_number", "unit", "arrived", "started", "finished", *_passes_and_parts(bars)],
            order="order_number",
            resource="resource_number",
        ),
        "stops": linked(
            result.stops, ["unit", "started", "finished"], order="order_number", resource="resource_number"
        )
        | {"full": positions(result.stops["full_resource"], resource_numbers).tolist()},
        "hold_ups": linked(
            result.hold_ups.assign(bar=_bars_of(result.hold_ups, bars)),
            ["bar", "kind", "held_minutes"],
            resource="resource_number",
        ),
        "awaited": AWAITED,
        "resources": columns(
            result.resources.assign(calendar=[calendars.index(each.calendar) for each in plant.resources])
        ),
        "calendars": [
            columns(pd.DataFrame({"opens": plant.clock.wall(opens), "closes": plant.clock.wall(closes)}))
            for opens, closes in (calendar.periods(0, until) for calendar in calendars)
        ],
        "wip": columns(result.wip),
        "lists": {
            **{name: columns(rows) for name, rows in _lists(result, plant).items()},
            "news": NEWS,
        },
    }


def _lists(result: Result, plant: Plant) -> dict[str, pd.DataFrame]:
    """Without what the page can look up by a position."""
    registers = {
        "order": pd.Index(result.orders["order_number"]),
        "resource": pd.Index(result.resources["resource_number"]),
    }

    def linked(rows: pd.DataFrame, without: str, **links: str) -> pd.DataFrame:
        found = {name: positions(rows[key], registers[name]) for name, key in links.items()}
        return rows.drop(columns=[*without.split(), *links.values()]).assign(**found)

    registers |= {"comes_from": registers["resource"], "awaited": plant.articles}
    registers["delivery"] = pd.Index(result.deliveries["stable_key"].dropna())
    dates = result.dates
    links = {"order": "order_number", "resource": "resource_number"}
    return {
        "dispatch": linked(
            result.dispatch,
            "resource_name resource_unit article_number article_name "
            "status origin customer sales_order planner",
            **links,
            comes_from="comes_from",
            awaited="awaited_article",
        ),
        "customers": linked(
            result.customers,
            "article_name",
            order="order_number",
            resource="root_cause",
            delivery="stable_key",
        ),
        "purchases": linked(result.purchases, "article_name"),
        "dates": linked(
            dates if len(dates) <= MOST_DATES else dates[dates["operation_number"].isna()],
            "article_number erp_id",
            **links,
        ),
    }


def _passes_and_parts(bars: pd.DataFrame) -> list[str]:
    return [name for name in ("pass_number", "split_part") if (bars[name] > 1).any()]


def _bars_of(hold_ups: pd.DataFrame, bars: pd.DataFrame) -> Ints:
    """The position of the operation that each held up, or `NONE` if that never started."""
    if hold_ups.empty:
        return np.zeros(0, np.int64)
    key = ["order_number", "operation_number", "pass_number", "split_part"]
    found = hold_ups[key].merge(bars[key].assign(bar=np.arange(len(bars))), "left", key)["bar"]
    return found.fillna(NONE).to_numpy(np.int64)


def _stock_curves(result: Result, plant: Plant) -> tuple[pd.DataFrame, Ints]:
    """The levels by article and time, and which articles have theirs. Shortages go first if not all fit."""
    register = result.stock_register
    points = register[["time", "level"]].assign(article=positions(register["article_number"], plant.articles))
    points = points.drop_duplicates(["article", "time"], keep="last").sort_values("article", kind="stable")
    counts = np.bincount(points["article"], minlength=len(plant.articles))
    turn = pd.unique(
        np.append(positions(result.shortages["article_number"], plant.articles), np.argsort(counts))
    )
    has_curve = np.zeros(len(counts), np.int64)
    has_curve[turn] = np.cumsum(counts[turn]) - counts[turn] <= _MOST_CURVE_POINTS
    return points[has_curve[points["article"]] > 0], has_curve


def _cells(values: "pd.Series[Any]", start: np.datetime64) -> list[Any]:
    if values.dtype.kind not in "Mf":
        return as_list(values)
    numbers = values.to_numpy()
    numbers = ((numbers - start) / np.timedelta64(1, "s") if values.dtype.kind == "M" else numbers).round(3)
    is_known = ~np.isnan(numbers)
    known = numbers[is_known]
    if (known == known.round()).all() and (np.abs(known) < 2**53).all():
        known = known.astype(np.int64)  # Shorter, and much quicker to write.
    cells = np.full(len(numbers), None)
    cells[is_known] = known
    return list(cells.tolist())
