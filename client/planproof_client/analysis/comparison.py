"""What changed between two runs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from planproof_client.analysis.following import commitments, counterparts, moved_by_scenario
from planproof_client.analysis.intervals import mean_interval
from planproof_client.analysis.sales_names import for_customer, line_names
from planproof_client.analysis.totals import in_words
from planproof_client.plant.clock import MINUTE
from planproof_schema.columns import Tables
from planproof_schema.wording import count_of, first_few

COMPARED_TABLES = ("orders", "deliveries", "resources", "replications")
CHANGES = ("newly_late", "new_and_late", "recovered", "later", "less_late", "gone")

_FIGURES = (
    "missed",
    "total_lateness_minutes",
    "orders",
    "late",
    "unfinished",
    "mean_lead_time_minutes",
    "cost",
)
_SIDES = ("_before", "_after")


@dataclass(frozen=True)
class Outcome:
    """As much of a run as a comparison needs."""

    summary: Mapping[str, Any]
    tables: Tables


@dataclass(frozen=True)
class Comparison:
    figures: pd.DataFrame
    """By headline figure: before, after, difference, and the paired difference over the replications."""
    changes: pd.DataFrame
    """The deliveries and open orders that fare differently, the newly late first."""
    resources: pd.DataFrame
    """Both runs' resources side by side."""
    sentences: list[str]


def compare_runs(before: Outcome, after: Outcome) -> Comparison:
    figures, changes = _figures(before, after), _changes(before, after)
    resources = _resources(before.tables["resources"], after.tables["resources"])
    return Comparison(figures, changes, resources, _sentences(before, after, figures, changes, resources))


def _changes(before: Outcome, after: Outcome) -> pd.DataFrame:
    old, new = commitments(before.tables), commitments(after.tables)
    kept = counterparts(old, new, moved_by_scenario(before.summary, after.summary))
    old.index = pd.Index(kept.reindex(old.index).fillna(-1 - old.index.to_series()), dtype=np.int64)
    both, outcome = pd.concat([new, old[old.index < 0]]), ["status", "lateness_minutes"]
    rows = both[["kind", "number", "article_number", "quantity", "due", "reason"]]
    rows = rows.join(old[outcome].add_suffix(_SIDES[0])).join(new[outcome].add_suffix(_SIDES[1]))
    rows = rows.join(both[["sales_order", "line", "customer"]])
    was, now = (_lateness(rows[f"status{side}"], rows[f"lateness_minutes{side}"]) for side in _SIDES)
    tests = [(was == 0) & (now > 0), was.isna() & (now > 0), (was > 0) & (now == 0), now > was, now < was]
    kind = np.select([*tests, (was > 0) & now.isna()], range(len(CHANGES)), len(CHANGES))
    ranked = np.lexsort((-np.fmax(was.to_numpy(), now.to_numpy()), kind))[: (kind < len(CHANGES)).sum()]
    rows = rows.iloc[ranked].reset_index(drop=True)
    rows.insert(0, "change", pd.Series(np.array(CHANGES)[kind[ranked]], dtype="str"))
    return rows


def _lateness(status: "pd.Series[str]", minutes: "pd.Series[float]") -> "pd.Series[float]":
    """One that was due as the plan starts is late by less than the results show."""
    return minutes.mask(status == "unfinished", np.inf).mask((status == "late") & (minutes == 0), 1e-7)


def _figures(before: Outcome, after: Outcome) -> pd.DataFrame:
    sides = {
        name: [*map(run.summary.get, _FIGURES), run.summary.get("scenario_cost", 0)]
        for name, run in (("before", before), ("after", after))
    }
    rows = pd.DataFrame(sides, pd.Index([*_FIGURES, "scenario_cost"], name="figure"), dtype=float)
    rows["difference"] = (rows["after"] - rows["before"]).round(3)
    paired = pd.DataFrame(index=rows.index, columns=["mean", "low", "high"], dtype=float)
    old, new = (run.tables["replications"].set_index("replication") for run in (before, after))
    if before.summary.get("seed") == after.summary.get("seed"):
        for name, differences in (new - old).dropna(how="all").items():
            paired.loc[str(name)] = (
                pd.Series(mean_interval(differences), dtype=float) if len(differences) else np.nan
            )
    return rows.join(paired.add_prefix("paired_")).reset_index()


