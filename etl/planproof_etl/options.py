"""What a user may say about how to read an export."""

import codecs
from dataclasses import dataclass

from planproof_schema.errors import InputError

DECIMAL_MARKS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy", "ymd")


@dataclass(frozen=True)
class Options:
    """None leaves it to the export. The last three settle only what a file leaves open."""

    profile: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name, value, choices in (
            ("decimal mark", self.decimal, DECIMAL_MARKS),
            ("date order", self.date_order, DATE_ORDERS),
        ):
            if value is not None and value not in choices:
                raise InputError(f"{value!r} is no {name}; choose from {', '.join(choices)}")
        try:
            "".encode(codecs.lookup(self.encoding or "utf-8").name)
        except LookupError:
            raise InputError(f"{self.encoding!r} is no encoding; name one like cp1252 or cp1250") from None
