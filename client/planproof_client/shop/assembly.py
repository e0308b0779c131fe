"""Installs the features in a plain shop. The sequence matters twice: for bookings, and for routes."""

from typing import NamedTuple

from planproof_client.shop import lanes, transport
from planproof_client.shop.features import (
    alternatives,
    batches,
    branches,
    changeovers,
    contest,
    extra_units,
    failures,
    last_calls,
    maintenance,
    overlap,
    running,
    subcontracting,
    waits,
)
from planproof_client.shop.features.buffers import Buffers
from planproof_client.shop.features.helpers import Helpers
from planproof_client.shop.features.materials import Materials
from planproof_client.shop.features.minimums import Minimums
from planproof_client.shop.features.sequence import Sequences
from planproof_client.shop.features.windows import Windows
from planproof_client.shop.shop import Shop
from planproof_client.shop.trace import Move


class Installed(NamedTuple):
    """Those that have something to tell when the run is over."""

    materials: Materials
    buffers: Buffers
    moves: list[Move]


def install_features(shop: Shop) -> Installed:
    # At the machines. Each condition and amendment builds on what those before it have decided.
    changeovers.install(shop)
    helpers = Helpers(shop)
    windows = Windows(shop)
    batches.install(shop, windows.fits)
    minimums = Minimums(shop)
    maintenance.install(shop)
    buffers = Buffers(shop)
    alternatives.install(shop)
    failures.install(shop)
    windows.install_overruns()
    helpers.install_attendance()
    overlap.install(shop)
    extra_units.install(shop)
    sequences = Sequences(shop)
    lanes.install(shop)
    sequences.install_queues()

    # On the way to them. Each stands in front of those before it, so an order meets them from last to first.
    subcontracting.install(shop)
    branches.install_parts(shop)
    materials = Materials(shop)
    running.install(shop)  # It resumes jobs once the stockroom has served that instant.
    buffers.install_ends_of_rides()
    moves = transport.install(shop)
    buffers.install_gates()
    branches.install_stages(shop)
    waits.install(shop)

    last_calls.install(shop, minimums, materials, buffers)
    sequences.install_last_resort(materials)
    contest.install(shop)
    return Installed(materials, buffers, moves)
