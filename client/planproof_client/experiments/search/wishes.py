"""What the planner wants of a search, and what it may spend."""

from collections.abc import Iterable
from dataclasses import dataclass

from planproof_schema.errors import InputError
from planproof_schema.wording import did_you_mean

OBJECTIVES = ("missed", "lateness", "weighted")
WEIGHTS = ("priority", "value")
LEVERS = {
    "timing": "Start orders earlier, or hold them back",
    "rules": "Change a dispatch rule",
    "priority": "Put orders first or last, with their components",
    "sequence": "Set a resource's sequence, and choose among alternatives",
    "supply": "Expedite receipts",
    "overtime": "Overtime",
    "shifts": "Add a shift",
    "units": "Add a machine, a person or a vehicle",
    "outsourcing": "Send work out",
    "speed": "Pay for a quicker supplier or conveyor",
}
CAPACITY = ("overtime", "shifts", "units", "outsourcing", "speed")
"""The levers that the word `capacity` stands for."""


@dataclass(frozen=True)
class Budget:
    minutes: float = 10
    runs: int | None = None
    max_cost: float | None = None
    max_late: int = 0
    """That many missed dates are good enough."""
    max_changes: int | None = None
    """An order that is moved or ranked is one, and so is each operation of a sequence."""

    def __post_init__(self) -> None:
        for name, least in (
            ("minutes", 1e-9),
            ("runs", 1),
            ("max_cost", 0),
            ("max_late", 0),
            ("max_changes", 1),
        ):
            if (value := getattr(self, name)) is not None and not value >= least:
                raise InputError(f"{name} cannot be {value}; give a larger number")


@dataclass(frozen=True)
class Wishes:
    objective: str = "missed"
    weigh_by: str | None = None
    """For `weighted`. None is by priority where priorities differ, and else by value."""
    without: frozenset[str] = frozenset()
    """The levers that are switched off."""
    frozen_days: float = 0
    """What starts within so many days of the plan's start stays as it is."""
    open_orders_earlier: bool = False
    """Whether an open order may start before its date in the ERP system."""
    replications: int = 0

    def __post_init__(self) -> None:
        _require_among("objective", self.objective, OBJECTIVES)
        if self.weigh_by is not None:
            _require_among("weight", self.weigh_by, WEIGHTS)
            if self.objective != "weighted":
                raise InputError("weigh_by counts only with the objective `weighted`; choose that too")
        for lever in sorted(self.without):
            _require_among("lever", lever, (*LEVERS, "capacity"))
        if not 0 <= self.frozen_days <= 36_500:
            raise InputError(f"frozen_days cannot be {self.frozen_days}; give a number of at least 0")
        if self.replications and not 2 <= self.replications <= 10_000:
            raise InputError("a search takes from 2 to 10,000 replications, or 0 for none")

    @staticmethod
    def levers(names: str | Iterable[str]) -> frozenset[str]:
        """As a user names them: one by one, or with commas between them."""
        listed = [names] if isinstance(names, str) else names
        return frozenset(name for each in listed for name in str(each).replace(",", " ").split())

    def allows(self, lever: str) -> bool:
        return lever not in self.without and not (lever in CAPACITY and "capacity" in self.without)


def _require_among(what: str, name: str, known: Iterable[str]) -> None:
    if name not in (names := list(known)):
        hint = did_you_mean(name, names)
        raise InputError(f"there is no {what} {name!r}{hint}; choose from {', '.join(names)}")
