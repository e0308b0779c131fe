"""Compiles a network to a net. Segment S becomes a batch place between the transitions `S.in` and `S.out`."""

from collections.abc import Callable
from typing import Any

from planproof_client.conveyor import building_blocks as blocks
from planproof_client.conveyor.net.belts import Belt, Sensor
from planproof_client.conveyor.net.graph import BatchTransition, Transition
from planproof_client.conveyor.net.mixes import Consignment
from planproof_client.conveyor.net.net import Net
from planproof_client.conveyor.net.places import ContinuousPlace, DiscretePlace
from planproof_client.conveyor.net.sensors import AccumulationSensor, DetectionSensor, EmptySensor
from planproof_client.conveyor.net.steps import Curve, Steps
from planproof_client.conveyor.net.transitions import DiscreteTransition
from planproof_client.conveyor.network import Network, Node, Row, Segment, or_unlimited

_USUAL_HYSTERESIS = 0.05


class Compiled:
    """The net, and where each node and segment went."""

    def __init__(self, network: Network, seed: object, *, has_curves: bool = False) -> None:
        self.network, self._seed = network, seed
        self.transitions: list[Transition] = []
        self.belts = {name: self._belt(segment) for name, segment in network.segments.items()}
        self.places: dict[str, ContinuousPlace] = {}
        self.gates: dict[str, BatchTransition] = {}
        """By node: the transition that has its maximum flow."""
        self._put_on: dict[str, ContinuousPlace] = {}
        self._taken_off: dict[str, BatchTransition] = {}
        for node in network.nodes.values():
            self._add_node(node)
        self.added = self._add_custom_elements()

        self.arrived, self.entered, self.left = Curve(), Curve(), Curve()
        if has_curves:
            self._attach_curves()
        self.net = Net(network.name, self.transitions, *((self.arrived, self.left) if has_curves else ()))

    def send(self, segments: tuple[str, ...], items: float, on_arrival: Callable[[float], None]) -> None:
        """Put an order's items at the start of these segments. The net must have been advanced."""
        first, last = self.network.segments[segments[0]], self.network.segments[segments[-1]]
        way = {self._taken_off[last.target], *(self.belts[name].inputs[0] for name in segments)}
        self.net.put(self._put_on[first.origin], items, {Consignment(way, items, items, on_arrival): 1.0})

    def _flow(self, name: str, limits: Steps | None = None) -> BatchTransition:
        self.transitions.append(transition := BatchTransition(name, limits))
        return transition

    def _belt(self, segment: Segment) -> Belt:
        belt = Belt(segment.name, segment.length, segment.speeds, segment.density, segment.accumulates)
        origin, target = self.network.nodes[segment.origin], self.network.nodes[segment.target]
        self._flow(f"{segment.name}.in", None if origin.kind == "diverge" else origin.limits).give_to(belt)
        self._flow(f"{segment.name}.out", target.limits if target.kind == "diverge" else None).take_from(belt)
        return belt

    def _add_node(self, node: Node) -> None:
        self.places[node.name] = entrance = place = ContinuousPlace(node.name, node.capacity, node.policy)
        inputs = [self.belts[segment.name] for segment in node.inputs]
        if node.machine and node.kind in ("transfer", "buffer"):
            entrance = self._add_station(node, place)
        for belt, segment in zip(inputs, node.inputs, strict=True):
            belt.outputs[0].give_to(entrance, segment.weight)
        for segment in node.outputs:
            self.gates[node.name] = self.belts[segment.name].inputs[0]
            self.gates[node.name].take_from(place, segment.weight if len(node.outputs) > 1 else 1)
        if node.kind == "diverge":
            self.gates[node.name] = inputs[0].outputs[0]
        elif node.kind == "sink":
            self.gates[node.name] = self._taken_off[node.name] = self._flow(f"{node.name}.take", node.limits)
            self.gates[node.name].take_from(place)
        elif node.kind == "source":
            self._put_on[node.name] = place
            self._add_arrivals(node, place)

        held: list[DiscretePlace] = []
        if node.priority_level and len(inputs) > 1:
            override, held = blocks.accumulation_override(inputs, node.priority_level, node.hysteresis)
            self.transitions += override
        if node.policy == "time_slice" and len(inputs) > 1:
            self.transitions += blocks.time_slices(inputs, node.slice_seconds, held)

    def _add_station(self, node: Node, place: ContinuousPlace) -> ContinuousPlace:
        """A machine beside the line: its orders are taken off before the node, and put on at it."""
        junction, waiting = ContinuousPlace(f"{node.name}.off", 0), ContinuousPlace(f"{node.name}.on")
        take_off, through, put_on = (self._flow(f"{node.name}.{each}") for each in ("take", "through", "put"))
        take_off.take_from(junction, 0)
        for transition, origin in ((through, junction), (put_on, waiting)):
            transition.take_from(origin)
            transition.give_to(place)
        self._taken_off[node.name], self._put_on[node.name] = take_off, waiting
        return junction

    def _add_arrivals(self, node: Node, place: ContinuousPlace) -> None:
        self._flow(f"{node.name}.arrive", node.arrival_rates).give_to(place)
        for row in node.arrivals:
            on, off, interval = (
                self.network.periods(self._seed, f"{node.name} {each}", row[f"{each}_seconds"], row["timing"])
                for each in ("on", "off", "interval")
            )
            if row["kind"] == "batch":
                self.transitions += blocks.batch_arrivals(place, row["batch_items"], interval)
            else:
                flow = self._flow(f"{node.name}.on_off", Steps(row["items_per_second"]))
                flow.give_to(place)
                self.transitions += blocks.on_and_off(flow, on, off)

    def _add_custom_elements(self) -> dict[str, Any]:
        rows = self.network.additions
        added: dict[str, Any] = {row["place"]: _place(row) for row in rows["places"]}
        added |= {row["sensor"]: _sensor(row, self.belts[row["segment"]]) for row in rows["sensors"]}
        for row in rows["transitions"]:
            name = row["transition"]
            if row["kind"] == "batch":
                added[name] = self._flow(name, Steps(row["max_items_per_second"]))
            else:
                delays = self.network.periods(self._seed, name, row["delay_seconds"], row["timing"])
                added[name] = DiscreteTransition(name, delays if row["kind"] == "timed" else None)
                self.transitions.append(added[name])
        elements = {each.name: each for each in self.transitions} | self.places | added
        for row in rows["arcs"]:
            _connect(elements[row["from_element"]], elements[row["to_element"]], row)
        return added

    def _attach_curves(self) -> None:
        for transition in self.transitions:
            if isinstance(transition, BatchTransition):
                transition.curves += [self.arrived] * (transition.origin is None)
                transition.curves += [self.left] * (transition.target is None)
        for name, gate in self.gates.items():
            gate.curves += [self.entered] * (self.network.nodes[name].kind == "source")
        self.arrived.record(
            0, jump=sum(each.level for each in self.added.values() if isinstance(each, ContinuousPlace))
        )


