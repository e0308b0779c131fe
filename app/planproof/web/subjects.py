"""What a scenario from the page is about. A comment in its text says so, for every later run of it."""

import json
from contextlib import suppress
from datetime import date, datetime
from typing import Literal

from pydantic import BaseModel, TypeAdapter, ValidationError

_MARK = "For the page: "


class _Subject(BaseModel):
    def as_comment(self) -> str:
        return _MARK + json.dumps(self.model_dump(mode="json"))


class Moved(_Subject):
    kind: Literal["order", "delivery"]
    key: str
    """Its stable key."""
    day: date | None
    """The order's new start, or the delivery's new due date."""


class Promised(_Subject):
    sales_order: str
    line: str | None
    orders: list[str]
    day: date
    tried: datetime
    """When it was ready in the trial."""
    harm: tuple[int, int]


_EITHER: TypeAdapter[Moved | Promised] = TypeAdapter(Moved | Promised)


def subject_of(text: str | None) -> Moved | Promised | None:
    first = (text or "").partition("\n")[0]
    if first.startswith(f"# {_MARK}"):
        with suppress(ValidationError):  # Somebody has edited it.
            return _EITHER.validate_json(first.removeprefix(f"# {_MARK}"))
    return None
