"""The drawing of a conveyor's network, with the names of its segments and nodes."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import FancyArrowPatch

from planproof.outputs.plots.figures import BLUE, HEAT, QUIET, WIDTH, Plot, drawing, printable
from planproof_client.conveyor.drawing import lay_out
from planproof_client.conveyor.network import Network
from planproof_client.conveyor.performance import ConveyorPerformance

_MARKERS = {"source": ">", "sink": "s", "transfer": ".", "merge": "o", "diverge": "D", "buffer": "h"}
_MOST_NAMED = 400
_INCHES_FOR_A_LETTER, _LARGEST = 0.065, 120

_Places = dict[str, tuple[int, float]]


def draw_network(plots: list[Plot], network: Network, performance: ConveyorPerformance, watched: str) -> None:
    """It grows with the network, so that each name has room along its segment."""
    places = lay_out(network)
    columns, rows = np.ptp(list(places.values()), axis=0)
    fills = {
        name: performance.segments[name].mean_content / (segment.length * segment.density)
        for name, segment in network.segments.items()
    }
    named = sorted(fills, key=lambda name: (name != watched, -fills[name]))[:_MOST_NAMED]
    pitch = 0.4 + _INCHES_FOR_A_LETTER * max(len(printable(name)) for name in [*named, *places])
    size = np.clip([0.55 * rows + 1.4, pitch * columns + 2], [3.2, WIDTH], _LARGEST).tolist()
    note = (
        "Not to scale. Segments are named in blue, and nodes in black. A dashed segment does not accumulate."
    )
    note += f" Only the {_MOST_NAMED} fullest are named." * (len(named) < len(fills))
    with drawing(plots, "The network", note, *size) as figure:
        axes = figure.subplots()
        bends = _draw_segments(axes, network, places, fills)
        _draw_nodes(axes, network, places)
        axes.margins(0.4 / size[1], 0.4 / size[0])
        axes.invert_yaxis()
        axes.axis("off")
        figure.legend(loc="outside lower left", ncols=len(_MARKERS))
        scale = ScalarMappable(Normalize(-15 / 0.85, 100), HEAT)
        label = "How full on average, %"
        bar = figure.colorbar(
            scale, ax=axes, label=label, shrink=0.7, fraction=0.7 / size[1], pad=0.2 / size[1]
        )
        bar.ax.set_ylim(0, 100)
        # Where an arc runs depends on the final shape of the axes.
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        for name in named:
            segment = network.segments[name]
            _name_segment(axes, name, places[segment.origin], places[segment.target], bends[name])


def _draw_segments(axes: Any, network: Network, places: _Places, fills: dict[str, float]) -> dict[str, float]:
    """Gives how far each is bent."""
    twins, bends = Counter[object](), {}
    for name, segment in network.segments.items():
        start, end = places[segment.origin], places[segment.target]
        passes_nodes = end[0] <= start[0] or (end[0] > start[0] + 1 and end[1] == start[1])
        # A long arc is flatter, so that it stays in the picture.
        bends[name] = (0.25 * passes_nodes + 0.35 * twins[start, end]) / max(abs(end[0] - start[0]) / 4, 1)
        twins[start, end] += 1
        arrow = FancyArrowPatch(
            start,
            end,
            color=HEAT(0.15 + 0.85 * fills[name]),
            linewidth=2.4,
            linestyle="-" if segment.accumulates else (0, (2, 1)),
            shrinkA=6,
            shrinkB=6,
            arrowstyle="-|>",
            mutation_scale=9,
            connectionstyle=f"arc3,rad={bends[name]}",
            clip_on=False,
        )
        axes.add_patch(arrow)
    return bends


def _draw_nodes(axes: Any, network: Network, places: _Places) -> None:
    for kind, marker in _MARKERS.items():
        if points := [places[name] for name, node in network.nodes.items() if node.kind == kind]:
            axes.scatter(
                *zip(*points, strict=True), 55, "white", marker=marker, edgecolors=QUIET, label=kind, zorder=3
            )
    for name, place in places.items() if len(places) <= _MOST_NAMED else ():
        is_sink = network.nodes[name].kind == "sink"
        axes.annotate(
            printable(name),
            place,
            (0, -14 if is_sink else 8),
            textcoords="offset points",
            ha="center",
            fontsize=8,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 0.5, "alpha": 0.8},
        )


def _name_segment(axes: Any, name: str, start: Any, end: Any, bend: float) -> None:
    """Along its underside. Straight segments crowd at their merge, so their names keep away from it."""
    start, end = axes.transData.transform([start, end])
    across, up = end - start
    middle = start + (0.5 if bend or not up else 0.42) * (end - start) + bend / 2 * np.array([up, -across])
    angle = (np.degrees(np.arctan2(up, across)) + 90) % 180 - 90
    axes.annotate(
        printable(name),
        axes.transData.inverted().transform(middle),
        (3 * np.sin(np.radians(angle)), -3 * np.cos(np.radians(angle))),
        textcoords="offset points",
        rotation=angle,
        rotation_mode="anchor",
        ha="center",
        va="top",
        color=BLUE,
        fontsize=7.5,
        annotation_clip=False,
    )
