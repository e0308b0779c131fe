"""The fewest late orders by CP-SAT. It reads the orders, a schedule to start from and the seconds allowed.

A schedule has the starts of each order, or none if that is late. It prints its own, and whether it has
proved that none is better.
"""

import json
import os
import sys
from collections import defaultdict

from ortools.sat.python import cp_model


def main() -> None:
    orders, hints, seconds = json.load(sys.stdin)
    model, on_machine = cp_model.CpModel(), defaultdict(list)
    starts, kept = [], []
    # A late order can always be done last. So it is left out, and the others' domains end at their dates.
    for (release, due, machines, minutes), hint in zip(orders, hints, strict=True):
        is_kept, own, ready = model.new_bool_var(""), [], release
        model.add_hint(is_kept, hint is not None)
        for place, (machine, length) in enumerate(zip(machines, minutes, strict=True)):
            earliest = release + sum(minutes[:place])
            start = model.new_int_var(earliest, due - sum(minutes[place:]), "")
            model.add_hint(start, hint[place] if hint else earliest)
            model.add(start >= ready)
            on_machine[machine].append(model.new_optional_fixed_size_interval_var(start, length, is_kept, ""))
            own.append(start)
            ready = start + length
        starts.append(own)
        kept.append(is_kept)
    for intervals in on_machine.values():
        model.add_no_overlap(intervals)
    model.maximize(sum(kept))

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = seconds
    solver.parameters.num_workers = os.cpu_count() or 1
    status, found = solver.solve(model), hints
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        found = [
            [solver.value(start) for start in own] if solver.value(is_kept) else None
            for own, is_kept in zip(starts, kept, strict=True)
        ]
    print(json.dumps([found, status == cp_model.OPTIMAL]))


main()
