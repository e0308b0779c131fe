"""Cost against missed dates, for every run of a search."""

import pandas as pd
from matplotlib.ticker import MaxNLocator

from planproof.outputs.plots.figures import BLUE, ORANGE, QUIET, Plot, drawing


def plot_front(trials: pd.DataFrame, front: pd.DataFrame, best_trial: int) -> list[Plot]:
    plots: list[Plot] = []
    best, widest = front[front["trial"] == best_trial], max(2 * front["cost"].max(), 1)
    shown = trials[(trials["cost"] <= widest) & (trials["missed"] <= 1.3 * front["missed"].max())]
    note = "Each dot is a simulated run."
    if outside := len(trials) - len(shown):
        note += f" Left out as far dearer or worse: {outside:,}."
    with drawing(plots, "Cost against missed dates", note, 3.6) as figure:
        axes = figure.subplots()
        axes.scatter(shown["cost"], shown["missed"], 12, QUIET, alpha=0.4, linewidths=0, label="Tried")
        axes.plot(
            front["cost"], front["missed"], "o-", color=BLUE, drawstyle="steps-post", ms=4, label="The front"
        )
        axes.scatter(best["cost"], best["missed"], 90, ORANGE, zorder=3, clip_on=False, label="Recommended")
        axes.set(xlabel="Cost", ylabel="Missed dates", ylim=(0, None), xlim=(-0.01 * widest, widest))
        axes.xaxis.set_major_formatter("{x:,.0f}")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(integer=True))
        axes.grid()
        axes.legend()
    return plots
