"""When each operation should end, so that its order and all that this supplies are on time (rule 4)."""

from collections.abc import Iterator

import numpy as np

from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import DAY, NEVER, Ints
from planproof_client.plant.links import Links
from planproof_client.plant.lookup import NONE, groups, join
from planproof_client.plant.plant import Plant
from planproof_client.plant.working_days import shifted

_ALLOWANCE = 2
"""A later operation counts with this many times its work, to leave room for its queue."""
_HORIZON = 1000 * DAY
"""Calendars are not laid out further for this."""


def operation_due_dates(plant: Plant) -> Ints:
    """By job. The same for all of a step, and `NEVER` if nothing needs its order by any date."""
    jobs, size, links = plant.jobs, len(plant.orders), plant.links
    if plant.settings.materials != "wait":
        links = Links(*(column[links.party >= size] for column in links))
    need = plant.due.copy()
    # A planned order's stop date is only a means to those of the parties that it supplies.
    need[links.supplier[plant.is_planned[links.supplier] & (need[links.party] < NEVER)]] = NEVER
    away = np.append(plant.away, np.zeros(len(plant.deliveries), np.int64))
    walk = _Backwards(plant)
    for parties, served in _users_first(links, len(need)):
        walk.through(parties[parties < size], need)
        party, job = links.party[served], links.job[served]
        wanted = np.where(job == NONE, _earlier(need[party], away[party]), walk.start[job])
        if days := plant.lead_days:
            for at in np.flatnonzero((job == NONE) & (away[party] > 0) & (abs(wanted) < _HORIZON)):
                wanted[at] = shifted(plant.clock, int(need[party[at]]), int(away[party[at]]), days.before)
        np.minimum.at(need, links.supplier[served], wanted)
    return walk.due[jobs.step]


def on_shift_until(calendar: Calendar, times: Ints) -> Ints:
    """`Calendar.worked_at`, with all hours before the plan's start and in the far future."""
    within = times.clip(0, _HORIZON)
    ticks: Ints = calendar.worked_at(within) + times - within
    return ticks


def on_shift_now(calendar: Calendar, now: int) -> int:
    """The same for one time of a run."""
    return calendar.worked(now) if now < _HORIZON else calendar.worked(_HORIZON) + now - _HORIZON


def _latest_start(calendar: Calendar, ends: Ints, work: Ints) -> Ints:
    worked = on_shift_until(calendar, ends) - work
    within = worked.clip(0, calendar.worked(int(ends.max().clip(0, _HORIZON))))
    start = np.minimum(calendar.opening_at(np.maximum(calendar.time_at(within), 0)), _HORIZON)
    return np.minimum(np.where(worked < 0, worked, start + worked - within), ends)


def _earlier(times: Ints, ticks: Ints) -> Ints:
    return np.where(times < NEVER, np.maximum(times - ticks, -NEVER), NEVER)


class _Backwards:
    """Walks routes from their ends, side by side. Rework counts only once it has begun."""

    def __init__(self, plant: Plant) -> None:
        jobs = self._jobs = plant.jobs
        self.due, self.start = np.full((2, len(jobs) + 1), NEVER)
        """By step."""
        self._stage_start = self.due.copy()
        self._next = np.where(jobs.is_repeat, jobs.following, jobs.next_of(jobs.is_stage & ~jobs.is_repeat))
        self._work = _ALLOWANCE * plant.workload.work
        self._calendars = list(dict.fromkeys(each.calendar for each in plant.resources))
        self._calendar = np.array(
            [self._calendars.index(each.calendar) for each in plant.resources], np.int64
        )
        self._primaries = np.flatnonzero(jobs.is_primary)
        self._their_orders = jobs.order[self._primaries]
        count = np.cumsum(jobs.is_stage)
        last = np.searchsorted(jobs.order, jobs.order, side="right") - 1
        self._stages_after: Ints = count[last] - count

    def through(self, orders: Ints, need: Ints) -> None:
        jobs = self._jobs
        chosen = self._primaries[join(orders, self._their_orders)[1]]
        for _, own in groups(self._stages_after[chosen]):
            at = chosen[own]
            ahead = self._next[at]
            due = _earlier(
                np.where(ahead == NONE, need[jobs.order[at]], self._stage_start[ahead]),
                jobs.wait_until_next[at],
            )
            at, due = at[due < NEVER], due[due < NEVER]
            self.due[jobs.step[at]] = due
            for calendar, its in groups(self._calendar[jobs.resource[at]]):
                start = _latest_start(self._calendars[calendar], due[its], self._work[at[its]])
                np.minimum.at(self.start, jobs.step[at[its]], start)
                np.minimum.at(self._stage_start, jobs.stage[at[its]], start)


def _users_first(links: Links, size: int) -> Iterator[tuple[Ints, Ints]]:
    """Waves of parties, each after those that it supplies, with the links that serve them.

    The orders of a circle come in one wave, and so ignore each other's needs.
    """
    is_left, open_links = np.ones(size, bool), np.arange(len(links.party))
    while is_left.any():
        is_ready = is_left.copy()
        is_ready[links.supplier[open_links]] = False
        if not is_ready.any():
            onward = np.arange(size)
            onward[links.supplier[open_links]] = links.party[open_links]
            for _ in range(size.bit_length()):
                onward = onward[onward]
            is_ready[onward[is_left]] = True
        is_left &= ~is_ready
        is_served = is_ready[links.party[open_links]]
        yield np.flatnonzero(is_ready), open_links[is_served & is_left[links.supplier[open_links]]]
        open_links = open_links[~is_served & is_left[links.supplier[open_links]]]
