"""An order on a conveyor is its items as fluid. It has arrived when the last of them has."""

import math

from planproof_client.conveyor.compiler import Compiled
from planproof_client.conveyor.fluid import gridlock_of
from planproof_client.conveyor.net.mixes import BACKGROUND
from planproof_client.conveyor.network import networks_of
from planproof_client.plant.clock import NEVER, SECOND
from planproof_client.plant.resources import Resource
from planproof_client.shop.shop import Shop
from planproof_client.shop.trace import Move
from planproof_client.shop.transport.carrier import Carrier, OnDelivery, SteppedCarrier
from planproof_schema.wording import first_few

_LEAST_ITEMS = 0.01
_PATIENCE_SECONDS = 86_400
"""Background flow may go on for ever. An order is given up when none has moved for this long."""


def conveyor_carrier(shop: Shop, resource: Resource, on_delivery: OnDelivery) -> Carrier:
    return _Belts(shop, resource, on_delivery)


class _Belts(SteppedCarrier):
    def __init__(self, shop: Shop, resource: Resource, on_delivery: OnDelivery) -> None:
        super().__init__(shop.floor, resource, on_delivery)
        self._network = networks_of(shop.plant.tables)[resource.number]
        self._compiled = Compiled(self._network, shop.stream)
        timers = [row["delay_seconds"] or 0 for row in self._network.additions["transitions"]]
        timers += [node.slice_seconds or 0 for node in self._network.nodes.values()]
        self._patience = _PATIENCE_SECONDS + 10 * max(timers)
        self._next_look = self._progress = 0.0

    def advance(self, until: int) -> None:
        self._compiled.net.advance(until / SECOND)

    def next_step(self) -> int:
        net = self._compiled.net
        if net.now > max(self._next_look, net.last_change + self._patience):
            progress = sum(each.carried for each in net.flowing)
            if progress == self._progress and all(each.mix is BACKGROUND for each in net.flowing):
                return NEVER
            self._next_look, self._progress = net.now + self._patience, progress
        if net.next_event * SECOND >= NEVER:
            return NEVER
        step = math.ceil(net.next_event * SECOND)
        return step + (step / SECOND < net.next_event)

    def put_on(self, move: Move, items: float) -> None:
        since, net = self.own_now, self._compiled.net
        segments = [self._network.segments[name] for name in move.leg.segments]
        nodes = [
            self._network.nodes[name] for name in (segments[0].origin, *(each.target for each in segments))
        ]
        flow = min(
            *(max(node.limits.values) for node in nodes),
            *(max(each.speeds.values) * each.density for each in segments),
        )
        move.seconds_to_pass = items / flow if flow else 0
        self._next_look = net.now + self._patience
        self._compiled.send(
            move.leg.segments,
            max(items, _LEAST_ITEMS),
            lambda _: self.deliver(move, since, self.own_now),
        )

    def why_stuck(self) -> str:
        if gridlock := gridlock_of(self._compiled):
            return f"it is in gridlock on {first_few(gridlock)}"
        return "the way to its exit stays shut"
