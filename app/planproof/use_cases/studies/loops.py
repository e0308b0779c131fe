"""`planproof amhs`."""

import numpy as np
import pandas as pd

from planproof.outputs.csv_format import as_json
from planproof.outputs.plots.figures import write_page
from planproof.outputs.plots.loops import plot_loop
from planproof.use_cases.context import CommandContext
from planproof.use_cases.studies.study import Study, choose, fetch, rounded
from planproof_client.amhs.estimate import capacity_factor
from planproof_client.amhs.loop import Loop, loop_of
from planproof_client.amhs.performance import LoopPerformance
from planproof_client.amhs.sweeps import METHODS, NEAR_ENOUGH, Method, recommend, sweep_fleet, sweep_load
from planproof_client.planning import break_down
from planproof_client.plant import Plant
from planproof_client.plant.clock import SECOND
from planproof_client.plant.start import Occasion
from planproof_client.plant.trips import count_rides
from planproof_schema.columns import Tables
from planproof_schema.errors import InputError
from planproof_schema.tables.plant import has_demand
from planproof_schema.wording import count_of

_MOST_HOURS = 100_000
_WITHIN_NOISE = 0.02
"""Of a simulated capacity."""


def study_loop(
    context: CommandContext,
    name: str | None,
    method: Method,
    vehicles: int | None,
    *,
    sweep: bool,
    max_wait: float | None,
) -> Study:
    if method.name not in METHODS:
        raise InputError(f"there is no method {method.name!r}; choose from {', '.join(METHODS)}")
    if not 0 < method.hours <= _MOST_HOURS:
        raise InputError(f"the hours must be above 0 and at most {_MOST_HOURS:,}")
    tables, warnings = fetch(context)
    loop = _loop(
        tables,
        context.occasion,
        choose("loop", name, sorted(tables["amhs_loops"]["loop"])),
        vehicles,
        warnings,
    )
    performance = method.measure(loop)
    headroom = method.headroom(loop, performance)
    frames = {"stations": _stations(loop, performance)}
    summary: dict[str, object] = {
        "loop": loop.name,
        "method": method.name,
        "vehicles": loop.vehicles,
        "stable": bool(performance.is_stable),
        "throughput_per_hour": rounded(3600 * performance.throughput),
        "requests_per_hour": rounded(3600 * loop.flows.sum()),
        "moves_per_hour": rounded(3600 * performance.moves),
        "mean_wait_seconds": rounded(performance.mean_wait),
        "mean_trip_seconds": rounded(performance.mean_trip(loop)),
        "estimated_load": rounded(1 / capacity_factor(loop)),
        "utilization": rounded(performance.utilization(loop)),
        "headroom": rounded(headroom),
        **({"states": performance.states} if performance.states else {}),
    }
    sentences = _finding(loop, performance)
    if headroom is not None:
        sentences += _reserves(loop, performance, headroom, method)
    if sweep:
        if not loop.flows.any():
            raise InputError(f"loop {loop.name} has no traffic to size a fleet for; add rows to amhs_flows")
        frames |= {"fleets": sweep_fleet(loop, method), "loads": sweep_load(loop, method)}
        summary["recommended_vehicles"] = best = recommend(frames["fleets"], method.name, max_wait)
        sentences.append(_advice(best, max_wait))
        if best and best > loop.vehicles and performance.is_stable:
            sentences[-1] += " The present fleet keeps up too, but its lots wait longer."
    summary |= {table: as_json(rows) for table, rows in frames.items()} | {"warnings": warnings}
    plots = plot_loop(loop, frames, best if sweep else None)
    shown = {"Stations": frames["stations"]}
    page = write_page(
        context.out / "amhs.html",
        f"Loop {loop.name}, {method.name}",
        sentences,
        performance.is_stable,
        plots,
        shown,
        figures=_figures(loop, performance, headroom),
    )
    return Study(summary, frames, sentences, page)


def _loop(tables: Tables, occasion: Occasion, name: str, vehicles: int | None, warnings: list[str]) -> Loop:
    loop = loop_of(tables, name)
    if vehicles is not None:
        if not 0 < vehicles < (slots := loop.slots.sum()):
            raise InputError(f"loop {name} has {slots} slots, so it needs from 1 to {slots - 1} vehicles")
        loop = loop.with_vehicles(vehicles)
    if loop.flows.any() or not has_demand(tables):
        return loop
    plant = break_down(Plant.from_tables(tables).on(occasion)).plant
    releases, rides = np.unique(plant.orders.released) / SECOND, count_rides(plant.trips, name, loop.machines)
    if len(releases) < 2:
        warnings.append(f"loop {name} has no flows, and the orders give no rate, so it runs empty")
        return loop
    warnings.append(f"loop {name} has no flows, so it carries the orders' rides at the rate of their release")
    return loop.with_flows(rides / (np.diff(releases).mean() * len(releases)))