def _place(row: Row) -> DiscretePlace | ContinuousPlace:
    if row["kind"] == "discrete":
        return DiscretePlace(row["place"], row["marking"])
    place = ContinuousPlace(row["place"], or_unlimited(row["capacity"]))
    place.add(row["marking"])
    return place


def _sensor(row: Row, belt: Belt) -> Sensor:
    position = belt.length if row["position_m"] is None else row["position_m"]
    if row["kind"] == "accumulation":
        hysteresis = _USUAL_HYSTERESIS * belt.length if row["hysteresis_m"] is None else row["hysteresis_m"]
        return AccumulationSensor(row["sensor"], belt, position, max(hysteresis, 0.001))
    return (DetectionSensor if row["kind"] == "detection" else EmptySensor)(row["sensor"], belt, position)


def _connect(origin: Any, target: Any, row: Row) -> None:
    weight, inhibits = row["weight"], row["kind"] == "inhibit"
    if isinstance(origin, BatchTransition):
        origin.give_to(target, weight)
    elif isinstance(origin, DiscreteTransition):
        origin.give(target, weight)
    elif isinstance(origin, ContinuousPlace) and isinstance(target, BatchTransition) and not inhibits:
        target.take_from(origin, weight)
    else:
        target.require(origin, weight, inhibits=inhibits)
