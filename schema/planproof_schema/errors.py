"""What can go wrong, in the two kinds that a caller treats differently."""

from collections.abc import Iterable
from dataclasses import dataclass

_LONGEST_VALUE_SHOWN = 80


@dataclass(frozen=True)
class Problem:
    """One thing that is wrong with the input, or worth a warning, and where it stands."""

    message: str
    file: str | None = None
    """The file of an export, or a description of a row in the database."""
    row: int | None = None
    """As a spreadsheet numbers it: the header is row 1."""
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        place = [self.file] if self.file else []
        if self.row is not None:
            place.append(f"row {self.row}")
        if self.column is not None:
            place.append(f"column {self.column}")
        message = self.message
        if self.value is not None:
            cut = "…" if len(self.value) > _LONGEST_VALUE_SHOWN else ""
            message = f"{self.value[:_LONGEST_VALUE_SHOWN] + cut!r} {message}"
        return f"{', '.join(place)}: {message}" if place else message


class PlanProofError(Exception):
    """The base of every error that PlanProof raises on purpose."""


class InputError(PlanProofError):
    """The input or the request is wrong, and nothing was changed."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class ServiceError(PlanProofError):
    """The database or the gRPC service failed, or cannot be used."""


class Unavailable(ServiceError):
    """It may well work if tried again in a moment."""
