"""The verdict's sentences on resources. Their figures are those of the report's table."""

import math
from typing import Any

import numpy as np
import pandas as pd

from planproof_client.analysis import Result
from planproof_client.analysis.obstacles import AWAITED
from planproof_client.analysis.totals import in_words
from planproof_client.analysis.waits import RIDE
from planproof_client.plant.clock import MINUTE
from planproof_schema.wording import count_of

_WAITED = {
    **{kind: words for kind, words in AWAITED.items() if "{}" not in words},
    "no_place": "for a place in its full queue",
    "behind_blocked": "behind work that its full queue blocked",
}
"""By a resource's `main_hold_up`: the words after "the late work waited"."""

_WORTH_NAMING, _STANDS_OUT = 0.1, 0.25
"""Shares of the delay."""
_LOW_LOAD = 0.7


def bottlenecks_in_words(result: Result) -> list[str]:
    rows = result.resources.set_index("resource_number")
    rows["share"] = (rows["delay_minutes"] / rows["delay_minutes"].sum()).fillna(0)
    ranked = rows.loc[result.summary["bottlenecks"]]
    if not ranked["missed"].any():
        return []
    # One at which orders are stuck leads the ranking, whatever its share.
    is_spread = 0 < rows["share"].max() == ranked["share"].iloc[0] < _STANDS_OUT
    counts = (ranked["missed"] > 0) & (
        (ranked["share"] >= _WORTH_NAMING) | is_spread | (not rows["share"].any())
    )
    counts.iloc[0] |= bool(ranked["missed"].iloc[0] or ranked["share"].iloc[0])
    named = ranked[counts].head(3)
    # The ranking is by delay, so it looks wrong without that where the counts run the other way.
    needs_delay = not named["missed"].is_monotonic_decreasing
    assumed = result.summary.get("assumptions", {})
    suppliers = assumed["likely_supplier"]["examples"] if "likely_supplier" in assumed else []
    first = "The main bottleneck is"
    if is_spread:
        spread_over = int((rows["share"] > 0).sum())
        first = (
            f"No one resource is the bottleneck: the delay is spread over {spread_over:,} of them. "
            "First comes"
        )
    sentences = []
    for place, (number, row) in enumerate(named.iterrows()):
        blame = f"{count_of(int(row['missed']), 'missed date goes', 'missed dates go')} back to it"
        if not row["missed"]:
            blame = f"{_part(row['share'])} of the delay goes back to it, though each date has a larger cause"
        elif is_spread:
            blame += f", and {_part(row['share'])} of the delay"
        elif needs_delay and row["delay_minutes"]:
            blame += f", and {in_words(row['delay_minutes'] * MINUTE)} of lateness in all"
        doubt = " But it may be a supplier, with no queue at all." * (number in suppliers)
        sentences.append(f"{'Next comes' if place else first} {_name(str(number), row)}: {blame}.{doubt}")
        sentences += [] if place else _low_load(row)
    return sentences


def synchronisation_in_words(result: Result) -> list[str]:
    if (rows := result.overtakings).empty:
        return []
    most = str(rows.groupby("resource_number")["processing_minutes"].sum().idxmax())
    return [
        f"{count_of(rows['order_number'].nunique(), 'order')} that finished early took "
        f"{rows['processing_minutes'].sum() / 60:,.1f} hours of capacity while late work waited, "
        f"most at {_name(most, result.resources.set_index('resource_number').loc[most])}."
    ]


def _low_load(row: "pd.Series[Any]") -> list[str]:
    """Why it holds work up all the same. A run of an older format knows neither the peak nor the wait."""
    if not (row["utilization"] < _LOW_LOAD and row["delay_minutes"] > 0):
        return []
    mean, peak, kind = _percent(row["utilization"]), row["peak_utilization"], row["main_hold_up"]
    lead = f"Its load is only {mean} over the whole run"
    if kind == "queue":
        peak = f"its peak load is {_percent(peak)}, and " * bool(peak >= _LOW_LOAD)
        return [f"{lead}, but work comes in waves: {peak}the late work had to queue there."]
    if kind == RIDE:
        return [f"{lead}, but rides on it were held up all the same."]
    if kind in _WAITED:
        return [f"{lead}: the late work waited mostly {_WAITED[kind]}."]
    return [f"{lead}, quiet times included."]


def _name(number: str, row: Any) -> str:
    return f"{row['resource_name']} ({number})" if pd.notna(row["resource_name"]) else number


def _percent(share: float) -> str:
    """As the report rounds it, from the three decimals that it carries."""
    whole = math.floor(100 * (share := float(np.round(share, 3))) + 0.5)
    return "under 1%" if not whole else "over 99%" if whole == 100 and share < 1 else f"{whole}%"


def _part(share: float) -> str:
    """Rounded down, so that the parts of a whole never come to more."""
    return "under 1%" if share < 0.01 else f"{math.floor(100 * share + 1e-6)}%"
