"""Takes out what a cure does not need, so that it costs less and changes less."""

import math
from typing import NamedTuple

from planproof_client.experiments.search.levers.lever import WAYS
from planproof_client.experiments.search.measure import Measure, Package
from planproof_client.experiments.search.trials import Trial, Trials

_PARTS = (1, 4, 32)
"""Into how many each line of the list is cut, from the first pass to the last."""


class _Cut(NamedTuple):
    dropped: Package
    instead: Package = frozenset()


def prune(trials: Trials, current: Trial, until: float) -> Trial:
    """Whole lines first and then their parts: without each, and then with less of each."""
    for most in _PARTS:
        current, _ = _cut(trials, current, [_Cut(each) for each in _parts(trials, current, most)], until)
        for way in WAYS:
            parts = _parts(trials, current, most)
            while trials.spent < until and (cuts := _weakenings(trials, parts, way)):
                current, made = _cut(trials, current, cuts, until)
                parts = [each.instead for each in made]
    return current


def _parts(trials: Trials, current: Trial, most: int) -> list[Package]:
    """The dearest first."""
    parts = []
    for action in sorted(trials.cures.actions(current.measures), key=lambda each: (-each.cost, -each.size)):
        line = sorted(action.measures)
        size = math.ceil(len(line) / most)
        parts += [frozenset(line[first : first + size]) for first in range(0, len(line), size)]
    return parts


def _weakenings(trials: Trials, parts: list[Package], way: int) -> list[_Cut]:
    cuts = []
    for part in parts:
        weaker: dict[Measure, Measure | None] = {each: trials.cures.weaker(each, way) for each in part}
        if instead := frozenset(each for each in weaker.values() if each):
            cuts.append(_Cut(part, instead))
    return cuts


def _cut(trials: Trials, current: Trial, doubtful: list[_Cut], until: float) -> tuple[Trial, list[_Cut]]:
    """Each alone, and then as many of the harmless ones together as will go. Also gives those that went."""
    trials.round += 1
    made: list[_Cut] = []
    while doubtful and trials.spent < until:
        kept, standard = current.measures, current
        harmless = {
            each.measures
            for each in trials.run([_after(kept, [cut]) for cut in doubtful], until)
            if _is_harmless(trials, each, standard)
        }
        doubtful = [cut for cut in doubtful if _after(kept, [cut]) in harmless]
        sizes = sorted({math.ceil(len(doubtful) / 2**halving) for halving in range(8)} - {0}, reverse=True)
        for size in sizes:
            tried = trials.run([_after(kept, doubtful[:size])], until)
            if tried and _is_harmless(trials, tried[0], standard):
                current, made, doubtful = tried[0], made + doubtful[:size], doubtful[size:]
                break
    return current, made


def _after(measures: Package, cuts: list[_Cut]) -> Package:
    return measures.difference(*(each.dropped for each in cuts)).union(*(each.instead for each in cuts))


def _is_harmless(trials: Trials, trial: Trial, standard: Trial) -> bool:
    return trial.cost <= standard.cost and (trial.loss <= standard.loss or trials.is_good_enough(trial))
