"""The Markov chain of section 4, solved as the fixed point of its equations 1 to 6."""

from functools import cache
from typing import Any

import numpy as np
from scipy import sparse
from scipy.optimize import brentq
from scipy.sparse.linalg import splu

from planproof_client.amhs.loop import Loop
from planproof_client.amhs.performance import LoopPerformance
from planproof_client.amhs.spacing import Spacing, waits_for_a_vehicle
from planproof_client.amhs.states import State, StateChange, first_state, rough_count, steps_from
from planproof_client.plant.clock import Floats
from planproof_schema.errors import InputError

MOST_STATES = 20_000
_NEARLY = 1e-7
"""Keeps each q and r strictly between 0 and 1, and so the chain in one piece."""


def solve_chain(loop: Loop) -> LoopPerformance:
    """An overloaded loop is shown at its capacity, with all flows cut by the same share."""
    chain, busiest = Chain(loop), max(loop.loaded.max(), 1e-12)

    @cache
    def rates_at(throughput: float) -> Floats:
        # The stability condition, equation 4: the empty vehicles that come must find the requests.
        # At a drop-off, r is the share of the loaded vehicles whose lot is for it.
        may_stop = np.where(np.arange(len(loop.slots)) % 2, throughput - loop.loaded, loop.loaded)
        return chain.step_rates((loop.stops / np.maximum(may_stop, 1e-300)).clip(_NEARLY, 1 - _NEARLY))

    def throughput_at(throughput: float) -> float:
        return float((rates_at(throughput) @ chain.moving).mean())  # Equation 6.

    reserve = throughput_at(busiest) / busiest
    guess = busiest
    if reserve > 1:
        fastest = 1.001 * loop.vehicles / loop.travel.sum()
        while throughput_at(fastest) > fastest:
            fastest *= 1.5
        guess = brentq(lambda each: throughput_at(each) - each, busiest, fastest, xtol=1e-12, rtol=1e-7)
    rates, headway = rates_at(guess), 1 / throughput_at(guess)
    pick_ups = loop.stops[1::2] * min(reserve, 1)
    waits = np.full(len(pick_ups), np.nan)
    if reserve > 1:
        waits = waits_for_a_vehicle(loop, Spacing(loop.vehicles * headway, headway, headway))
    return LoopPerformance(
        is_stable=reserve > 1,
        throughput=1 / headway,
        moves=pick_ups.sum(),
        waits=waits,
        pick_ups=pick_ups,
        queuing=(rates * chain.seconds) @ chain.queued * headway,
        blocking=(rates * chain.seconds) @ chain.blocked * headway,
        blocking_probability=rates @ chain.newly_blocked * headway,
        states=len(chain.states),
        capacity=reserve * loop.flows.sum() if loop.flows.any() else None,
    )


class Chain:
    """The sparse attributes have a row for each step and a column for each station."""

    def __init__(self, loop: Loop) -> None:
        slots = loop.slots.tolist()
        if rough_count(slots, loop.vehicles) > MOST_STATES:
            raise _too_large(loop)
        self.states = [first_state(slots, loop.vehicles)]
        numbers, steps, origins = {self.states[0]: 0}, [], []
        for number, state in enumerate(self.states):  # The list grows as it is walked.
            for step in steps_from(state, slots):
                if numbers.setdefault(step.following, len(numbers)) == len(self.states):
                    self.states.append(step.following)
                steps.append(step)
                origins.append(number)
            if len(self.states) > 2 * MOST_STATES:
                raise _too_large(loop)

        def by_station(rows: list[Any]) -> Any:
            ends = np.cumsum([0, *map(len, rows)])
            stations = np.array([station for row in rows for station in row], np.int64)
            return sparse.csr_array((np.ones(len(stations)), stations, ends), (len(rows), len(slots)))

        pairs = [(self.states[origin], step) for origin, step in zip(origins, steps, strict=True)]
        self.origin, self.target = np.array(origins), np.array([numbers[step.following] for step in steps])
        self.stopping, self.passing, self.moving, self.blocked = (
            by_station([getattr(step, name) for step in steps]) for name in StateChange._fields[1:]
        )
        self.newly_blocked = by_station(
            [[at for at in step.blocked if state[at][0] not in "bk"] for state, step in pairs]
        )
        self.queued = by_station(
            [[at for at, word in enumerate(state) for _ in word[1:]] for state, _ in pairs]
        )
        self.seconds = np.array([_step_seconds(loop, state, step) for state, step in pairs])

    def step_rates(self, stop_chance: Floats) -> Floats:
        """How often each step is taken in a second: equations 1, 2 and 5."""
        chance = np.exp(self.stopping @ np.log(stop_chance) + self.passing @ np.log1p(-stop_chance))
        size = len(self.states)
        transposed = sparse.csc_array((chance, (self.target, self.origin)), (size, size))
        # A trickle from the first state stands in for equation 2, and keeps the system regular.
        system = sparse.eye_array(size, format="csc") * (1 + 1e-11) - transposed
        factors = splu(
            system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
        )
        shares = factors.solve(np.eye(1, size)[0])[self.origin] * chance
        return shares / (shares @ self.seconds)


def _step_seconds(loop: Loop, state: State, step: StateChange) -> float:
    """T_r, which the paper leaves open: the mean of what the vehicles that act in the step take.

    The longest would make every vehicle keep time with the slowest, which they do not.
    """
    seconds = [loop.handling[station] for station in step.stopping]
    for station in step.moving:
        after = (station + 1) % len(state)
        seconds.append(loop.travel[after] + loop.clearance_seconds * (len(state[after]) == loop.slots[after]))
    return float(sum(seconds) / len(seconds))


def _too_large(loop: Loop) -> InputError:
    return InputError(
        f"the Markov chain of loop {loop.name} with {loop.vehicles} vehicles "
        f"has over {MOST_STATES:,} states; "
        "use --method estimate"
    )
