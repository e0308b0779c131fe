"""A conveyor's plots: its network, a segment's density in space and time, and the cumulative curves."""

import numpy as np
from matplotlib.colors import Normalize

from planproof.outputs.plots.figures import BLUE, HEAT, ORANGE, PURPLE, Plot, drawing
from planproof.outputs.plots.network import draw_network
from planproof_client.conveyor.network import Network
from planproof_client.conveyor.performance import ConveyorPerformance


def plot_network(network: Network, performance: ConveyorPerformance, segment: str) -> list[Plot]:
    plots: list[Plot] = []
    draw_network(plots, network, performance, segment)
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
