"""From a run's network to the quick model, node for node."""

from collections.abc import Sequence
from itertools import compress

import numpy as np
import pandas as pd

from planproof_client.experiments.search.network import JOB, Network
from planproof_client.experiments.search.optimiser.hours import hours_of
from planproof_client.experiments.search.optimiser.model import Changeovers, Model, Options, links
from planproof_client.plant import Plant
from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import DAY, Flags, Ints, to_ticks
from planproof_client.plant.lookup import NONE, join, positions


def can_be_sequenced(plant: Plant) -> list[int]:
    """The machines with work that have the same units all the time, and no batches or queue limit."""
    jobs = plant.jobs
    candidates = np.setdiff1d(jobs.resource, jobs.resource[jobs.batch_size > 0]).tolist()
    return [
        each.index
        for each in (plant.resources[index] for index in candidates)
        if each.kind == "machine" and each.capacity and each.queue_limit is None
        if len(each.tiers) == 1 and not each.extra_units
    ]


def model_of(network: Network, resources: Sequence[int], is_pinned: Flags) -> Model:
    """A pinned node keeps its resource, and starts no sooner than it did."""
    plant, size = network.trace.plant, len(network)
    capacity = _capacities(plant, resources)
    node, job = _ways(network, capacity > 0, is_pinned)
    units = _of_jobs(capacity[plant.jobs.resource], job, 0)
    first_units = np.where(capacity, np.cumsum(capacity) - capacity, NONE)
    first_unit = _of_jobs(first_units[plant.jobs.resource], job, NONE)
    calendars, calendar = _calendars(plant, job)
    family = np.where(units, _of_jobs(plant.jobs.family, job, NONE), NONE)
    first_option = np.searchsorted(node, np.arange(size + 1))
    taken = first_option[:-1]

    since = np.where(units[taken], network.started, network.arrived)
    length, overhang = _observed(calendars, calendar[taken], since, network.finished)
    setup, run = _setup_and_run(network, job, family, taken, length)
    changeovers, ranges = _changeovers(plant, job, family)
    before, after, lag = network.edges
    lag = lag + overhang[before]
    return Model(
        earliest=np.where(is_pinned, since, network.earliest),
        due=network.due,
        first_option=taken,
        end_of_options=first_option[1:],
        before=links(size, after, before, lag),
        after=links(size, before, after, lag),
        options=Options(job, first_unit, units, calendar, setup, run, family, *ranges),
        changeovers=changeovers,
        hours=hours_of(calendars, horizon=4 * int(network.finished.max(initial=0)) + 100 * DAY),
        units=int(capacity.sum()),
    )


def _capacities(plant: Plant, critical: Sequence[int]) -> Ints:
    """By resource: the units that its jobs could use, or 0 if it is not critical."""
    capacity = np.zeros(len(plant.resources), np.int64)
    capacity[list(critical)] = [plant.resources[each].capacity or 0 for each in critical]
    return np.minimum(capacity, np.bincount(plant.jobs.resource, minlength=len(capacity)))


def _of_jobs(column: Ints, job: Ints, blank: int) -> Ints:
    return np.append(column, blank)[job]


def _ways(network: Network, is_sequenced: Flags, is_pinned: Flags) -> tuple[Ints, Ints]:
    """The node and the job of each option. A job moves only between critical resources, and only whole."""
    jobs = network.trace.plant.jobs
    taken = np.where(network.kind == JOB, network.source, NONE)
    is_critical = np.append(is_sequenced[jobs.resource], False)
    can_move = is_critical & np.append((jobs.part == 0) & ~jobs.is_repeat, False)
    free = np.flatnonzero(can_move[taken] & ~is_pinned)
    at, other = join(jobs.primary[taken[free]], jobs.primary)
    is_alternative = is_critical[other] & (other != taken[free[at]])
    node = np.r_[np.arange(len(taken)), free[at[is_alternative]]]
    ranked = np.argsort(node, kind="stable")
    return node[ranked], np.r_[taken, other[is_alternative]][ranked]


def _calendars(plant: Plant, job: Ints) -> tuple[list[Calendar], Ints]:
    """Those that are not round the clock, and which of them each option keeps to."""
    all_hours, of_jobs = plant.hours_of_jobs
    is_limited = np.array([not each.is_round_the_clock for each in all_hours], bool)
    position = np.where(is_limited, np.cumsum(is_limited) - 1, NONE)
    return list(compress(all_hours, is_limited)), _of_jobs(position[of_jobs], job, NONE)


def _observed(calendars: list[Calendar], calendar: Ints, since: Ints, until: Ints) -> tuple[Ints, Ints]:
    """The time on shift that each node took, and by how much it ended later than that explains."""
    length, overhang = until - since, np.zeros_like(until)
    for position, hours in enumerate(calendars):
        if len(at := np.flatnonzero(calendar == position)):
            worked = hours.worked_at(until[at])
            length[at] = worked - hours.worked_at(since[at])
            end = np.where(length[at] > 0, hours.time_at(worked), hours.opening_at(since[at]))
            overhang[at] = np.maximum(until[at] - end, 0)
    return length, overhang


def _setup_and_run(network: Network, job: Ints, family: Ints, taken: Ints, length: Ints) -> tuple[Ints, Ints]:
    """What the run took stays as long as it was, unless the sequence bears on its setup."""
    workload = network.trace.workload
    has_changeover = (family != NONE) & ~np.append(network.trace.plant.jobs.is_running, False)[job]
    setup = np.where(has_changeover, _of_jobs(workload.setup, job, 0), 0)
    run = _of_jobs(workload.work, job, 0) - setup
    run[taken] = np.where(has_changeover[taken], run[taken], length)
    return setup, run


def _changeovers(plant: Plant, job: Ints, family: Ints) -> tuple[Changeovers, Ints]:
    """And the range of each option in them. Options that agree in all that counts share theirs."""
    jobs, rows = plant.jobs, plant.tables["changeovers"]
    at = np.flatnonzero((family != NONE) & ~np.append(jobs.is_running, False)[job])
    keys = np.array([jobs.resource[job[at]] * len(jobs.families) + family[at], jobs.efficiency[job[at]]])
    (target, efficiency), kind = np.unique(keys, axis=1, return_inverse=True)

    resource = positions(rows["resource_number"], pd.Index([each.number for each in plant.resources]))
    from_family, to_family = (positions(rows[side], jobs.families) for side in ("from_family", "to_family"))
    is_in_use = (from_family != NONE) & (to_family != NONE)
    row_target = np.where(is_in_use, resource * len(jobs.families) + to_family, NONE)
    ranked = np.lexsort((from_family, row_target))
    owner, found = join(target.astype(np.int64), row_target[ranked])
    row = ranked[found]

    ranges = np.zeros((2, len(job)), np.int64)
    ranges[:, at] = np.searchsorted(owner, [kind.ravel(), kind.ravel() + 1])
    setup = to_ticks(rows["setup_time"].to_numpy(float)[row] / efficiency[owner])
    return Changeovers(from_family[row].astype(np.int64), setup), ranges
