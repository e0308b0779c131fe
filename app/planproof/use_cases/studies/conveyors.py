"""`planproof conveyor`."""

from dataclasses import asdict

import pandas as pd

from planproof.outputs.csv_format import as_json
from planproof.outputs.plots.conveyors import plot_network
from planproof.outputs.plots.figures import write_page
from planproof.use_cases.context import CommandContext
from planproof.use_cases.studies.study import Study, choose, fetch, rounded
from planproof_client.conveyor.cells import simulate_cells
from planproof_client.conveyor.fluid import simulate_fluid
from planproof_client.conveyor.network import Network, networks_of
from planproof_client.conveyor.performance import ConveyorPerformance
from planproof_schema.errors import InputError
from planproof_schema.wording import first_few

METHODS = {"fluid": simulate_fluid, "cells": simulate_cells}
_MOST_SECONDS = 1e8


def study_conveyor(
    context: CommandContext, name: str | None, seconds: float, method: str, segment: str | None
) -> Study:
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    if not 0 < seconds <= _MOST_SECONDS:
        raise InputError(f"the seconds must be above 0 and at most {_MOST_SECONDS:,.0f}")
    tables, warnings = fetch(context)
    networks = networks_of(tables)
    network = networks[choose("conveyor", name, sorted(networks))]
    watched = [choose("segment", segment, list(network.segments))] if segment else _worth_watching(network)
    performance = METHODS[method](network, seconds, context.seed, watched)

    frames = {
        table: pd.DataFrame.from_dict({key: asdict(each) for key, each in rows.items()}, "index", dtype=float)
        for table, rows in (("segments", performance.segments), ("nodes", performance.nodes))
    }
    arrived, left = performance.arrived.amounts[-1], performance.left.amounts[-1]
    summary = {
        "conveyor": network.name,
        "method": method,
        "seconds": seconds,
        "arrived": rounded(arrived),
        "delivered": {
            key: rounded(performance.nodes[key].passed)
            for key, node in network.nodes.items()
            if node.kind == "sink"
        },
        "inside": rounded(arrived - left),
        "throughput_per_second": rounded(left / seconds),
        "mean_sojourn_seconds": rounded(performance.mean_seconds_since(performance.arrived)),
        "mean_belt_seconds": rounded(performance.mean_seconds_since(performance.entered)),
        "events": performance.events,
        "gridlock": performance.gridlock,
        **{table: as_json(rows) for table, rows in frames.items()},
        "elements": {key: rounded(value) for key, value in performance.added.items()},
        "warnings": warnings,
    }
    busiest = max(
        watched, key=lambda each: (_accumulated(network, performance, each), performance.segments[each].left)
    )
    sentences, plots = _finding(network, performance), plot_network(network, performance, busiest)
    shown = {table.title(): rows.reset_index(names=table[:-1]) for table, rows in frames.items()}
    for place, (title, end) in enumerate((("from", "origin"), ("to", "target")), 1):
        ends = [getattr(network.segments[each], end) for each in frames["segments"].index]
        shown["Segments"].insert(place, title, ends)
    page = write_page(
        context.out / "conveyor.html",
        f"Conveyor {network.name}, {method}",
        sentences,
        not performance.gridlock,
        plots,
        shown,
    )
    return Study(summary, frames, sentences, page)


def _worth_watching(network: Network) -> list[str]:
    """Which accumulates most is known only afterwards. Those before a merge or a limit are likely."""
    targets = {name: network.nodes[segment.target] for name, segment in network.segments.items()}
    return sorted(targets, key=lambda name: (-len(targets[name].inputs), min(targets[name].limits.values)))[
        :30
    ]


def _accumulated(network: Network, performance: ConveyorPerformance, segment: str) -> float:
    return performance.segments[segment].mean_accumulation_m / network.segments[segment].length


def _finding(network: Network, performance: ConveyorPerformance) -> list[str]:
    arrived, left = performance.arrived.amounts[-1], performance.left.amounts[-1]
    on_belts = sum(each.content for each in performance.segments.values())
    sentences = [
        f"Conveyor {network.name} delivered {left:,.0f} of {arrived:,.0f} items "
        f"in {performance.seconds:,.0f} s.",
        f"At the end, {on_belts:,.0f} are on its belts "
        f"and {max(arrived - left - on_belts, 0):,.0f} wait at sources or in buffers.",
    ]
    if performance.gridlock:
        sentences.insert(0, f"Conveyor {network.name} is in gridlock on {first_few(performance.gridlock)}.")
    if (sojourn := performance.mean_seconds_since(performance.arrived)) is not None:
        sentences.append(f"An item took {sojourn:,.0f} s on average.")
    fullest = max(network.segments, key=lambda each: _accumulated(network, performance, each))
    if (share := _accumulated(network, performance, fullest)) >= 0.005:
        sentences.append(f"Segment {fullest} accumulates most: {share:.0%} of its length on average.")
    return sentences
