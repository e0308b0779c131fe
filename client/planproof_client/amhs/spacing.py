"""How the vehicles are spread over the loop, and how long a lot therefore waits for an empty one."""

from typing import NamedTuple

import numpy as np

from planproof_client.amhs.loop import Loop
from planproof_client.plant.clock import Floats


class Spacing(NamedTuple):
    """Seconds."""

    lap: float
    longest: float
    """The mean headway of the vehicle that leads."""
    headway: float
    """That of each of the others."""


def least_headways(loop: Loop, share: Floats) -> Floats:
    """By machine: how often its stations can pass a vehicle on, if this share of them stops at each."""
    at_port = share * loop.handling + loop.clearance_seconds
    return np.maximum((loop.travel + at_port) / loop.slots, at_port).reshape(-1, 2).max(axis=1)


def waits_for_a_vehicle(loop: Loop, spacing: Spacing) -> Floats:
    """By machine. Each vehicle is a turn at a server, and lots that are on board already have priority."""
    vehicles, mean = loop.vehicles, spacing.lap / loop.vehicles
    share, handling = np.minimum(loop.stops * mean, 1), loop.load_seconds + loop.unload_seconds
    # A gap beyond the least headway grows and shrinks by whole stops, so it is geometric.
    gap = max(spacing.headway - least_headways(loop, share).max(), 0)
    variance = (
        gap * (gap + handling / 2) * (vehicles - 1) / (vehicles + 1) + share @ loop.handling**2 / vehicles**2
    )
    until_next = (spacing.longest**2 + (vehicles - 1) * spacing.headway**2 + vehicles * variance) / (
        2 * spacing.lap
    )

    requests = loop.stops[1::2]
    passing = loop.loaded[1::2] * mean
    room = np.maximum((1 - passing) * (1 - passing - requests * mean), 1e-6)
    # A vehicle that takes a lot comes round later, by its handling.
    return (until_next + mean / 2 * (1 / room - 1)) / (1 - requests * handling / vehicles)
