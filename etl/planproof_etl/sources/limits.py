"""How large an export may be. The limits are far above real use, and keep a damaged file out of memory."""

from dataclasses import dataclass

from planproof_schema.errors import InputError, Problem


@dataclass(frozen=True)
class Limit:
    most: int
    what: str

    def check(self, count: int, file: str) -> None:
        if count > self.most:
            raise TooLarge(
                [Problem(f"has more than {self.most:,} {self.what}; export less, or split it", file)]
            )


class TooLarge(InputError):
    """A file is past a limit."""


FILE_BYTES = Limit(1_000_000_000, "bytes")
UNPACKED_BYTES = Limit(2_000_000_000, "bytes when unpacked")
FILES = Limit(10_000, "files")
ROWS = Limit(10_000_000, "rows")
COLUMNS = Limit(2_000, "columns")
CELLS = Limit(100_000_000, "cells, counting empty ones")


def check_shape(rows: int, columns: int, file: str) -> None:
    ROWS.check(rows, file)
    COLUMNS.check(columns, file)
    CELLS.check(rows * columns, file)
