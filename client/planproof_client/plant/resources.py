"""The resource register, with the plant's defaults filled in."""

from dataclasses import dataclass

from planproof_client.plant.calendar import Calendar
from planproof_client.plant.clock import Clock
from planproof_client.plant.countermeasures import ExtraUnits, extra_units
from planproof_client.plant.working_hours import Calendars
from planproof_schema.checks.settings import Settings
from planproof_schema.columns import Tables, as_list
from planproof_schema.tables.plant import KINDS_WITH_UNITS


@dataclass(frozen=True, slots=True)
class Resource:
    index: int
    """Its position in the plant's resources, by which jobs refer to it."""
    number: str
    name: str | None
    kind: str
    capacity: int | None
    """None is unlimited."""
    extra_units: tuple[ExtraUnits, ...]
    calendar: Calendar
    dispatch_rule: str
    cost_per_hour: float
    mtbf_hours: float
    """0 if it never fails."""
    mttr_hours: float

    @property
    def label(self) -> str:
        return f"{self.name} ({self.number})" if self.name else self.number


def build_resources(
    tables: Tables, settings: Settings, calendars: Calendars, clock: Clock
) -> tuple[Resource, ...]:
    rows, vehicles = tables["resources"], tables["amhs_loops"].set_index("loop")["vehicles"].to_dict()
    resources, extras = [], extra_units(tables, clock)
    for index, cells in enumerate(zip(*(as_list(values) for _, values in rows.items()), strict=True)):
        row = dict(zip(rows.columns, cells, strict=True))
        in_plant = row["kind"] in KINDS_WITH_UNITS
        other_capacity = {"amhs": vehicles.get(row["resource_number"]), "conveyor": 1}.get(row["kind"])
        calendar = row["calendar"] or (settings.default_calendar if in_plant else None)
        resources.append(
            Resource(
                index=index,
                number=row["resource_number"],
                name=row["resource_name"],
                kind=row["kind"],
                capacity=row["capacity"] if in_plant else other_capacity,
                extra_units=extras.get(row["resource_number"], ()),
                calendar=calendars.of(row["resource_number"], calendar, in_plant=in_plant),
                dispatch_rule=row["dispatch_rule"] or settings.dispatch_rule,
                cost_per_hour=row["resource_cost"] or 0.0,
                mtbf_hours=row["mtbf_hours"] or 0.0,
                mttr_hours=row["mttr_hours"] or 0.0,
            )
        )
    return tuple(resources)
