"""`planproof conveyor`."""

from dataclasses import asdict

import pandas as pd

from planproof.csv_format import as_json
from planproof.jobs import Job
from planproof.studies.conveyor_plots import plot_network
from planproof.studies.plots import write_page
from planproof.studies.study import Study, choose, fetch, rounded
from planproof_client.conveyor.cells import simulate_cells
from planproof_client.conveyor.fluid import simulate_fluid
from planproof_client.conveyor.measures import Measures
from planproof_client.conveyor.network import Network, networks_of
from planproof_schema.errors import InputError
from planproof_schema.findings import first_few

METHODS = {"fluid": simulate_fluid, "cells": simulate_cells}
_MOST_SECONDS = 1e8


def study_conveyor(job: Job, name: str | None, seconds: float, method: str, segment: str | None) -> Study:
    if method not in METHODS:
        raise InputError(f"there is no method {method!r}; choose from {', '.join(METHODS)}")
    if not 0 < seconds <= _MOST_SECONDS:
        raise InputError(f"the seconds must be above 0 and at most {_MOST_SECONDS:,.0f}")
    tables, warnings = fetch(job)
    networks = networks_of(tables)
    network = networks[choose("conveyor", name, sorted(networks))]
    watched = [choose("segment", segment, list(network.segments))] if segment else _worth_watching(network)
    measures = METHODS[method](network, seconds, job.seed, watched)

    frames = {
        table: pd.DataFrame.from_dict({key: asdict(each) for key, each in rows.items()}, "index", dtype=float)
        for table, rows in (("segments", measures.segments), ("nodes", measures.nodes))
    }
    arrived, left = measures.arrived.amounts[-1], measures.left.amounts[-1]
    summary = {
        "conveyor": network.name,
        "method": method,
        "seconds": seconds,
        "arrived": rounded(arrived),
        "delivered": {
            key: rounded(measures.nodes[key].passed)
            for key, node in network.nodes.items()
            if node.kind == "sink"
        },
        "inside": rounded(arrived - left),
        "throughput_per_second": rounded(left / seconds),
        "mean_sojourn_seconds": rounded(measures.mean_seconds_since(measures.arrived)),
        "mean_belt_seconds": rounded(measures.mean_seconds_since(measures.entered)),
        "events": measures.events,
        "gridlock": measures.gridlock,
        **{table: as_json(rows) for table, rows in frames.items()},
        "elements": {key: rounded(value) for key, value in measures.added.items()},
        "warnings": warnings,
    }
    busiest = max(
        watched, key=lambda each: (_accumulated(network, measures, each), measures.segments[each].left)
    )
    sentences, plots = _finding(network, measures), plot_network(network, measures, busiest)
    shown = {table.title(): rows.reset_index(names=table[:-1]) for table, rows in frames.items()}
    page = write_page(
        job.out / "conveyor.html",
        f"Conveyor {network.name}, {method}",
        sentences,
        not measures.gridlock,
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


def _accumulated(network: Network, measures: Measures, segment: str) -> float:
    return measures.segments[segment].mean_accumulation_m / network.segments[segment].length


def _finding(network: Network, measures: Measures) -> list[str]:
    arrived, left = measures.arrived.amounts[-1], measures.left.amounts[-1]
    on_belts = sum(each.content for each in measures.segments.values())
    sentences = [
        f"Conveyor {network.name} delivered {left:,.0f} of {arrived:,.0f} items "
        f"in {measures.seconds:,.0f} s.",
        f"At the end, {on_belts:,.0f} are on its belts "
        f"and {max(arrived - left - on_belts, 0):,.0f} wait at sources or in buffers.",
    ]
    if measures.gridlock:
        sentences.insert(0, f"Conveyor {network.name} is in gridlock on {first_few(measures.gridlock)}.")
    if (sojourn := measures.mean_seconds_since(measures.arrived)) is not None:
        sentences.append(f"An item took {sojourn:,.0f} s on average.")
    fullest = max(network.segments, key=lambda each: _accumulated(network, measures, each))
    if (share := _accumulated(network, measures, fullest)) >= 0.005:
        sentences.append(f"Segment {fullest} accumulates most: {share:.0%} of its length on average.")
    return sentences
