"""Cost against the objective, for every run of a search."""

import pandas as pd
from matplotlib.ticker import MaxNLocator

from planproof.outputs.plots.figures import BLUE, ORANGE, QUIET, Plot, drawing


def plot_front(
    trials: pd.DataFrame, front: pd.DataFrame, best_trial: int, objective: str, currency: str | None
) -> list[Plot]:
    plots: list[Plot] = []
    best, widest = front[front["trial"] == best_trial], max(2 * front["cost"].max(), 1)
    shown = trials[(trials["cost"] <= widest) & (trials["objective"] <= 1.3 * front["objective"].max())]
    note = "Each dot is a simulated run."
    if outside := len(trials) - len(shown):
        note += f" Left out as far dearer or worse: {outside:,}."
    with drawing(plots, f"Cost against {objective.lower()}", note, 3.6) as figure:
        axes = figure.subplots()
        axes.scatter(shown["cost"], shown["objective"], 12, QUIET, alpha=0.4, linewidths=0, label="Tried")
        axes.plot(
            front["cost"],
            front["objective"],
            "o-",
            color=BLUE,
            drawstyle="steps-post",
            ms=4,
            label="The front",
        )
        axes.scatter(
            best["cost"], best["objective"], 90, ORANGE, zorder=3, clip_on=False, label="Recommended"
        )
        axes.set(
            xlabel=f"Cost ({currency})" if currency else "Cost",
            ylabel=objective,
            ylim=(0, None),
            xlim=(-0.01 * widest, widest),
        )
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter("{x:,.10g}")
            axis.set_major_locator(MaxNLocator(integer=True))
        axes.grid()
        axes.legend()
    return plots
