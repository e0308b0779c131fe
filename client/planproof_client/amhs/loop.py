"""One loop's layout, and the traffic that its flows put on each stretch."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from planproof_client.plant.clock import Floats, Ints
from planproof_schema.columns import Tables


@dataclass(frozen=True, eq=False)
class Loop:
    """Machine i has the drop-off station 2i and then the pick-up station 2i + 1. Times are seconds."""

    name: str
    vehicles: int
    load_seconds: float
    unload_seconds: float
    clearance_seconds: float
    machines: tuple[str, ...]
    travel: Floats
    """By station: from the one before."""
    slots: Ints
    """By station."""
    flows: Floats
    """Moves a second, from machine to machine."""
    mode: str = "detailed"

    def with_vehicles(self, vehicles: int) -> "Loop":
        return replace(self, vehicles=vehicles)

    def with_flows(self, flows: Floats) -> "Loop":
        return replace(self, flows=flows)

    @cached_property
    def handling(self) -> Floats:
        """By station: how long a vehicle stands if it stops there."""
        return np.tile([self.unload_seconds, self.load_seconds], len(self.machines))

    @cached_property
    def stops(self) -> Floats:
        """By station: stops a second. These are the paper's Λ and λ in turn."""
        return np.column_stack([self.flows.sum(axis=0), self.flows.sum(axis=1)]).ravel()

    @cached_property
    def loaded(self) -> Floats:
        """By station: loaded vehicles that reach it in a second."""
        # Lots for a machine at or before their origin cross from the last machine to the first.
        crossing = np.tril(self.flows).sum()
        change = self.stops * np.tile([-1, 1], len(self.machines))
        return np.maximum(crossing + np.cumsum(change) - change, 0)

    @cached_property
    def still_on_board(self) -> Floats:
        """The chance that a lot from the column's machine is on board at the row's pick-up station."""
        size = len(self.machines)
        hops = (np.arange(size) - np.arange(size)[:, None] - 1) % size
        by_hops = np.take_along_axis(self.flows, np.argsort(hops, axis=1), axis=1)
        going_further = 1 - np.cumsum(by_hops, axis=1) / np.maximum(self.stops[1::2, None], 1e-300)
        return np.take_along_axis(going_further, hops, axis=1).T

    def between(self, by_station: Floats) -> Floats:
        """From machine to machine: the sum over the stations after the pick-up, the drop-off included."""
        total = np.cumsum(by_station)
        apart = total[None, 0::2] - total[1::2, None]
        return apart + total[-1] * np.tri(len(self.machines))


def loop_of(tables: Tables, name: str) -> Loop:
    (row,) = tables["amhs_loops"][tables["amhs_loops"]["loop"] == name].to_dict("records")
    ports, flows = (tables[each][tables[each]["loop"] == name] for each in ("amhs_ports", "amhs_flows"))
    ports = ports.sort_values("position")
    place = {machine: place for place, machine in enumerate(ports["machine"])}
    rates = np.zeros((len(place), len(place)))
    for origin, target, moves in sorted(
        flows[["from_machine", "to_machine", "moves_per_hour"]].to_numpy().tolist()
    ):
        rates[place[origin], place[target]] += moves / 3600
    return Loop(
        name=name,
        vehicles=row["vehicles"],
        load_seconds=row["load_seconds"],
        unload_seconds=row["unload_seconds"],
        clearance_seconds=row["clearance_seconds"],
        machines=tuple(place),
        travel=ports[["drop_travel_seconds", "pick_travel_seconds"]].to_numpy().ravel(),
        slots=ports[["drop_slots", "pick_slots"]].to_numpy(np.int64).ravel(),
        flows=rates,
        mode=row["mode"],
    )
