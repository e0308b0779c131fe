"""The answer in a few sentences, for the terminal and for the top of the report."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from planproof.outputs.bottlenecks import bottlenecks_in_words, synchronisation_in_words
from planproof.outputs.caveats import Caveats
from planproof.outputs.stakes import sold_or_forecast, stakes_in_words
from planproof.outputs.track_record import experience_in_words, likely_in_words
from planproof_client.analysis import Result
from planproof_client.analysis.sales_names import for_customer, line_names
from planproof_client.analysis.totals import in_words
from planproof_client.plant.clock import MINUTE
from planproof_schema.wording import count_of


@dataclass(frozen=True)
class Verdict:
    holds: bool
    headline: str
    details: list[str]
    caveats: Caveats
    trust: Sequence[str] = ()
    """The likely dates, and how far the past bears them out."""

    @property
    def lines(self) -> list[str]:
        return [self.headline, *self.details, *self.trust, *self.caveats.lines]


def gate_refusal(summary: Mapping[str, Any]) -> str | None:
    """Why no gate may pass or fail on this run."""
    return (
        f"the gate has nothing to judge. {' '.join(reasons)}" if (reasons := summary["no_verdict"]) else None
    )


def give_verdict(result: Result) -> Verdict:
    """It is about the deliveries and the open orders: planned orders are only means."""
    verdict, orders = _by_the_simulation(result), result.orders[result.orders["origin"] == "open"]
    start = pd.Timestamp(result.summary["plan_start"])
    dates = ["due", "likely_date", "likely_from", "likely_to"]
    commitments = pd.concat(
        [rows.loc[rows["warm_up"] == "no", dates] for rows in (orders, result.deliveries)]
    )
    verdict = replace(
        verdict, trust=[*likely_in_words(commitments, start), *experience_in_words(result.summary)]
    )
    if not result.summary["missed"] and (
        late := int((commitments["likely_date"] > commitments["due"]).sum())
    ):
        headline = f"The simulation misses no date, but {count_of(late, 'is', 'are')} likely to be missed."
        details = [*stakes_in_words(result), *verdict.details]
        return replace(verdict, holds=False, headline=headline, details=details)
    return verdict


def _by_the_simulation(result: Result) -> Verdict:
    orders, deliveries = (rows[rows["warm_up"] == "no"] for rows in (result.orders, result.deliveries))
    summary, subjects = result.summary, []
    caveats, lacks = Caveats.of(summary), summary.get("no_verdict", [])
    start = pd.Timestamp(summary["plan_start"])
    if len(deliveries):
        subjects.append(_Subject(deliveries, "delivery", "deliveries", start))
        orders = orders[orders["origin"] == "open"]
    if len(orders):
        noun = "open order" if len(deliveries) else "order"
        subjects.append(_Subject(orders, noun, f"{noun}s", start))
    if not subjects:
        return Verdict(
            True, "There is nothing to judge: no order or delivery falls after the warm-up.", [], caveats
        )

    failing = [subject for subject in subjects if len(subject.late) or len(subject.unfinished)]
    if not failing and lacks:
        return Verdict(False, "No verdict can be given.", lacks, caveats)
    if not failing:
        lead = "Provisionally," if caveats.main else "The plan holds:"
        headline = f"{lead} {' and '.join(subject.all_is_well() for subject in subjects)}."
        return Verdict(not caveats.main, headline, _transport(result) + _risk(result), caveats)
    details = [
        *failing[0].details(),
        *sold_or_forecast(deliveries),
        *failing[0].worst_sold_line(),
        *(line for each in failing[1:] for line in (each.tally(), *each.overdue_in_words())),
        *stakes_in_words(result),
        *bottlenecks_in_words(result),
        *synchronisation_in_words(result),
        *_transport(result),
        *_risk(result),
        *lacks,
    ]
    return Verdict(False, failing[0].tally(), details, caveats)


class _Subject:
    """The deliveries, or the orders."""

    def __init__(self, rows: pd.DataFrame, noun: str, plural: str, start: pd.Timestamp) -> None:
        self.rows, self.noun, self.plural = rows, noun, plural
        self.late, self.unfinished = (rows[rows["status"] == status] for status in ("late", "unfinished"))
        self._overdue = rows[(rows["due"] <= start) & (rows["status"] != "on_time")]
        self._delayed = self.late[self.late["due"] > start]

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

    def overdue_in_words(self) -> list[str]:
        if not (count := len(self._overdue)):
            return []
        missed = len(self.late) + len(self.unfinished)
        if count == missed:
            which = "It was" if count == 1 else "All of them were"
        else:
            which = f"{count:,} of them {'was' if count == 1 else 'were'}"
        return [f"{which} overdue before the plan starts, which is no resource's doing."]

    def details(self) -> list[str]:
        sentences, late = self.overdue_in_words(), self._delayed
        if len(late):
            lateness = late["lateness_minutes"] * MINUTE
            one, many = (
                ("The other late one is", f"The other {len(late):,} are")
                if sentences
                else ("It is", "They are")
            )
            worst = "The worst of those is" if sentences else "The worst is"
            lead = one if len(late) == 1 else f"{many} {in_words(lateness.mean())} late on average. {worst}"
            sentences.append(f"{lead} {self._worst_of(late)}.")
        if len(self.unfinished):
            first = self.unfinished.sort_values("sales_order", key=pd.Series.isna, kind="stable").head(1)
            lead = "One that" if len(self.unfinished) > 1 else "What"
            sentences.append(f"{lead} cannot finish is {self._name(first)}: {first['reason'].item()}.")
        return sentences

    def worst_sold_line(self) -> list[str]:
        """If the worst of all is only forecast."""
        late = self._delayed
        if self.noun != "delivery" or (sold := late[late["sales_order"].notna()]).empty:
            return []
        is_told = late["lateness_minutes"].idxmax() in sold.index
        return [] if is_told else [f"The worst sold line is {self._worst_of(sold)}."]

    def _worst_of(self, late: pd.DataFrame) -> str:
        worst = late.iloc[[int(late["lateness_minutes"].argmax())]]
        lateness = in_words(worst["lateness_minutes"].item() * MINUTE)
        return f"{self._name(worst)}, {lateness} late: {worst['reason'].item()}"

    def _name(self, row: pd.DataFrame) -> str:
        whose = for_customer(row).item()
        if self.noun != "delivery":
            return f"order {row['order_number'].item()}{whose}"
        what = f"{row['quantity'].item():,.10g} × {row['article_number'].item()}"
        if pd.notna(line := line_names(row).item()):
            return f"{line}{whose} ({what})"
        return f"a forecast of {what}" if self.rows["sales_order"].count() else what


def _transport(result: Result) -> list[str]:
    if not (minutes := result.summary["mean_minutes_by_cause"]["transport"]):
        return []
    return [f"An order spends {in_words(minutes * MINUTE)} in transport on average."]


def _risk(result: Result) -> list[str]:
    count, risk = result.summary.get("replications"), result.summary.get("risk")
    if not (count and risk):
        return []
    mean, low, high = risk["missed"].values()
    interval = "" if low is None else f" (95% interval {max(low, 0):,.1f} to {high:,.1f})"
    return [
        f"Risk: in {count_of(count, 'run')} with failures, times and scrap left to chance, "
        f"{mean:,.1f} dates were missed on average{interval}, "
        f"against {result.summary['missed']:,} in the plain run."
    ]
