"""The turns in which resources start their listed operations (rule 32)."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.jobs import Jobs
from planproof_client.plant.lookup import NONE, groups
from planproof_schema.errors import InputError
from planproof_schema.values import as_text
from planproof_schema.wording import first_few


class Turns(NamedTuple):
    """Those of one resource, by ascending position."""

    step: Ints
    """It has no alternatives, so its jobs are this one and the further parts that follow it."""
    position: Floats
    keeps_free: Flags


def build_turns(jobs: Jobs, rows: pd.DataFrame) -> dict[int, Turns]:
    """By resource. Raises `InputError` if no run could keep to them."""
    if rows.empty:
        return {}
    position = np.append(rows["position"].to_numpy(float), np.nan)[jobs.sequence_row]
    steps = np.flatnonzero(jobs.is_step & ~np.isnan(position))
    steps = steps[np.argsort(position[steps], kind="stable")]
    keeps_free = (rows["keep_free"] == "yes").to_numpy(bool)[jobs.sequence_row[steps]]
    turns = {
        resource: Turns(steps[at], position[steps[at]], keeps_free[at])
        for resource, at in groups(jobs.resource[steps])
    }
    if circle := _find_circle(jobs, turns):
        names = [name_rows(rows, [jobs.sequence_row[step] for step in pair]) for pair in circle]
        raise InputError(
            "the table sequence contradicts the routes, so that these would wait for ever: "
            + first_few([f"{first} is listed before {second}" for first, second in names])
            + "; let one such pair change places, or remove one of the rows"
        )
    return turns


def name_rows(rows: pd.DataFrame, chosen: Iterable[int]) -> list[str]:
    """As in `order 17 operation 20 at SAW (position 3)`."""

    def name(row: dict[Any, Any]) -> str:
        operation, position = (
            "" if pd.isna(row[column]) else words.format(as_text(row[column]))
            for column, words in (("operation_number", " operation {}"), ("position", " (position {})"))
        )
        return f"order {row['order_number']}{operation} at {row['resource_number']}{position}"

    return list(map(name, rows.iloc[list(chosen)].to_dict("records")))


def _find_circle(jobs: Jobs, turns: dict[int, Turns]) -> list[tuple[int, int]]:
    """Pairs of steps on one resource. The first of each lies, on its route, after the second of the next."""
    order, stage, resource = jobs.order.tolist(), jobs.stage.tolist(), jobs.resource.tolist()
    lines = {each: its.step[::-1].tolist() for each, its in turns.items()}
    ahead: dict[int, list[int]] = defaultdict(list)
    """By order: its listed steps that have not had their turn."""
    for step in sorted(step for line in lines.values() for step in line):
        ahead[order[step]].append(step)
    to_try = list(lines)
    waiting: dict[int, list[int]] = defaultdict(list)
    while to_try:
        line = lines[each := to_try.pop()]
        while line and stage[(own := ahead[order[line[-1]]])[0]] == stage[line[-1]]:
            own.remove(step := line.pop())
            to_try += waiting.pop(order[step], ())
        if line:
            waiting[order[line[-1]]].append(each)
    head = next((line[-1] for line in lines.values() if line), NONE)
    path: dict[int, int] = {}
    while head != NONE and head not in path:
        path[head] = earlier = ahead[order[head]][0]
        head = lines[resource[earlier]][-1]
    awaited = list(path.values())[list(path).index(head) :] if path else []
    return [(lines[resource[step]][-1], step) for step in awaited]
