"""The resources and their hours. Each gets as many units as its work calls for, but for the bottlenecks."""

import math
from collections import defaultdict
from itertools import permutations

from planproof.examples.trucks.design import CENTRES, COLOURS, CREWS, USUAL_LOAD, Centre
from planproof.examples.trucks.products import Row, Step

_SHIFTS = {
    "DAY": (("Mon-Fri", "07:00", "11:30"), ("Mon-Fri", "12:00", "15:30")),
    "2-SHIFT": (("Mon-Fri", "06:00", "14:00"), ("Mon-Fri", "14:00", "22:00")),
    "3-SHIFT": (("Mon-Fri", "06:00", "14:00"), ("Mon-Fri", "14:00", "22:00"), ("Sun-Thu", "22:00", "06:00")),
}
_HOURS_A_DAY = {"DAY": 8, "2-SHIFT": 16, "3-SHIFT": 24}
_EFFICIENCY = 0.9


def shifts() -> list[Row]:
    return [
        {"calendar": calendar, "days": days, "start": start, "end": end}
        for calendar, rows in _SHIFTS.items()
        for days, start, end in rows
    ]


def size_resources(routes: list[Step], bottlenecks: dict[str, float]) -> list[Row]:
    """The resource register. The times of the steps at a bottleneck are stretched to give it its load."""
    steps_at = defaultdict(list)
    for step in routes:
        steps_at[step.resource].append(step)
    rows, crew_load = [], dict.fromkeys(CREWS, 0.0)
    for column, (code, centre) in enumerate(CENTRES.items()):
        for place in range(1, centre.resources + 1):
            steps = steps_at[number := f"{code}-{place}"]
            load = _units_needed(centre, steps)
            units = math.ceil(load / USUAL_LOAD)
            if number in bottlenecks:
                units = max(round(load), 1)
                for step in steps:
                    step.setup *= bottlenecks[number] * units / load
                    step.cycle *= bottlenecks[number] * units / load
            if centre.operator:
                crew_load[centre.operator] += load
            name = f"{centre.name} {place}" if centre.resources > 1 else centre.name
            rows.append(_row(number, name, centre, units) | {"x": 12 * column, "y": 8 * place})
    return rows + [
        {
            "resource_number": number,
            "resource_name": name,
            "kind": "operator",
            "capacity": math.ceil(crew_load[number] / USUAL_LOAD),
            "efficiency": 1,
            "calendar": "2-SHIFT",
            "resource_cost": 38,
        }
        for number, name in CREWS.items()
    ]


def _units_needed(centre: Centre, steps: list[Step]) -> float:
    if centre.calendar is None:
        return 0
    minutes = 0.0
    for step in steps:
        lots = step.article.daily / step.article.lot
        # A batch is taken to be half full.
        cycles = 2 * step.article.daily / centre.batch_size if centre.batch_size else step.article.daily
        minutes += min(lots, 1) * step.setup + cycles * step.cycle
    return minutes / _EFFICIENCY / (60 * _HOURS_A_DAY[centre.calendar])


def _row(number: str, name: str, centre: Centre, units: int) -> Row:
    row: Row = {"resource_number": number, "resource_name": name, "resource_cost": centre.cost}
    if centre.calendar is None:
        return row | {"kind": "supplier", "efficiency": 1, "time_cv": 0.2}
    return row | {
        "kind": "machine",
        "capacity": units,
        "efficiency": _EFFICIENCY,
        "calendar": centre.calendar,
        "batch_size": centre.batch_size,
        "mtbf_hours": centre.mtbf_hours,
        "mttr_hours": 3 if centre.mtbf_hours else None,
        "time_cv": None if centre.batch_size else 0.15,
    }


def alternatives(routes: list[Step]) -> list[Row]:
    """A stand-in lacks the article's programs and tools, so it takes longer."""
    rows = []
    for step in routes:
        if (centre := CENTRES[step.centre]).has_stand_in:
            place = int(step.resource.rpartition("-")[2])
            rows.append(
                {
                    "article_number": step.article.number,
                    "operation_number": step.number,
                    "resource_number": f"{step.centre}-{place % centre.resources + 1}",
                    "setup_time": round(1.5 * step.setup),
                    "cycle_time": round(1.1 * step.cycle, 2),
                }
            )
    return rows


def changeovers() -> list[Row]:
    """Going to a lighter powder takes longer than going to a darker one."""
    return [
        {
            "resource_number": f"PNT-{place}",
            "from_family": last,
            "to_family": following,
            "setup_time": 10 if COLOURS.index(last) < COLOURS.index(following) else 5,
        }
        for place in range(1, CENTRES["PNT"].resources + 1)
        for last, following in permutations(COLOURS, 2)
    ]
