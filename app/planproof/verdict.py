"""The answer in a few sentences, for the terminal and for the top of the report."""

from dataclasses import dataclass

import pandas as pd

from planproof_client.analysis import Result
from planproof_client.analysis.totals import in_words
from planproof_client.plant.clock import MINUTE
from planproof_schema.findings import count_of

_SHARE_OF_DELAY_WORTH_NAMING = 0.1


@dataclass(frozen=True)
class Verdict:
    holds: bool
    headline: str
    details: list[str]


def give_verdict(result: Result) -> Verdict:
    """With a master plan it is about the deliveries and the open orders: planned orders are only means."""
    orders, deliveries = (rows[rows["warm_up"] == "no"] for rows in (result.orders, result.deliveries))
    subjects = []
    if len(deliveries):
        names = deliveries["quantity"].map("{:g} × ".format).astype("str") + deliveries["article_number"]
        subjects.append(_Subject(deliveries.assign(name=names), "delivery", "deliveries"))
        orders = orders[orders["origin"] == "open"]
    if len(orders):
        noun = "open order" if len(deliveries) else "order"
        subjects.append(_Subject(orders.assign(name="order " + orders["order_number"]), noun, f"{noun}s"))
    if not subjects:
        return Verdict(True, "There is nothing to judge: no order or delivery falls after the warm-up.", [])

    failing = [subject for subject in subjects if len(subject.late) or len(subject.unfinished)]
    if not failing:
        headline = f"The plan holds: {' and '.join(subject.all_is_well() for subject in subjects)}."
        return Verdict(True, headline, _transport(result) + _risk(result))
    details = [*failing[0].details(), *(each.tally() for each in failing[1:]), *_bottlenecks(result)]
    return Verdict(
        False, failing[0].tally(), details + _synchronisation(result) + _transport(result) + _risk(result)
    )


class _Subject:
    """The deliveries, or the orders."""

    def __init__(self, rows: pd.DataFrame, noun: str, plural: str) -> None:
        self.rows, self.noun, self.plural = rows, noun, plural
        self.late, self.unfinished = (rows[rows["status"] == status] for status in ("late", "unfinished"))

    def all_is_well(self) -> str:
        return (
            f"its one {self.noun} is on time"
            if len(self.rows) == 1
            else f"all {len(self.rows):,} {self.plural} are on time"
        )

    def tally(self) -> str:
        faults = [
            f"{len(rows):,} {words}"
            for rows, words in ((self.late, "will be late"), (self.unfinished, "cannot finish"))
            if len(rows)
        ]
        return f"Of {count_of(len(self.rows), self.noun, self.plural)}, {' and '.join(faults)}."

    def details(self) -> list[str]:
        sentences = []
        if len(self.late):
            lateness = self.late["lateness_minutes"] * MINUTE
            worst = self.late.iloc[int(lateness.argmax())]
            lead = (
                "It is"
                if len(self.late) == 1
                else f"They are {in_words(lateness.mean())} late on average. The worst is"
            )
            sentences.append(f"{lead} {worst['name']}, {in_words(lateness.max())} late: {worst['reason']}.")
        if len(self.unfinished):
            first = self.unfinished.iloc[0]
            lead = "One that" if len(self.unfinished) > 1 else "What"
            sentences.append(f"{lead} cannot finish is {first['name']}: {first['reason']}.")
        return sentences


def _bottlenecks(result: Result) -> list[str]:
    ranked = result.resources.set_index("resource_number").loc[result.summary["bottlenecks"]]
    worth_naming = ranked["delay_minutes"] >= _SHARE_OF_DELAY_WORTH_NAMING * ranked["delay_minutes"].sum()
    named = ranked[worth_naming & (ranked["missed"] > 0)].head(3)
    # The ranking is by delay, so it looks wrong without that where the counts run the other way.
    needs_delay = not named["missed"].is_monotonic_decreasing
    sentences = []
    for place, (number, row) in enumerate(named.iterrows()):
        delay = f", and {in_words(row['delay_minutes'] * MINUTE)} of lateness in all" if needs_delay else ""
        name = f"{row['resource_name']} ({number})" if pd.notna(row["resource_name"]) else number
        sentences.append(
            f"{'Next comes' if place else 'The main bottleneck is'} {name}: "
            f"{count_of(int(row['missed']), 'missed date goes', 'missed dates go')} back to it{delay}."
        )
    return sentences


def _synchronisation(result: Result) -> list[str]:
    if (rows := result.overtakings).empty:
        return []
    return [
        f"{count_of(rows['order_number'].nunique(), 'order')} that finished early took "
        f"{rows['processing_minutes'].sum() / 60:,.1f} hours of capacity while late work waited, "
        f"most at {rows.groupby('resource_number')['processing_minutes'].sum().idxmax()}."
    ]


def _transport(result: Result) -> list[str]:
    if not (minutes := result.summary["mean_minutes_by_cause"]["transport"]):
        return []
    return [f"An order spends {in_words(minutes * MINUTE)} in transport on average."]


def _risk(result: Result) -> list[str]:
    if not (count := result.summary.get("replications")):
        return []
    mean, low, high = result.summary["risk"]["missed"].values()
    interval = "" if low is None else f" (95% interval {max(low, 0):,.1f} to {high:,.1f})"
    return [
        f"Over {count_of(count, 'replication')} with failures, times and scrap drawn, "
        f"{mean:,.1f} dates were missed on average{interval}."
    ]