def _stations(loop: Loop, performance: LoopPerformance) -> pd.DataFrame:
    waits = np.column_stack([np.full(len(loop.machines), np.nan), performance.waits]).ravel()
    return pd.DataFrame(
        {
            "machine": np.repeat(loop.machines, 2),
            "station": ["drop", "pick"] * len(loop.machines),
            "requests_per_hour": 3600 * loop.stops,
            "queuing_seconds": performance.queuing,
            "blocking_seconds": performance.blocking,
            "blocking_probability": performance.blocking_probability,
            "wait_seconds": np.where(loop.stops > 0, waits, np.nan),
        }
    )


def _finding(loop: Loop, performance: LoopPerformance) -> list[str]:
    fleet, asked = count_of(loop.vehicles, "vehicle"), 3600 * loop.flows.sum()
    passing = f"{3600 * performance.throughput:,.1f} vehicles pass each station in an hour."
    if not performance.is_stable:
        return [
            f"Loop {loop.name} is unstable with {fleet}.",
            f"It is asked for {asked:,.1f} moves an hour and makes about {3600 * performance.moves:,.1f}.",
            passing,
        ]
    sentences = [f"Loop {loop.name} makes its {asked:,.1f} moves an hour with {fleet}.", passing]
    if performance.mean_wait is not None:
        sentences.append(
            f"A lot waits {performance.mean_wait:,.0f} s for a vehicle, and is delivered after "
            f"{performance.mean_trip(loop):,.0f} s in all."
        )
    return sentences


def _has_room(performance: LoopPerformance, headroom: float) -> bool:
    return performance.is_stable and headroom >= _WITHIN_NOISE


def _reserves(loop: Loop, performance: LoopPerformance, headroom: float, method: Method) -> list[str]:
    most = f"{3600 * loop.flows.sum() * (1 + headroom):,.1f} moves an hour"
    if _has_room(performance, headroom):
        room = (
            f"Its headroom is {headroom:,.0%}: all flows could grow by that much, to {most}, "
            "before a queue grows without end. Waits get long well before that."
        )
    elif headroom <= -_WITHIN_NOISE:
        room = f"It has no headroom: it keeps up only if all flows fall by {-headroom:.0%}, to {most}."
        if performance.is_stable:
            room += " The run was too short for its queues to show that: give it more --hours."
    elif headroom < _WITHIN_NOISE:
        room = "It has no headroom: it runs at its limit."
    else:
        room = f"Yet in the long run it can make {most}. The run was too short to tell: give it more --hours."
    doubt = " This is by a model: check it with --method simulate." * (method.name != "simulate")
    return [
        f"Its vehicles carry a lot for {performance.utilization(loop):.0%} of their time. "
        "They must also run empty to the next lot, so a loop is full before that reaches 100%.",
        room + doubt,
    ]


def _figures(loop: Loop, performance: LoopPerformance, headroom: float | None) -> dict[str, str]:
    figures = {"Vehicles": f"{loop.vehicles:,}", "Utilisation": f"{performance.utilization(loop):.0%}"}
    if headroom is not None:
        in_doubt = headroom >= _WITHIN_NOISE and not performance.is_stable
        figures["Headroom"] = (
            f"{headroom:,.0%} more flow"
            if _has_room(performance, headroom)
            else "unclear"
            if in_doubt
            else "none"
        )
    if performance.mean_wait is not None:
        figures["Wait for a vehicle"] = f"{performance.mean_wait:,.0f} s"
    return figures


def _advice(best: int | None, max_wait: float | None) -> str:
    aim = (
        f"with trips within {NEAR_ENOUGH - 1:.0%} of the quickest"
        if max_wait is None
        else f"with a wait of at most {max_wait:g} s"
    )
    if best is None:
        stable = "stable" if max_wait is None else f"stable {aim}"
        return f"No fleet is {stable}: shorten the handling, or split the loop."
    return f"Recommended: {count_of(best, 'vehicle')}, the smallest stable fleet {aim}."
