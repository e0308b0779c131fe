"""Tries a measure or a move on today's plant, on top of the scenario of the run from which it was chosen."""

from typing import Any

from planproof.web.measures import MeasureForm, measure_of
from planproof.web.subjects import Moved
from planproof.web.work.running import name_after, save_and_run, scenario_of_run
from planproof.web.work.site import Ending, Site, tell
from planproof_client.experiments.moving import Rank, move_line, move_order
from planproof_client.experiments.search.catalogue import line_in_words
from planproof_schema.errors import InputError


def try_measure(site: Site, **form: Any) -> Ending:
    wanted = MeasureForm(**form)
    baseline, start = site.baseline(), scenario_of_run(site, wanted.run_id)
    measure = measure_of(baseline.plan(start).plant, wanted)
    words = line_in_words([measure]) if wanted.kind == "outsourcing" else measure.words
    return save_and_run(site, baseline, start, name_after(start, words), [*start.changes, *measure.changes])


def move(
    site: Site, run_id: int, words: str, subject: dict[str, Any], rank: Rank, days_earlier: int
) -> Ending:
    moved = Moved(**subject)
    tell("plan", 0.02)
    baseline, start = site.baseline(), scenario_of_run(site, run_id)
    if moved.kind == "order":
        changes = [*start.changes, *move_order(baseline.plan(start), moved.key, rank, moved.day)]
    else:
        changes = move_line(baseline, start, moved.key, rank, moved.day, days_earlier)
    if changes == start.changes:
        raise InputError("that would change nothing in today's plan; choose a priority or another day")
    return save_and_run(site, baseline, start, name_after(start, words), changes, [moved.as_comment()])
