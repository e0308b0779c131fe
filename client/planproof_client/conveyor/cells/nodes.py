"""Nodes that pass whole items on, by the same rules as the net's but with none of its code."""

import math

import simpy

from planproof_client.conveyor.cells.belts import EMPTY, CellBelt, EventClock
from planproof_client.conveyor.net.steps import Curve
from planproof_client.conveyor.network import Node

_PHOTO_EYE_SECONDS = 5
"""An input has something at its exit if an item is this near. Else each gap would end a time slice."""


class CellNode:
    def __init__(
        self, clock: EventClock, node: Node, belts: dict[str, CellBelt], curve: Curve | None
    ) -> None:
        self.clock, self.node, self._curve = clock, node, curve
        self.inputs, self.outputs = (
            [belts[each.name] for each in side] for side in (node.inputs, node.outputs)
        )
        for belt in self.inputs:
            belt.on_item = self.work
        for belt in self.outputs:
            belt.on_room = self.work
        self.content = self.passed = 0
        self.content_seconds = 0.0
        self._opens = self._waking = 0.0
        self._is_working = False
        self._merge = _Merge(self) if len(self.inputs) > 1 else None
        self._branches = [belt for belt in self.outputs if belt.segment.weight or len(self.outputs) == 1]

    def store(self, items: int) -> None:
        self.content += items
        self.content_seconds -= items * self.clock.env.now

    def work(self, _: simpy.Event | None = None) -> None:
        """A full loop may call it again from within, which the running call makes up for."""
        if not self._is_working:
            self._is_working = True
            while self._take_in() or self._pass_on():
                pass
            self._is_working = False

    def wake_at(self, time: float) -> None:
        if time != self._waking:
            self._waking = time
            self.clock.at(time, self.work)

    def _take_in(self) -> bool:
        if not self.inputs or self.content + 1 > self.node.capacity or not self.inputs[0].has_item:
            return False
        self.store(1)
        self.inputs[0].take()
        return True

    def _pass_on(self) -> bool:
        now, limits = self.clock.env.now, self.node.limits
        origin = None
        if not self.content:
            origin = self._merge.choose() if self._merge else next(iter(self.inputs), None)
            if origin is None or not origin.has_item:
                return False
        # Each branch is due in turn by its weight, and the item waits for that one.
        target = min(
            self._branches, key=lambda each: (each.entered + 0.5) / (each.segment.weight or 1), default=None
        )
        if target and not target.has_room:
            return False
        if (opens := limits.time_to_gather(max(now, self._opens), 0)) > now + 1e-9:
            self.wake_at(opens)
            return False
        self._opens = limits.time_to_gather(max(now, self._opens), 1)
        self.passed += 1
        if self._curve:
            self._curve.record(now, jump=1)
        if origin:
            if self._merge:
                self._merge.served(origin)
            origin.take()
        else:
            self.store(-1)
        if target:
            target.put()
        return True


class _Merge:
    def __init__(self, owner: CellNode) -> None:
        self._owner, self._node, self._inputs = owner, owner.node, owner.inputs
        self._is_urgent = dict.fromkeys(self._inputs, False)
        self._service = dict.fromkeys(self._inputs, 0.0)
        """Items passed over weight."""
        self._turn, self._turn_ends = len(self._inputs) - 1, -math.inf

    def choose(self) -> CellBelt | None:
        allowed = self._allowed()
        if self._node.policy == "time_slice":
            return self._whose_slice(allowed)
        ready = [belt for belt in allowed if belt.has_item]
        if self._node.policy == "priority":
            return min(ready, key=lambda belt: (-belt.segment.weight, self._service[belt]), default=None)
        return min(ready, key=self._service.__getitem__, default=None)

    def served(self, belt: CellBelt) -> None:
        """An input that had nothing to pass keeps no more credit than two items."""
        level = self._service[belt]
        self._service[belt] += self._step(belt)
        for other in self._inputs if self._step(belt) < math.inf else ():
            if not other.has_item:
                self._service[other] = max(self._service[other], level - 2 * self._step(other))

    def _step(self, belt: CellBelt) -> float:
        weight = 1 if self._node.policy == "priority" else belt.segment.weight
        return 1 / weight if weight else math.inf

    def _allowed(self) -> list[CellBelt]:
        if level := self._node.priority_level:
            for belt, was_urgent in self._is_urgent.items():
                share = belt.accumulation / belt.segment.length
                self._is_urgent[belt] = (
                    share > max(level - self._node.hysteresis, 0) if was_urgent else share >= level - 1e-9
                )
        return [belt for belt, is_urgent in self._is_urgent.items() if is_urgent] or self._inputs

    def _whose_slice(self, allowed: list[CellBelt]) -> CellBelt | None:
        now, inputs = self._owner.clock.env.now, self._inputs
        candidates = [belt for belt in allowed if _has_items_near(belt, now)]
        if now >= self._turn_ends - 1e-9 or inputs[self._turn] not in candidates:
            turns = ((self._turn + step) % len(inputs) for step in range(1, len(inputs) + 1))
            if (turn := next((each for each in turns if inputs[each] in candidates), None)) is None:
                self._turn_ends = -math.inf
                return None
            self._turn, self._turn_ends = turn, now + self._node.slice_seconds
            self._owner.clock.at(self._turn_ends, self._owner.work)
        return inputs[self._turn]


def _has_items_near(belt: CellBelt, now: float) -> bool:
    reach = max(round(_PHOTO_EYE_SECONDS * belt.segment.speeds.at(now) / belt.cell_length), 1)
    return belt.cells[-reach:].count(EMPTY) < min(reach, len(belt.cells))
