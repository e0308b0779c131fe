"""What a search found, in words."""

from collections.abc import Iterator

from planproof_client.analysis.totals import in_words
from planproof_client.experiments.replications import NO_VARIATION
from planproof_client.experiments.search import Search
from planproof_client.experiments.search.conclusion import Conclusion, Confirmation
from planproof_client.experiments.search.trials import Trials
from planproof_client.plant.clock import MINUTE
from planproof_schema.wording import count_of, first_few, money

MARK = "Proposed by PlanProof"
"""Begins each scenario that the search writes."""


def sentences_of(found: Search, conclusion: Conclusion) -> list[str]:
    trials = found.trials
    if trials.first.outcome.misses.mean() <= trials.budget.max_late:
        return [
            f"There is nothing to improve: {_dates(trials.first.outcome.misses.mean(), 'is', 'are')} missed."
        ]
    currency = found.ground.plan.plant.settings.currency
    return [
        _headline(trials, currency),
        *steps_in_words(conclusion, currency),
        *_remarks(found, conclusion),
        _ending(found, conclusion),
    ]


def steps_in_words(conclusion: Conclusion, currency: str | None) -> list[str]:
    """With one step, the headline says what it brings."""
    if len(conclusion.steps) == 1:
        return [f"{conclusion.steps[0].action.words}."]
    sentences = []
    for action, _, _, saves in conclusion.steps:
        brings = f"saves {_dates(saves)}" if saves >= 0.05 else "saves no date without the other steps"
        if saves <= -0.05:
            brings = f"loses {_dates(-saves)} without the steps after it"
        price = f", for {money(round(action.cost), currency)}" * bool(action.cost)
        sentences.append(f"{action.words}. This {brings}{price}.")
    return sentences


def _headline(trials: Trials, currency: str | None) -> str:
    first, best, goal = trials.first, trials.best, trials.request.goal
    was, now = (_figure(each.outcome.misses.mean()) for each in (first, best))
    average = " on average" * bool(trials.request.streams)
    if best is first:
        outcome = "No measure that was tried helps" if trials.runs > 1 else "No measure was tried"
        return f"{outcome}: missed dates stay at {was}{average}."
    price = f"at a cost of {money(round(best.cost), currency)}" if best.cost else "at no cost"
    if goal.counts_lateness:
        before, after = (in_words(each.outcome.minutes.mean() * MINUTE) for each in (first, best))
        dates = f"and missed dates from {was} to {now}"
        return f"Lateness can go from {before} to {after} in all{average}, {dates}, {price}."
    before, after = (
        money(each.loss, currency) if currency and goal.weighed_by == "value" else _figure(each.loss)
        for each in (first, best)
    )
    weight = f", and their weight by {goal.weighed_by} from {before} to {after}"
    return f"Missed dates can go from {was} to {now}{average}{weight * bool(goal.weighed_by)}, {price}."


def _remarks(found: Search, conclusion: Conclusion) -> Iterator[str]:
    trials = found.trials
    if given_up := conclusion.given_up:
        yield f"It gives up {_dates(len(given_up), 'that was', 'that were')} on time: {first_few(given_up)}."
    was, now = (each.outcome.lateness_minutes for each in (trials.first, trials.best))
    if now > 1.1 * was and not trials.request.goal.counts_lateness:
        yield (
            f"What stays late gets later: {in_words(now * MINUTE)} in all, from {in_words(was * MINUTE)}. "
            "The objective `lateness` avoids that."
        )
    if simpler := trials.simpler:
        missed = _dates(simpler.outcome.misses.mean(), "stays", "stay")
        fewer = f"With {count_of(simpler.size, 'change')} instead of {trials.best.size:,}"
        yield f"{fewer}, {missed} missed: see --max-changes."
    if conclusion.bounds:
        yield from conclusion.bounds.sentences
    if conclusion.confirmation:
        yield _confirmed(conclusion.confirmation)
    elif found.ground.wishes.replications and not trials.request.streams:
        yield f"{NO_VARIATION[0].upper()}{NO_VARIATION[1:]}."


def _confirmed(check: Confirmation) -> str:
    before, after, low, high = (
        each or 0
        for each in (check.before["mean"], check.after["mean"], check.saved["low"], check.saved["high"])
    )
    figures = f"missed dates go from {_figure(before)} to {_figure(after)} on average"
    if low > 0:
        saves = _dates(low) if _figure(low) == _figure(high) else f"{_figure(low)} to {_dates(high)}"
        return (
            f"It holds on {check.replications:,} fresh seeds: {figures}, so it saves {saves} (95% interval)."
        )
    doubt = "which may be chance. Use more risk runs (--replications)"
    return f"It is not confirmed: on {check.replications:,} fresh seeds {figures}, {doubt}."


def _ending(found: Search, conclusion: Conclusion) -> str:
    trials, wishes, ending = found.trials, found.ground.wishes, ""
    overdue = int(found.ground.plan.is_overdue.sum())
    if trials.spent >= 1:
        ending = " The budget ran out, so a larger one may find better."
    elif found.is_cut_short and not trials.is_good_enough(trials.best):
        ending = " A larger budget may find better."
    elif not trials.is_good_enough(trials.best) and trials.best.outcome.misses.mean() > overdue:
        limits = ["--max-cost"] * (trials.budget.max_cost is not None)
        limits += ["--max-changes"] * bool(trials.budget.max_changes)
        limits += ["the frozen days"] * bool(wishes.frozen_days) + ["the levers allowed"] * bool(
            wishes.without
        )
        ending = f" No further measure{f' within {_listed(limits)}' if limits else ''} helps."
    if found.could_start_open_orders:
        ending += " It might help to let open orders start before their dates (--open-orders-earlier)."
    if overdue:
        ending += f" {_dates(overdue, 'was', 'were')} overdue before the plan starts, which nothing can cure."
    each = f", each with {len(trials.request.streams):,} risk runs" * bool(trials.request.streams)
    return f"The search simulated {count_of(conclusion.runs, 'run')}{each}.{ending}"


def _listed(words: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))


def _figure(number: float) -> str:
    return f"{number:,.1f}".removesuffix(".0")


def _dates(number: float, one: str = "", many: str = "") -> str:
    return (f"1 date {one}" if _figure(number) == "1" else f"{_figure(number)} dates {many}").strip()