def _resources(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    shown = ["resource_number", "capacity", "utilization", "missed", "delay_minutes"]
    rows = before[shown].merge(after[shown], "outer", "resource_number", suffixes=_SIDES, indicator="change")
    words = {"left_only": "gone", "right_only": "new", "both": "kept"}
    rows["change"] = rows["change"].astype("str").map(words)
    worst = rows.filter(like="delay_minutes").max(axis="columns")
    return rows.iloc[np.argsort(-worst.to_numpy(), kind="stable")].reset_index(drop=True)


def _sentences(
    before: Outcome, after: Outcome, figures: pd.DataFrame, changes: pd.DataFrame, resources: pd.DataFrame
) -> list[str]:
    was, now = (run.summary.get("missed", 0) for run in (before, after))
    counts = changes["change"].value_counts()
    words = (
        "newly late",
        "new and late",
        "recovered",
        "later than before",
        "less late",
        "late before and gone now",
    )
    told = [
        f"{counts[change]:,} {word}" for change, word in zip(CHANGES, words, strict=True) if change in counts
    ]
    trend = (
        f"stay at {now:,}" if was == now else f"go {'up' if now > was else 'down'} from {was:,} to {now:,}"
    )
    sentences = [f"Missed dates {trend}{': ' if told else ''}{', '.join(told)}."]
    if len(names := _late_for_customers(changes, after.tables["deliveries"])):
        sentences.append(f"Now late for customers: {first_few(names, 3)}.")
    if bool(before.summary.get("calibration")) != bool(after.summary.get("calibration")):
        sentences.append(
            "Only one of the two runs is calibrated, so the model differs, and not just the plan."
        )
    stuck = [int((changes[f"status{side}"] == "unfinished").sum()) for side in _SIDES]
    if stuck[1] > stuck[0]:
        sentences.append(f"{stuck[1] - stuck[0]:,} more can no longer finish at all.")
    if was and now and not any(stuck) and (lateness := figures.iloc[1])["difference"]:
        old, new = (in_words(lateness[side] * MINUTE) for side in ("before", "after"))
        sentences.append(f"Their lateness adds up to {new}, against {old} before.")
    for change, what in (("new", "New resources"), ("gone", "Resources that are gone")):
        if numbers := resources.loc[resources["change"] == change, "resource_number"].tolist():
            sentences.append(f"{what}: {first_few(numbers)}.")
    firsts = [run.summary.get("bottlenecks", [])[:1] for run in (before, after)]
    if (resources.filter(like="delay_minutes").max() > 0).all() and all(firsts) and firsts[0] != firsts[1]:
        sentences.append(f"The main bottleneck moves from {firsts[0][0]} to {firsts[1][0]}.")
    return sentences + _paired(before, after, figures.iloc[0])


def _late_for_customers(changes: pd.DataFrame, deliveries: pd.DataFrame) -> "pd.Series[str]":
    """An order that serves lines of a sales order is only a means to those."""
    rows = changes[changes["change"].isin(["newly_late", "new_and_late"])]
    is_order, is_sold = rows["kind"] == "order", rows["sales_order"].notna() | rows["customer"].notna()
    is_means = is_order & rows["sales_order"].isin(deliveries["sales_order"].dropna())
    names = line_names(rows).mask(is_order, "order " + rows["number"]) + for_customer(rows)
    return names[is_sold & ~is_means].drop_duplicates()


def _paired(before: Outcome, after: Outcome, missed: "pd.Series[Any]") -> list[str]:
    pairs = min(len(run.tables["replications"]) for run in (before, after))
    if pairs < 2:
        return []
    if pd.isna(missed["paired_mean"]):
        return ["The runs have different seeds, so their risk runs cannot be paired."]
    low, high = missed["paired_low"], missed["paired_high"]
    return [
        f"Over {count_of(pairs, 'pair')} of risk runs with the same luck, missed dates change by "
        f"{missed['paired_mean']:+,.1f} (95% interval {low:+,.1f} to {high:+,.1f})"
        f"{', which may be chance' if low <= 0 <= high and low < high else ''}."
    ]
