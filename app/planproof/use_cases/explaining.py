"""`planproof explain`: one order or delivery of a stored run, and the chain that set its date."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from planproof_client.analysis.obstacles import AWAITED
from planproof_client.analysis.sales_names import line_names
from planproof_client.analysis.totals import day_in_words, in_words
from planproof_client.connection import Connection
from planproof_client.plant.clock import MINUTE
from planproof_schema.columns import Table, Tables
from planproof_schema.errors import InputError
from planproof_schema.tables.results import CAUSES, HOLD_UPS, OPERATION_RESULTS, STOPS
from planproof_schema.wording import count_of, did_you_mean

_LONGEST_CHAIN = 50
_MOST_OTHERS = 20
_CAUSE_NAMES = {"off_shift": "off shift", "wait": "wait time"}


@dataclass(frozen=True)
class Explanation:
    sentence: str
    chain: pd.DataFrame
    """Rows of `orders.csv`: the order, or the one that the delivery waited for, and so on to the root."""
    operations: pd.DataFrame
    """Those orders' rows of `operations.csv`."""
    lines: list[str]
    """The chain in words."""


def explain_date(connection: Connection, number: str, run_id: int | None) -> Explanation:
    summary, tables = connection.fetch_run(
        latest_run(connection, run_id), ["orders", "deliveries", "resources"]
    )
    orders = tables["orders"].set_index("order_number")
    row, others = _find(number, tables, summary["run_id"])
    link = row["order_number"] if "order_number" in row else row["waited_for_order"]
    links: list[Any] = []
    while pd.notna(link) and len(links) < _LONGEST_CHAIN:
        links.append(link)
        link = orders.at[link, "waited_for_order"]
    chain = orders.loc[links].reset_index()

    def rows_of(table: Table) -> pd.DataFrame:
        query = (
            f"SELECT * FROM run_{table.name} WHERE run_id = ? AND order_number IN (NULL{', ?' * len(links)})"
        )
        return table.complete(connection.query(query, [summary["run_id"], *links]).frame())

    steps = rows_of(OPERATION_RESULTS).sort_values(
        ["arrived", "pass_number", "operation_number", "split_part"]
    )
    operations = chain[["order_number"]].merge(steps)
    sentence = f"{_subject(row)}, {_outcome(row)}."
    if pd.notna(row["likely_date"]):
        day, since, until = (day_in_words(str(row[f"likely_{name}"])) for name in ("date", "from", "to"))
        sentence += f" Its likely date is {day}, with an 80% range from {since} to {until}."
    names = tables["resources"].set_index("resource_number")["resource_name"].dropna()
    hold_ups = rows_of(HOLD_UPS).sort_values(["held_minutes", "kind"], ascending=False)
    hold_ups["resource_name"] = hold_ups["resource_number"].map(names)
    stops = rows_of(STOPS).sort_values("started")
    lines = [line for _, order in chain.iterrows() for line in _in_words(order, operations, hold_ups, stops)]
    if len(others):
        sentence += f" {_of_the_others(number, others)}"
        lines += _other_lines(others)
    return Explanation(sentence, chain, operations, lines)


def _find(name: str, tables: Tables, run_id: int) -> tuple["pd.Series[Any]", pd.DataFrame]:
    """What bears that name. Of several, such as a sales order's lines, the worst and then the others."""
    orders, deliveries = tables["orders"], tables["deliveries"]
    ways = [
        (orders, orders["order_number"]),
        (deliveries, deliveries["delivery_number"]),
        (deliveries, deliveries["stable_key"]),
        (deliveries, line_names(deliveries)),
        (deliveries, deliveries["sales_order"] + "/" + deliveries["article_number"]),
        (deliveries, deliveries["sales_order"]),
        (orders, orders["stable_key"]),
        (orders, orders["sales_order"]),
    ]
    for rows, names in ways:
        if len(found := rows[names == name]):
            lateness = found["lateness_minutes"].mask(found["status"] == "unfinished", np.inf)
            worst = np.lexsort((found["status"] == "on_time", -lateness))[0]
            return found.iloc[worst], found.drop(found.index[worst])
    hint = did_you_mean(name, pd.concat([names.dropna().head(5_000) for _, names in ways]), 0.8)
    raise InputError(f"run {run_id} has no order or delivery {name!r}{hint}; see its orders.csv")


def _subject(row: "pd.Series[Any]") -> str:
    what = f"{row['quantity']:g} × {row['article_number']}"
    if pd.notna(row["customer"]):
        what += f" for {row['customer']}"
    if "order_number" in row:
        sold = f" ({row['sales_order']})" if pd.notna(row["sales_order"]) else ""
        return f"Order {row['order_number']}, {what}{sold}"
    if pd.isna(row["sales_order"]):
        return f"Delivery {row['delivery_number']}, {what}"
    line = f", line {row['line']}" if pd.notna(row["line"]) else ""
    return f"Sales order {row['sales_order']}{line} ({row['delivery_number']}), {what}"


