"""A drawing of the network, a segment's density in space and time, and the cumulative curves."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.patches import FancyArrowPatch

from planproof.outputs.plots.figures import BLUE, HEAT, ORANGE, PURPLE, QUIET, Plot, drawing, printable
from planproof_client.conveyor.drawing import lay_out
from planproof_client.conveyor.network import Network
from planproof_client.conveyor.performance import ConveyorPerformance

_MARKERS = {"source": ">", "sink": "s", "transfer": ".", "merge": "o", "diverge": "D", "buffer": "h"}
_MOST_NAMED = 120


def plot_network(network: Network, performance: ConveyorPerformance, segment: str) -> list[Plot]:
    plots: list[Plot] = []
    places = lay_out(network)
    rows = np.ptp([y for _, y in places.values()]) + 1
    note = "Not to scale. A dashed segment does not accumulate."
    with drawing(plots, "The network", note, min(max(0.42 * rows + 0.8, 2.4), 16)) as figure:
        _draw_network(figure, network, performance, places)
    note = "Items move upwards. An accumulation grows down from the exit."
    with drawing(plots, f"Density on {segment}", note, 3.4) as figure:
        axes, belt = figure.subplots(), network.segments[segment]
        extent = 0, performance.seconds, 0, belt.length
        image = axes.imshow(
            performance.profiles[segment].T,
            HEAT,
            Normalize(0, belt.density),
            aspect="auto",
            origin="lower",
            extent=extent,
        )
        axes.set(xlabel="Seconds", ylabel="Metres from its entrance")
        figure.colorbar(image, label="Items a metre")
    note = "The height between the outer curves is what is inside, and their distance the sojourn time."
    with drawing(plots, "Cumulative curves", note, 3.4) as figure:
        axes, times = figure.subplots(), np.linspace(0, performance.seconds, 1200)
        axes.plot(times, performance.arrived.at(times), color=ORANGE, label="arrived")
        axes.plot(times, performance.entered.at(times), ":", color=PURPLE, label="on the belts or beyond")
        axes.plot(times, performance.left.at(times), color=BLUE, label="delivered")
        axes.set(xlabel="Seconds", ylabel="Items", xlim=(0, performance.seconds), ylim=(0, None))
        axes.grid(axis="y")
        axes.legend()
    return plots


def _draw_network(
    figure: Any, network: Network, performance: ConveyorPerformance, places: dict[str, tuple[int, float]]
) -> None:
    axes, twins = figure.subplots(), Counter[object]()
    for name, segment in network.segments.items():
        start, end = places[segment.origin], places[segment.target]
        fill = performance.segments[name].mean_content / (segment.length * segment.density)
        bend = (
            0.25 * (end[0] <= start[0] or (end[0] > start[0] + 1 and end[1] == start[1]))
            + 0.15 * twins[start, end]
        )
        twins[start, end] += 1
        look: dict[str, Any] = {
            "linewidth": 2.4,
            "linestyle": "-" if segment.accumulates else (0, (2, 1)),
            "shrinkA": 6,
            "shrinkB": 6,
        }
        style: dict[str, Any] = {
            "arrowstyle": "-|>",
            "mutation_scale": 9,
            "connectionstyle": f"arc3,rad={bend}",
        }
        axes.add_patch(FancyArrowPatch(start, end, color=HEAT(0.15 + 0.85 * fill), **look, **style))
    for kind, marker in _MARKERS.items():
        if points := [places[name] for name, node in network.nodes.items() if node.kind == kind]:
            axes.scatter(
                *zip(*points, strict=True), 55, "white", marker=marker, edgecolors=QUIET, label=kind, zorder=3
            )
    for name, place in places.items() if len(places) <= _MOST_NAMED else ():
        axes.annotate(printable(name), place, (0, 7), textcoords="offset points", ha="center", fontsize=8)
    axes.margins(0.05, 0.12)
    axes.invert_yaxis()
    axes.axis("off")
    figure.legend(loc="outside lower center", ncols=len(_MARKERS))
    scale = ScalarMappable(Normalize(-15 / 0.85, 100), HEAT)
    figure.colorbar(scale, ax=axes, label="Mean content, % of what it holds", shrink=0.7).ax.set_ylim(0, 100)
