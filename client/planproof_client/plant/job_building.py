"""Makes the jobs from the orders and the table of operations."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from planproof_client.plant.clock import DAY, MINUTE, NEVER, Clock, Flags, Ints
from planproof_client.plant.countermeasures import extra_units, outsourced
from planproof_client.plant.itineraries import Chooser, itineraries
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.listing import find_listing
from planproof_client.plant.lookup import NONE, positions
from planproof_client.plant.orders import Orders, wait_ticks
from planproof_client.plant.routes import (
    alternatives_of,
    batch_sizes,
    still_to_do,
    timed,
    whole_routes,
    without_carriers,
)
from planproof_client.plant.splits import with_parts
from planproof_schema.columns import Tables, is_blank
from planproof_schema.tables.plant import TIMES
from planproof_schema.transport_links import TRANSPORT_KINDS


def build_jobs(
    orders: Orders,
    rows: pd.DataFrame,
    tables: Tables,
    articles: "pd.Index[str]",
    clock: Clock,
    chooser: Chooser,
) -> Jobs:
    """`rows` are the operations."""
    resources = tables["resources"]
    operations = timed(rows.reset_index(drop=True), resources).sort_values("operation_number")
    order, row = whole_routes(orders, operations, articles, clock)
    number, resource = (operations[name].to_numpy()[row] for name in ("operation_number", "resource"))
    route_start, route_end = np.full((2, len(orders)), np.nan)
    firsts, lasts = np.flatnonzero(np.diff(order, prepend=NONE)), np.flatnonzero(np.diff(order, append=NONE))
    route_start[order[firsts]], route_end[order[lasts]] = number[firsts], number[lasts]

    wait = wait_ticks(operations["wait_time"], clock)
    carries = resources["kind"].isin(TRANSPORT_KINDS).to_numpy()[resource]
    left, done = still_to_do(orders, order, number, route_start)
    listing = find_listing(orders, (order, number, resource), left, tables, articles)
    ways = itineraries(operations, order, row, carries, left, done, chooser)
    kept, carriers, under_way_from = without_carriers(ways.at, order, carries, resource, number, wait[row])
    ways = ways.only(kept)
    order, row, number, resource = order[ways.at], row[ways.at], number[ways.at], resource[ways.at]
    times = np.nan_to_num(operations[TIMES].to_numpy()).take(row, axis=0)

    is_current = (number == np.fmax(orders.current_operation, route_start)[order]) & ~ways.is_repeat
    is_running = orders.is_running[order] & is_current
    supplier, days = outsourced(np.where(is_running, NONE, resource), orders.released[order], tables, clock)
    is_supplier = (resources["kind"] == "supplier").to_numpy()
    if (is_away := supplier != NONE).any():  # No order leaves its supplier for a slower one.
        minutes = times[:, 0] + orders.quantity[order] * times[:, 1:].sum(axis=1)
        is_away &= ~is_supplier[resource] | (minutes > days * DAY / MINUTE)
    # To the model, an outsourced operation is one cycle of a batch that holds the whole order.
    resource[is_away], times[is_away] = supplier[is_away], 0
    times[is_away, TIMES.index("cycle_time")] = days[is_away] * DAY / MINUTE

    # So far there is one entry for each step. From here on, `step` maps a job to its step.
    owner, alternatives = alternatives_of(orders, order, number, resource, tables, articles)
    may_move = (~is_away & ~is_running)[owner]
    owner, alternatives = owner[may_move], alternatives[may_move]
    other_times = alternatives[TIMES].to_numpy()
    other_times = np.where(
        np.isnan(other_times).all(axis=1, keepdims=True), times[owner], np.nan_to_num(other_times)
    )
    step, in_route = np.concatenate([np.arange(len(order)), owner]), resource
    resource = np.concatenate([resource, alternatives["resource"].to_numpy()])
    listed = np.where(is_away | is_running | ways.is_repeat, NONE, listing.row[ways.at])
    in_sequence = np.argsort(step, kind="stable")
    takes_whole = np.zeros(len(order), bool)
    if is_any_listed := (listed != NONE).any():
        in_batches = batch_sizes(operations["batch_size"].to_numpy()[row[step]], resource, resources) > 0
        takes_whole[step[in_batches]] = True
        takes_whole |= (operations["interruptible"] == "no").to_numpy()[row]
        takes_whole &= listed != NONE
        is_rival = (listed[step] != NONE) & (resource != listing.resource[ways.at][step])
        in_sequence = in_sequence[~is_rival[in_sequence]]
    step, resource = step[in_sequence], resource[in_sequence]
    in_route = in_route[step]
    times = np.concatenate([times, other_times]).take(in_sequence, axis=0)

    is_primary = np.diff(step, prepend=NONE) != 0
    primaries, row, is_away, is_running = (
        np.flatnonzero(is_primary),
        row[step],
        is_away[step],
        is_running[step],
    )
    at_supplier = is_supplier[resource]
    is_sent_out, numbers = (
        (at_supplier & (resource != in_route)) | is_away,
        pd.Index(resources["resource_number"]),
    )

    def rule(name: str, values: Any, blank: Any, is_void: Flags) -> NDArray[Any]:
        """By job, from values by row. A rule that no row has takes no memory."""
        return (
            _same(blank, row)
            if is_blank(operations[name])
            else np.where(is_void, blank, np.asarray(values)[row])
        )

    operator = positions(operations["operator"], numbers)[row]
    operator[is_sent_out | (operator == resource)] = NONE
    efficiencies = np.append(resources["efficiency"], 1)  # The 1 is for no operator.
    efficiency = efficiencies[resource] * efficiencies[operator]
    setup, load, cycle, unload = times.T / efficiency
    batch_size = batch_sizes(operations["batch_size"].to_numpy()[row], resource, resources)
    # A supplier's setup is the order's time away, as is all of an own route's time. No item shortens that.
    is_for_order = operations["order_number"].notna().to_numpy()[row]
    still_away = ways.done[step] * is_for_order * (load + unload + cycle * (batch_size == 0))
    families = pd.Index(operations["setup_family"].dropna().unique()).sort_values()
    goes_at_once, patience = is_away | is_running | (batch_size == 0), operations["batch_wait"]
    jobs = Jobs(
        order=order[step],
        row=operations.index.to_numpy()[row],
        operation_number=number[step],
        resource=resource,
        route_resource=in_route,
        operator=operator,
        tool=rule("tool", positions(operations["tool"], numbers), NONE, is_sent_out),
        family=np.where(is_away, NONE, positions(operations["setup_family"], families)[row]),
        is_primary=is_primary,
        is_parallel=ways.is_parallel[step],
        part=_same(0, row),
        parts=_same(1, row),
        pass_number=ways.pass_number[step] if ways.is_repeat.any() else _same(1, row),
        is_repeat=ways.is_repeat[step],
        setup_minutes=np.where(at_supplier, setup + still_away, np.where(is_running, 0, setup)),
        handling_minutes=load + unload,
        cycle_minutes=cycle,
        efficiency=efficiency,
        attendance=rule("attendance", operations["attendance"].fillna(1), 1.0, operator == NONE),
        is_interruptible=rule(
            "interruptible", operations["interruptible"] != "no", True, is_sent_out | is_running
        ),
        batch_size=np.where(is_away, np.maximum(orders.quantity[order[step]], 1), batch_size),
        batch_minimum=rule("batch_minimum", operations["batch_minimum"].fillna(0), 0.0, goes_at_once),
        batch_wait=rule(
            "batch_wait", np.where(patience.isna(), NEVER, wait_ticks(patience, clock)), NEVER, goes_at_once
        ),
        transfer_quantity=operations["transfer_quantity"].fillna(0).to_numpy()[row],
        scrap_rate=rule("scrap_rate", operations["scrap_rate"].fillna(0), 0.0, ways.is_repeat[step]),
        done_quantity=ways.done[step],
        is_running=is_running,
        wait=wait[row],
        sequence_row=listed[step] if is_any_listed else _same(NONE, row),
        takes_whole=takes_whole[step],
        stray_rows=listing.strays,
        named_rides={int(primaries[step]): named for step, named in carriers.items()},
        under_way_from={int(primaries[step]): origin for step, origin in under_way_from.items()},
        families=families,
        route_start=route_start,
        route_end=route_end,
    )
    if is_blank(operations["split"]):
        return jobs
    units, released = resources["capacity"].to_numpy(float)[in_route], orders.released[jobs.order]
    for key, extras in extra_units(tables, clock).items():
        for more, since, until in extras:
            units += more * ((numbers == key)[in_route] & (since <= released) & (released < until))
    split = rule("split", operations["split"].fillna(1).to_numpy(float), 1.0, is_away)
    return with_parts(jobs, orders.quantity, np.where(is_supplier[in_route], split, np.minimum(split, units)))


def _same(value: Any, like: Ints) -> NDArray[Any]:
    return np.broadcast_to(value, len(like))
