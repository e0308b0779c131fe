"""What countermeasures are assumed to cost."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from planproof_client.plant.resources import Resource
from planproof_schema.errors import InputError
from planproof_schema.wording import did_you_mean


def _assumption(value: float, meaning: str) -> Any:
    return field(default=value, metadata={"meaning": meaning})


@dataclass(frozen=True)
class Costs:
    hourly_rate: float = _assumption(60, "The rate of a resource that has no resource_cost.")
    overtime_factor: float = _assumption(1.5, "An hour of overtime, in hours at the resource's rate.")
    shift_factor: float = _assumption(1.2, "An hour of an added shift, likewise.")
    unit_factor: float = _assumption(1, "An hour on shift of an added unit, likewise.")
    unit_fixed: float = _assumption(10_000, "Once for each added machine or vehicle.")
    outsourcing_factor: float = _assumption(2, "An hour of work that is sent out, in hours at the rate.")
    outsourcing_days: float = _assumption(3, "How long an outsourced operation is away.")
    holding_rate: float = _assumption(0.2, "A year of earlier stock, as a share of its standard_cost.")
    expedite_fixed: float = _assumption(0, "Once for each receipt that is expedited.")
    expedite_days: float = _assumption(1, "No expedited receipt comes sooner after the plan's start.")
    express_factor: float = _assumption(0.5, "An hour that a supplier saves, in hours at its rate.")
    conveyor_fixed: float = _assumption(5_000, "Once for making a conveyor a quarter faster.")

    @classmethod
    def of(cls, given: Mapping[str, object]) -> "Costs":
        names, values = [each.name for each in fields(cls)], {}
        for name, value in given.items():
            if name not in names:
                hint = did_you_mean(name, names)
                raise InputError(f"there is no cost {name!r}{hint}; choose from {', '.join(names)}")
            try:
                values[name] = float(str(value))
            except ValueError:
                values[name] = math.nan
            if not 0 <= values[name] <= (36_500 if name.endswith("days") else 1e9):
                raise InputError(
                    f"the cost {name} cannot be {value!r}; give a number of at least 0, like 1.5"
                )
        return cls(**values)

    def rate(self, resource: Resource) -> float:
        return resource.cost_per_hour or self.hourly_rate

    def listed(self) -> list[tuple[str, float, str]]:
        return [(each.name, getattr(self, each.name), each.metadata["meaning"]) for each in fields(self)]
