"""The plant from above: resources where x and y put them, and the others placed along the flow."""

import math
import re
from typing import Any

import numpy as np
import pandas as pd

from planproof_client.conveyor.drawing import lay_out
from planproof_client.conveyor.network import networks_of
from planproof_schema.columns import Tables

Point = tuple[float, float]

_MOST_FLOWS = 300
_MOST_COMPARED = 1_000


def layout_of(tables: Tables, operations: pd.DataFrame) -> dict[str, Any]:
    """`operations` go along each order's route. Points are resources, stockers and conveyor nodes."""
    resources = tables["resources"].set_index("resource_number")
    standing = resources[resources["kind"].isin(["machine", "supplier"])]
    given = standing[["x", "y"]].dropna()
    floor = _Floor(dict(zip(given.index, map(tuple, given.to_numpy().tolist()), strict=True)))
    tracks = _loops(tables, floor) | _conveyors(tables, floor)
    visits = operations[operations["resource_number"].isin(standing.index)]
    _along_the_flow([each for each in standing.index if each not in floor.places], visits, floor)

    names = pd.Index(list(floor.places))
    at = dict(zip(names, range(len(names)), strict=True))
    following = (
        visits["resource_number"].shift(-1).where(visits["order_number"].shift(-1) == visits["order_number"])
    )
    flows = (
        visits[following != visits["resource_number"]]
        .groupby(["resource_number", following.rename("to")])
        .size()
    )
    return {
        "pitch": floor.pitch,
        "points": [
            {
                "name": name.rpartition("\0")[2],
                "at": [round(each, 2) for each in floor.places[name]],
                "resource": resources.index.get_loc(name) if name in standing.index else None,
                "is_given": name in given.index,
                "outline": outline(standing["geometry"].get(name)),
            }
            for name in names
        ],
        "flows": [
            [at[one], at[other], count]
            for one, other, count in flows.nlargest(_MOST_FLOWS).reset_index().to_numpy().tolist()
        ],
        "tracks": [
            {
                "resource": resources.index.get_loc(name),
                "links": [[at[one], at[other]] for one, other in links],
            }
            for name, links in tracks.items()
        ],
    }


def outline(geometry: object) -> list[Point] | None:
    """About its place. One number is a circle's diameter, two a rectangle, and more are corners."""
    numbers = (
        [float(each) for each in re.findall(r"-?\d{1,9}(?:\.\d+)?", geometry)]
        if isinstance(geometry, str)
        else []
    )
    if len(numbers) == 1:
        return _ring(numbers[0] / 2, 24)
    if len(numbers) == 2:
        return [(x * numbers[0] / 2, y * numbers[1] / 2) for x, y in ((-1, -1), (1, -1), (1, 1), (-1, 1))]
    return list(zip(numbers[::2], numbers[1::2], strict=False)) if len(numbers) >= 6 else None


class _Floor:
    def __init__(self, places: dict[str, Any]) -> None:
        self.places: dict[str, Point] = places
        points = np.unique(np.array(list(places.values())).reshape(-1, 2), axis=0)[:_MOST_COMPARED]
        distances = np.linalg.norm(points[:, None] - points, axis=2)
        np.fill_diagonal(distances, np.inf)
        self.pitch = float(np.median(distances.min(axis=1))) if len(points) > 1 else 10.0
        """The usual distance between neighbours."""

    def add_block(self, places: dict[str, Point]) -> None:
        """Below all that is there. The block's places are in pitches."""
        if new := {name: place for name, place in places.items() if name not in self.places}:
            corner = np.min(list(new.values()), axis=0)
            there = np.array(list(self.places.values()) or [(0, 0)])
            origin = np.array([there[:, 0].min(), there[:, 1].max() + 2 * self.pitch])
            for name, place in new.items():
                x, y = (origin + (place - corner) * self.pitch).tolist()
                self.places[name] = x, y


def _ring(radius: float, count: int) -> list[Point]:
    return [
        (radius * math.cos(turn), radius * math.sin(turn)) for turn in np.arange(count) * math.tau / count
    ]


def _loops(tables: Tables, floor: _Floor) -> dict[str, list[tuple[str, str]]]:
    ports = tables["amhs_ports"].sort_values("position")
    rings = {str(loop): rows["machine"].tolist() for loop, rows in ports.groupby("loop")}
    for ring in sorted(rings.values(), key=lambda each: -sum(name in floor.places for name in each)):
        known = [place for place, name in enumerate(ring) if name in floor.places]
        if len(known) < 3:
            floor.add_block(
                {
                    name: (2 * x, y)
                    for name, (x, y) in zip(ring, _ring(len(ring) / 5 + 0.5, len(ring)), strict=True)
                }
            )
            continue
        corners = np.array([floor.places[ring[at]] for at in known])
        between = np.transpose(
            [np.interp(range(len(ring)), known, each, period=len(ring)) for each in corners.T]
        )
        outwards = between - corners.mean(axis=0)
        places = between + floor.pitch * outwards / np.linalg.norm(outwards, axis=1, keepdims=True).clip(1e-9)
        floor.places = {
            name: (x, y) for name, (x, y) in zip(ring, places.tolist(), strict=True)
        } | floor.places
    return {loop: list(zip(ring, ring[1:] + ring[:1], strict=True)) for loop, ring in rings.items()}


def _conveyors(tables: Tables, floor: _Floor) -> dict[str, list[tuple[str, str]]]:
    tracks, nodes = {}, tables["conveyor_nodes"]
    for name, network in networks_of(tables).items() if len(nodes) else ():
        own = nodes[nodes["conveyor"] == name]
        point = dict(zip(own["node"], own["machine"].fillna(f"{name}\0" + own["node"]), strict=True))
        floor.add_block({point[node]: (2 * x, y) for node, (x, y) in lay_out(network).items()})
        tracks[name] = [(point[each.origin], point[each.target]) for each in network.segments.values()]
    return tracks


def _along_the_flow(names: list[str], visits: pd.DataFrame, floor: _Floor) -> None:
    """In columns, by how far along their routes orders are when they come."""
    step = visits.groupby("order_number").cumcount().groupby(visits["resource_number"]).mean().reindex(names)
    height = math.ceil(math.sqrt(len(names) / 2))
    ranked = step.sort_values(kind="stable").index
    floor.add_block({name: (2 * (place // height), place % height) for place, name in enumerate(ranked)})
