"""The measures that a resource's row offers, and their price."""

from datetime import date
from typing import Literal

import numpy as np
from pydantic import BaseModel, Field

from planproof_client.experiments.search import Costs
from planproof_client.experiments.search.catalogue import Catalogue
from planproof_client.experiments.search.free_hours import Slot
from planproof_client.experiments.search.measure import Measure, cost_of
from planproof_client.plant import Plant
from planproof_schema.errors import InputError
from planproof_schema.wording import money


class MeasureForm(BaseModel):
    run_id: int
    resource: str
    kind: Literal["shift", "unit", "outsourcing"]
    first: date
    last: date
    days: str = ""
    start: str = ""
    end: str = ""
    share: float = Field(0.25, gt=0, le=1)
    lead_time_days: float = Field(3, ge=0, le=36_500)

    def check(self) -> None:
        if not date(1900, 1, 1) <= self.first <= self.last < date(2199, 1, 1):
            raise InputError("the last day is before the first, or one of them is out of range; correct it")


def measure_of(plant: Plant, wanted: MeasureForm) -> Measure:
    """The plant has been broken down."""
    costs = Costs(outsourcing_days=wanted.lead_time_days)
    catalogue = Catalogue(plant, np.datetime64(wanted.last), costs, np.datetime64(wanted.first))
    if wanted.resource not in catalogue.resources:
        raise InputError(f"the plant no longer has the resource {wanted.resource!r}; run it again first")
    subject = catalogue.resources[wanted.resource]
    if wanted.kind == "shift":
        measure = catalogue.shift(subject, Slot.read(wanted.days, wanted.start, wanted.end))
    elif wanted.kind == "unit":
        measure = catalogue.unit(subject, 0)
    else:
        measure = catalogue.outsourcing(subject, (wanted.first, wanted.last), 0, wanted.share)
    if not measure.changes:
        raise InputError(f"that would change nothing at {subject.label}; choose other hours or dates")
    return measure


def price_of(plant: Plant, wanted: MeasureForm) -> dict[str, str]:
    """The price, and how it comes about."""
    measure, costs, currency = measure_of(plant, wanted), Costs(), plant.settings.currency
    resource = next(each for each in plant.resources if each.number == wanted.resource)
    rate = f"{money(costs.rate(resource), currency)} an hour"
    rate += " (assumed, as it has no resource_cost)" * (not resource.cost_per_hour)
    once = f"{money(costs.unit_fixed, currency)} once"
    if wanted.kind == "shift":
        basis = f"The added hours of each unit, at {costs.shift_factor:g} times {rate}."
        crew = [
            entries["resource"] for _, entries in measure.changes if entries["resource"] != resource.number
        ]
        basis += f" The hours of {', '.join(crew)} are paid too." * bool(crew)
    elif wanted.kind == "outsourcing":
        basis = f"The hours that are sent out, at {costs.outsourcing_factor:g} times {rate}."
    elif resource.kind == "amhs":
        basis = f"{once}."
    else:
        basis = f"Its hours on shift at {rate}{f', and {once}' * (resource.kind != 'operator')}."
    return {"price": money(cost_of(measure.changes), currency), "basis": basis}