def _of_the_others(name: str, others: pd.DataFrame) -> str:
    nouns = (
        ("more order", "more orders") if "order_number" in others else ("more delivery", "more deliveries")
    )
    missed = int((others["status"] != "on_time").sum())
    outcome = f"{missed or 'none'} {'are' if missed > 1 else 'is'} missed"
    return f"{name} has {count_of(len(others), *nouns)}, of which {outcome}."


def _other_lines(others: pd.DataFrame) -> list[str]:
    """The missed ones first."""
    shown = others.sort_values("status", key=lambda status: status == "on_time", kind="stable")
    return [f"{_subject(row)}, {_outcome(row)}." for _, row in shown.head(_MOST_OTHERS).iterrows()]


def latest_run(connection: Connection, run_id: int | None) -> int:
    """The given run, or else the latest that has no scenario, or else the latest."""
    if run_id is not None:
        return run_id
    runs = connection.list_runs()
    if runs.empty:
        raise InputError("no run is stored yet; make one with `planproof run`")
    return int(runs["run_id"].iloc[int(runs["scenario"].isna().argmax())])


def _outcome(row: Any) -> str:
    if row["status"] == "on_time":
        return "is on time"
    verdict = (
        "cannot finish" if row["status"] == "unfinished" else f"is {_length(row['lateness_minutes'])} late"
    )
    return f"{verdict}: {row['reason']}" if pd.notna(row["reason"]) else verdict


def _in_words(
    order: "pd.Series[Any]", operations: pd.DataFrame, hold_ups: pd.DataFrame, stops: pd.DataFrame
) -> list[str]:
    dates = [
        f"{name} {_moment(order[name])}" for name in ("released", "due", "finished") if pd.notna(order[name])
    ]
    causes = [
        f"{_CAUSE_NAMES.get(cause, cause)} {_length(order[f'{cause}_minutes'])}"
        for cause in CAUSES
        if order[f"{cause}_minutes"] > 0  # It is blank in a run that is older than the cause.
    ]
    lines = [
        f"Order {order['order_number']}, {order['quantity']:g} × {order['article_number']}: "
        + ", ".join(dates),
        f"  {', '.join(causes) or 'took no time'}",
    ]
    by_step = defaultdict(list)
    for row in hold_ups[hold_ups["order_number"] == order["order_number"]].to_dict("records"):
        by_step[_step_name(row)].append(f"    {_hold_up(row)}")
    for step in operations[operations["order_number"] == order["order_number"]].to_dict("records"):
        queued = f", after {_length(step['queue_minutes'])} on shift in its queue" * bool(
            step["queue_minutes"] > 0
        )
        span = f"{_moment(step['started'])} to {_moment(step['finished'])}"
        lines += [
            f"  {_step_name(step)} at {step['resource_number']}: {span}{queued}",
            *by_step[_step_name(step)],
        ]
    for stop in stops[stops["order_number"] == order["order_number"]].to_dict("records"):
        until = "on" if pd.isna(stop["finished"]) else f"to {_moment(stop['finished'])}"
        span = f"from {_moment(stop['started'])} {until}"
        lines.append(f"  blocked {stop['resource_number']} {span}, as {stop['full_resource']} was full")
    if pd.notna(article := order["waited_for_article"]):
        source = "a receipt" if pd.isna(order["waited_for_order"]) else f"order {order['waited_for_order']}"
        lines.append(f"  last waited for {article}, from {source}")
    return lines


def _step_name(row: dict[Any, Any]) -> str:
    """A run that is older than passes and parts has blanks there."""
    name = f"operation {row['operation_number']:g}"
    if pd.notna(row["pass_number"]) and row["pass_number"] > 1:
        name += f", pass {row['pass_number']},"
    return name if pd.isna(row["split_part"]) else f"{name.rstrip(',')}, part {row['split_part']},"


def _hold_up(row: dict[Any, Any]) -> str:
    number, name = row["resource_number"], row["resource_name"]
    place = f"{name} ({number})" if pd.notna(name) else f"tool {number}" if row["kind"] == "tool" else number
    return f"waited {_length(row['held_minutes'])} {AWAITED[row['kind']].format(place)}"


def _length(minutes: float) -> str:
    return in_words(minutes * MINUTE)


def _moment(moment: pd.Timestamp) -> str:
    """Midnight is the end of the day before only for a deadline, so it is shown as it is."""
    return "never" if pd.isna(moment) else f"{moment:%a} {moment.day} {moment:%b %H:%M}"
