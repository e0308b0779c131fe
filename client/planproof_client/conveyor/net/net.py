"""The net in motion: from one macro-event of Appendix A to the next, with no time step."""

import math
from collections.abc import Callable
from functools import partial
from graphlib import CycleError, TopologicalSorter
from heapq import heappop, heappush

from planproof_client.conveyor.net.belts import Belt
from planproof_client.conveyor.net.flows import solve
from planproof_client.conveyor.net.graph import BatchTransition, Condition, FluidPlace, Transition
from planproof_client.conveyor.net.mixes import BACKGROUND, Mix
from planproof_client.conveyor.net.places import ContinuousPlace, DiscretePlace
from planproof_client.conveyor.net.steps import Curve
from planproof_client.conveyor.net.transitions import DiscreteTransition
from planproof_schema.errors import InputError

_MOST_STEPS_IN_A_SECOND = 20_000


class Net:
    """Events 2 to 7 are those of fluid places, each of which knows when its next one is."""

    def __init__(
        self,
        name: str,
        transitions: list[Transition],
        arrived: Curve | None = None,
        left: Curve | None = None,
    ) -> None:
        """Of two immediate transitions, the first listed fires. Curves count what firings add and take."""
        self.name, self.now, self.events = name, 0.0, 0
        self.flowing = [each for each in transitions if isinstance(each, BatchTransition)]
        self._arrived, self._left = arrived, left
        self._turn = {transition: turn for turn, transition in enumerate(transitions)}
        self._heap: list[tuple[float, int, FluidPlace | DiscreteTransition | Callable[[], None]]] = []
        self._serial = 0
        self._second, self._steps_in_it = 0.0, 0
        self._touched: dict[FluidPlace, None] = {}
        self._to_solve = dict.fromkeys(self.flowing)
        self._to_test = {each for each in transitions if isinstance(each, DiscreteTransition)}
        self._rank()
        for transition in self.flowing:
            for time in transition.limits.times[1:]:
                self._at(time, partial(self._change_limit, transition))
            if isinstance(belt := transition.target, Belt):
                for time in belt.speeds.times[1:]:
                    self._at(time, partial(self._change_speed, belt))
        self.last_change = max((time for time, _, _ in self._heap), default=0.0)
        """When the last given speed or maximum flow changes."""
        self._settle()

    @property
    def next_event(self) -> float:
        heap = self._heap
        while heap and not callable(subject := heap[0][2]) and subject.event != heap[0][1]:
            heappop(heap)
        return heap[0][0] if heap else math.inf

    def advance(self, until: float) -> None:
        """Let every event happen up to and including this time."""
        while (time := self.next_event) <= until:
            self.now = time
            while self.next_event == time:
                subject = heappop(self._heap)[2]
                self.events += 1
                if isinstance(subject, FluidPlace):
                    self._touch(subject)
                elif isinstance(subject, DiscreteTransition):
                    subject.event = 0
                    self._to_test.add(subject)
                    if self._is_enabled(subject):
                        self._fire(subject)
                else:
                    subject()
            self._settle()
        self.now = max(self.now, until)

    def put(self, place: ContinuousPlace, amount: float, mix: Mix = BACKGROUND) -> None:
        self._touch(place)
        place.add(amount, mix)
        self._settle()

    def bring_up_to_date(self, places: list[FluidPlace]) -> None:
        """So that their state can be read."""
        for place in places:
            self._touch(place)
        self._settle()

    def _at(self, time: float, subject: FluidPlace | DiscreteTransition | Callable[[], None]) -> int:
        self._serial += 1
        if time < math.inf:
            heappush(self._heap, (time, self._serial, subject))
        return self._serial

    def _change_limit(self, transition: BatchTransition) -> None:
        transition.limit = transition.limits.at(self.now)
        self._to_solve[transition] = None

    def _change_speed(self, belt: Belt) -> None:
        self._touch(belt)
        belt.speed = belt.speeds.at(self.now)

    def _touch(self, place: FluidPlace) -> None:
        place.advance(self.now)
        self._touched[place] = None

    def _settle(self) -> None:
        while self._touched or self._to_solve or self._to_test:
            self._count_step()
            if self._touched or self._to_solve:
                self._solve()
            self._test()

    def _solve(self) -> None:
        """The flows of the touched places, and of all that they are coupled to."""
        now, places, transitions = self.now, self._touched, self._to_solve
        self._touched, self._to_solve = {}, {}
        coupling = [place for place in places if place.couples]
        for place in places:
            transitions.update(dict.fromkeys((*place.inputs, *place.outputs)))
        unexplored = list(transitions)
        for transition in unexplored:  # The list grows as it is walked.
            for neighbour in (transition.origin, transition.target):
                if neighbour is not None and neighbour not in places:
                    places[neighbour] = None
                    has_changed = neighbour.advance(now)
                    if neighbour.couples:
                        coupling.append(neighbour)
                    if neighbour.couples or has_changed:
                        new = [
                            each
                            for each in (*neighbour.inputs, *neighbour.outputs)
                            if each not in transitions
                        ]
                        unexplored += new
                        transitions.update(dict.fromkeys(new))
        solve(now, transitions, coupling)
        for place in places:
            wait = place.settle()
            place.event = self._at(max(now + wait, math.nextafter(now, math.inf)) if wait else now, place)
            for condition in place.changed_conditions():
                self._alert(condition)

    def _alert(self, condition: Condition) -> None:
        for watcher in condition.watchers:
            if isinstance(watcher, DiscreteTransition):
                self._to_test.add(watcher)
            elif isinstance(watcher, BatchTransition) and watcher.was_enabled != self._is_enabled(watcher):
                self._to_solve[watcher] = None

    def _test(self) -> None:
        """Immediate transitions fire one at a time. Timed ones then see only the marking that lasts."""
        timed = set()
        while self._to_test:
            transition = min(self._to_test, key=self._turn.__getitem__)
            if transition.delays is None and self._is_enabled(transition):
                self._count_step()
                self.events += 1
                self._fire(transition)
            else:
                self._to_test.remove(transition)
                timed.add(transition)
        for transition in sorted(timed, key=self._turn.__getitem__):
            if transition.delays is None or not self._is_enabled(transition):
                transition.event = 0
            elif not transition.event:
                transition.event = self._at(self.now + next(transition.delays), transition)

    def _is_enabled(self, transition: Transition) -> bool:
        tested = [arc.origin for arc in transition.arcs]
        if isinstance(transition, DiscreteTransition):
            tested += [place for place, _ in transition.gives]
        for place in tested:
            if isinstance(place, ContinuousPlace) and place.time < self.now:
                self._touch(place)
        return transition.is_enabled()

    def _fire(self, transition: DiscreteTransition) -> None:
        """Table B-2. An inhibit arc and a sensor arc take nothing."""
        transition.firings += 1
        taken = [(origin, -weight) for origin, weight, inhibits in transition.arcs if not inhibits]
        for place, change in (*taken, *transition.gives):
            if isinstance(place, DiscretePlace):
                place.tokens += change
            elif isinstance(place, ContinuousPlace):
                self._touch(place)
                (place.add if change > 0 else place.take)(abs(change))
                if curve := self._arrived if change > 0 else self._left:
                    curve.record(self.now, jump=abs(change))
            self._alert(place)

    def _count_step(self) -> None:
        if self.now > self._second + 1:
            self._second, self._steps_in_it = self.now, 0
        self._steps_in_it += 1
        if self._steps_in_it > _MOST_STEPS_IN_A_SECOND + 100 * len(self._turn):
            busiest = max(
                (each for each in self._turn if isinstance(each, DiscreteTransition)),
                key=lambda each: each.firings,
                default=None,
            )
            raise InputError(
                f"conveyor {self.name} switches without end at second {self.now:.6g}"
                + (f", most often by {busiest.name}; give it a delay or some hysteresis" if busiest else "")
            )

    def _rank(self) -> None:
        feeders = {
            each: each.origin.inputs if isinstance(each.origin, ContinuousPlace) else []
            for each in self.flowing
        }
        try:
            for rank, transition in enumerate(TopologicalSorter(feeders).static_order()):
                transition.rank = rank
        except CycleError as error:
            path = " → ".join(each.name for each in error.args[1])
            raise InputError(
                f"conveyor {self.name} has fluid going round in no time, {path}; put a segment in"
            ) from None
