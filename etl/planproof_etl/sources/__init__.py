"""Finds the sheets of an export, whatever holds them. Only their first rows are read at this stage."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from planproof_etl.sources.files import open_files
from planproof_etl.sources.sheets import Sheet, Source

__all__ = ["Sheet", "Source", "is_url", "open_source"]


def is_url(source: str) -> bool:
    return "://" in source


@contextmanager
def open_source(
    source: str, encoding: str | None, queries: Mapping[str, str], is_header: Callable[[str], bool]
) -> Iterator[Source]:
    """`queries` are further sheets of a database, by name. `is_header` helps to tell a file's separator."""
    if is_url(source) or Path(source).suffix.lower() in (".db", ".sqlite", ".sqlite3"):
        from planproof_etl.sources.database import open_database  # Files need no SQLAlchemy.

        with open_database(source, queries) as found:
            yield found
    else:
        with open_files(Path(source), encoding, is_header) as found:
            yield found
