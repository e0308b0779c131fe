"""How a run kept to the table `sequence` (rule 32)."""

from typing import NamedTuple

import numpy as np

from planproof_client.plant.clock import Flags, Ints
from planproof_client.plant.periods import Periods
from planproof_client.plant.sequence import name_rows
from planproof_client.shop import Trace
from planproof_schema.wording import count_of, first_few


class TurnTimes(NamedTuple):
    is_listed: Flags
    """By job."""
    came: Ints
    """By job: when its turn came. 0 if it has none."""
    kept_free: dict[int, Periods]
    """By resource that has a list: when it would start nothing that is not on it."""


def turn_times(trace: Trace) -> TurnTimes:
    jobs = trace.plant.jobs
    is_listed, came = np.zeros(len(jobs), bool), np.zeros(len(jobs), np.int64)
    kept_free: dict[int, Periods] = {}
    if not trace.plant.turns:
        return TurnTimes(is_listed, came, kept_free)
    over = np.zeros(len(jobs), np.int64)
    np.maximum.at(over, jobs.step, np.minimum(trace.started, trace.end))
    over[list(trace.notes.passed_over)] = list(trace.notes.passed_over.values())
    for resource, turns in trace.plant.turns.items():
        edges = np.maximum.accumulate(np.append(0, over[turns.step]))
        is_listed[turns.step], came[turns.step] = True, edges[:-1]
        lasts = turns.keeps_free & (np.diff(edges) > 0)
        kept_free[resource] = Periods(edges[:-1][lasts], edges[1:][lasts])
    return TurnTimes(is_listed[jobs.step], came[jobs.step], kept_free)


def sequence_warnings(trace: Trace) -> list[str]:
    rows, jobs, warnings = trace.plant.tables["sequence"], trace.plant.jobs, []
    if jobs.stray_rows:
        in_turn = rows.reset_index(drop=True).iloc[list(jobs.stray_rows)].sort_values(list(rows.columns))
        strays = in_turn.index.tolist()
        warnings.append(
            f"the run passed over {count_of(len(strays), 'row')} of the table sequence whose order is not "
            "there, makes another article, or has no such operation for that resource: "
            f"{first_few(name_rows(rows, strays))}; correct or remove those rows"
        )
    if steps := list(trace.notes.passed_over):
        warnings.append(
            f"the run waited in vain for {count_of(len(steps), 'operation')} of the table sequence, and went "
            f"on only when nothing else could move: {first_few(name_rows(rows, jobs.sequence_row[steps]))}; "
            "list each after the work that it needs, or remove its row"
        )
    return warnings
