"""The rides on loops and conveyors between an order's operations."""

from collections import Counter
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from planproof_client.plant.clock import Floats
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.lookup import NONE
from planproof_schema.columns import Tables
from planproof_schema.transport_links import Leg, Links, NoWay


class Trip(NamedTuple):
    """To an operation's primary resource. Its alternatives take their work from there."""

    previous: int
    """The stage before, or `NONE` for an order that is under way at the start."""
    ways: list[tuple[Leg, ...]]
    """From that job's resource, and from each of its alternatives in turn."""


Trips = dict[int, Trip]
"""By the step that each leads to."""


def build_trips(jobs: Jobs, tables: Tables) -> Trips:
    if tables["amhs_loops"].empty and tables["conveyor_nodes"].empty:
        return {}
    links, numbers = Links(tables), tables["resources"]["resource_number"].tolist()
    resource, choices = jobs.resource.tolist(), np.bincount(jobs.primary, minlength=len(jobs)).tolist()
    target = jobs.route_resource.tolist()
    known: dict[tuple[object, ...], list[tuple[Leg, ...]]] = {}

    def ways(origins: list[int], job: int) -> list[tuple[Leg, ...]]:
        named = tuple(numbers[carrier] for carrier, _ in jobs.carriers.get(job, ()))
        if (key := (*origins, target[job], named)) not in known:
            known[key] = [()] * len(origins)
            for place, origin in enumerate(origins):
                with suppress(
                    NoWay
                ):  # Only rework, a skip, a parallel step or an order's alternative gets here.
                    known[key][place] = links.way(numbers[origin], numbers[target[job]], named)
        return known[key]

    trips = {job: Trip(NONE, ways([origin], job)) for job, origin in jobs.under_way_from.items()}
    stages, steps = np.flatnonzero(jobs.is_stage), np.flatnonzero(jobs.is_step)
    before = np.full(len(jobs) + 1, NONE)  # The last is for no next stage.
    before[jobs.following[stages]] = stages
    for previous, job in zip(before[jobs.stage[steps]].tolist(), steps.tolist(), strict=True):
        if previous != NONE and any(found := ways(resource[previous : previous + choices[previous]], job)):
            trips[job] = Trip(previous, found)
    return trips


def count_rides(trips: Trips, carrier: str, machines: tuple[str, ...]) -> Floats:
    """From machine to machine, if every operation goes to its primary resource."""
    counts = np.zeros((len(machines), len(machines)))
    for legs, count in Counter(trip.ways[0] for trip in trips.values()).items():
        for leg in legs:
            if leg.carrier == carrier:
                counts[machines.index(leg.origin), machines.index(leg.target)] += count
    return counts
