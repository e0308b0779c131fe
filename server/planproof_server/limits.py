"""How much one call may ask of a server."""

import math
from dataclasses import dataclass

from planproof_schema.errors import InputError

LONGEST_SQL = 100_000
CELLS_OF_A_CHUNK = 2_000_000
"""Blanks take no bytes, so a small message could otherwise stand for any number of them."""


class OverLimit(InputError):
    """The call asks for more than the server allows."""


@dataclass(frozen=True)
class Limits:
    query_seconds: float = 300
    query_rows: float = 10_000_000
    upload_megabytes: float = 2_000


OWN_USE = Limits(query_seconds=3_000, query_rows=math.inf, upload_megabytes=math.inf)
"""For the server inside a command, whose one caller has the database to itself anyway."""
