"""A picture of the loop, and plots like Figures 7 and 8 of Nazzal and McGinnis."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.ticker import MaxNLocator, PercentFormatter

from planproof.outputs.plots.figures import BLUE, HEAT, ORANGE, PURPLE, QUIET, RULE, Plot, drawing, printable
from planproof_client.amhs.loop import Loop
from planproof_client.plant.clock import Floats

_LINES = {"simulate": (BLUE, "o", "-"), "markov": (PURPLE, "s", ":"), "estimate": (ORANGE, "^", "--")}


def plot_loop(loop: Loop, frames: dict[str, pd.DataFrame], recommended: int | None) -> list[Plot]:
    plots: list[Plot] = []
    note = "Vehicles run clockwise. A triangle is a drop-off station, and a circle a pick-up station."
    with drawing(plots, "Blocking by station", note, 4.2) as figure:
        _draw_loop(figure, loop, frames["stations"]["blocking_seconds"].to_numpy())
    for table, along, label, title in (
        ("fleets", "vehicles", "Vehicles", "By fleet size"),
        ("loads", "requests_per_hour", "Moves an hour", "By load, with the present fleet"),
    ):
        if table in frames:
            with drawing(plots, title, "An unstable loop has no mean wait.", 3.4) as figure:
                performance = {
                    "throughput_per_hour": "Throughput: vehicles an hour",
                    "mean_wait_seconds": "Wait for a vehicle, s",
                    "utilization": "Utilisation: time with a lot",
                }
                for axes, (column, words) in zip(
                    figure.subplots(1, 3, sharex=True), performance.items(), strict=True
                ):
                    _draw_lines(axes, frames[table], along, column)
                    if recommended and table == "fleets":
                        axes.axvline(recommended, color=QUIET, linewidth=1, label="recommended")
                    axes.set(xlabel=label, ylabel=words)
                axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
                axes.legend()
    return plots


def _draw_lines(axes: Any, rows: pd.DataFrame, along: str, column: str) -> None:
    for method, its_rows in rows.groupby("method", sort=False):
        colour, marker, dashes = _LINES[str(method)]
        values = its_rows[column].astype(float)
        axes.plot(its_rows[along], values, dashes, color=colour, marker=marker, markersize=4, label=method)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(axis="y")


def _on_track(share: Floats, outwards: float = 0) -> tuple[Floats, Floats]:
    """Points on an oval with two straights, clockwise from the start of the upper one."""
    straight = 7.0
    along = share * (2 * straight + 2 * np.pi) % (straight + np.pi)
    side = np.where(share % 1 < 0.5, 1, -1)
    angle, radius = np.maximum(along - straight, 0), 1 + outwards
    return side * (
        np.minimum(along, straight) - straight / 2 + radius * np.sin(angle)
    ), side * radius * np.cos(angle)


def _draw_loop(figure: Any, loop: Loop, blocking: Floats) -> None:
    axes = figure.subplots()
    axes.plot(*_on_track(np.linspace(0, 1, 400)), color=RULE, linewidth=5, zorder=0)
    # Halfway between to scale and evenly spaced, so that near stations stay apart.
    gaps = loop.travel / loop.travel.sum() + 1 / len(loop.travel)
    share = (np.cumsum(gaps) - gaps[0] / 2) / 2
    colours = {"cmap": HEAT, "vmin": 0, "vmax": max(blocking.max(), 0.1), "edgecolors": QUIET}
    for first, marker in enumerate("vo"):
        size = min(170, 5000 / len(share))
        dots = axes.scatter(*_on_track(share[first::2]), size, blocking[first::2], marker=marker, **colours)
    is_crowded = len(loop.machines) > 16
    for machine, x, y in zip(loop.machines, *_on_track((share[0::2] + share[1::2]) / 2, 0.2), strict=True):
        is_at_end = abs(x) > 4.1
        axes.annotate(
            printable(machine),
            (x, y),
            ha=("left" if x > 0 else "right") if is_at_end else "center",
            va="center" if is_at_end else "bottom" if y > 0 else "top",
            rotation=90 * (is_crowded and not is_at_end),
        )
    axes.set(xlim=(-5.7, 5.7), ylim=(-1.9, 1.9), aspect="equal")
    axes.axis("off")
    figure.colorbar(dots, label="Seconds blocked, for each vehicle", shrink=0.7)
