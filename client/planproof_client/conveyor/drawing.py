"""Places for the nodes of a network, since its tables hold none."""

from collections import defaultdict

import numpy as np

from planproof_client.conveyor.network import Network


def lay_out(network: Network) -> dict[str, tuple[int, float]]:
    """Columns by the longest way from a source that goes round no loop, and rows near a node's feeders."""
    finished: dict[str, None] = {}
    seen = set()
    for start in sorted(network.nodes.values(), key=lambda node: node.kind != "source"):
        stack = [(start.name, False)]
        while stack:
            name, is_done = stack.pop()
            if is_done:
                finished[name] = None
            elif name not in seen:
                seen.add(name)
                stack += [(name, True), *((each.target, False) for each in network.nodes[name].outputs)]
    column: dict[str, int] = {}
    for name in reversed(finished):
        column[name] = max(
            (column.get(each.origin, -1) + 1 for each in network.nodes[name].inputs), default=0
        )

    places: dict[str, tuple[int, float]] = {}
    by_column = defaultdict(list)
    for name, node in sorted(
        network.nodes.items(), key=lambda item: [each.target for each in item[1].outputs]
    ):
        by_column[column[name]].append(node)
    for place, nodes in sorted(by_column.items()):
        feeders = {
            node: [places[each.origin][1] for each in node.inputs if each.origin in places] for node in nodes
        }
        wanted = {
            node: float(np.mean(rows or [0])) + 2.0 * (node.kind == "sink" and len(nodes) > 1)
            for node, rows in feeders.items()
        }
        row = -np.inf
        for node in sorted(nodes, key=wanted.__getitem__):
            places[node.name] = place, (row := max(wanted[node], row + 1))
    return places
