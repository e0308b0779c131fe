"""A profile's `[[write_back]]`: the files in which its ERP system imports new dates."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from zoneinfo import available_timezones

from planproof_schema.tables.results import RESULT_TABLES
from planproof_schema.toml_files import Section
from planproof_schema.wording import did_you_mean

IDS = ("erp_id", "order_erp_id")
MOMENTS = ("start", "end", "order_start", "order_end", "old_start_date", "old_stop_date", "likely_date")

_OF_ORDERS = ("order_number", "erp_id", "article_number", "start", "end", *MOMENTS[-3:])
_SOURCES = {
    "orders": _OF_ORDERS,
    "operations": (
        *_OF_ORDERS,
        *("operation_number", "resource_number", "work_minutes", "order_erp_id", "order_start", "order_end"),
    ),
}
_DATE_FORMAT = "%Y-%m-%d %H:%M:%S"
_SEPARATORS = (",", ";", "\t", "|")


@dataclass(frozen=True)
class ImportColumn:
    source: str | None
    """None for a column that has the same `text` in each row."""
    text: str = ""
    date_format: str = _DATE_FORMAT
    digits: int = 0


@dataclass(frozen=True)
class ImportFile:
    name: str
    rows: str
    """`orders` or `operations`."""
    columns: Mapping[str, ImportColumn]
    """By header."""
    record: tuple[str, ...]
    """The headers that are filled only in an order's first row."""
    begun: str
    """For work that has begun: `write`, `skip` or `keep_start`."""
    separator: str
    time_zone: str | None
    id_pattern: str | None
    """An ID that does not match it counts as missing."""
    how_to_export: str
    how_to_import: str

    @property
    def sources(self) -> list[str]:
        return list(dict.fromkeys(each.source for each in self.columns.values() if each.source))


def read_import_files(document: Section) -> tuple[ImportFile, ...]:
    files: dict[str, ImportFile] = {}
    for section in document.sections("write_back") if document.has("write_back") else ():
        file = _import_file(section)
        if files.setdefault(file.name.casefold(), file) is not file:
            raise section.fault("file", "is the name of an earlier one; give each a name of its own")
    return tuple(files.values())


def _import_file(section: Section) -> ImportFile:
    with section:
        name, rows = _file_name(section), section.choice("rows", tuple(_SOURCES)) or "orders"
        date_format = _date_format(section, _DATE_FORMAT)
        with section.section("columns") as entries:
            columns = {header: _column(entries, header, rows, date_format) for header in entries}
        file = ImportFile(
            name,
            rows,
            columns,
            tuple(section.texts("record")),
            section.choice("begun", ("write", "skip", "keep_start")) or "write",
            section.get("separator", str, ","),
            section.get("time_zone", str),
            section.get("id_pattern", str),
            section.get("how_to_export", str, ""),
            section.get("how_to_import", str, ""),
        )
    _check(file, section)
    return file


def _check(file: ImportFile, section: Section) -> None:
    sources = set(file.sources)
    if file.rows == "orders" and not sources & {"order_number", "erp_id"}:
        raise section.fault("columns", "do not say which order a row is; add order_number or erp_id")
    is_named = "operation_number" in sources and sources & {"order_number", "order_erp_id"}
    if file.rows == "operations" and not (is_named or "erp_id" in sources):
        why = "do not say which operation a row is; add erp_id, or order_number and operation_number"
        raise section.fault("columns", why)
    if file.record and file.rows != "operations":
        raise section.fault("record", 'is for an order with its operations; add rows = "operations"')
    for header in (each for each in file.record if each not in file.columns):
        hint = did_you_mean(header, file.columns)
        raise section.fault("record", f"names {header!r}, which is not among the columns{hint}")
    if file.separator not in _SEPARATORS:
        raise section.fault("separator", 'must be ",", ";", "|" or "\\t"')
    if file.time_zone is not None and file.time_zone not in available_timezones():
        raise section.fault("time_zone", "is not known; write it like UTC or Europe/Berlin")
    try:
        re.compile(file.id_pattern or "")
    except re.error as error:
        raise section.fault("id_pattern", f"is not a regular expression ({error}); correct it") from None


def _file_name(section: Section) -> str:
    name = section.require("file", str)
    if not re.fullmatch(r"(?i)\w[\w .()-]{0,100}\.(csv|tsv|txt)", name):
        raise section.fault("file", 'must be a plain name with no folder, such as "new-dates.csv"')
    if name.casefold().removesuffix(".csv") in RESULT_TABLES:
        raise section.fault("file", "is the name of a result file; choose another")
    return name


def _date_format(section: Section, default: str) -> str:
    text = section.get("date_format", str, default)
    if not re.fullmatch(r"[^%]*(%[YymdHIMSpjz][^%]*)+", text):
        why = f'must be made of %Y, %y, %m, %d, %j, %H, %I, %p, %M, %S and %z, as in "{_DATE_FORMAT}"'
        raise section.fault("date_format", why)
    return text


def _column(entries: Section, header: str, rows: str, date_format: str) -> ImportColumn:
    if not isinstance(entries.get(header, object), dict):
        return ImportColumn(_source(entries, header, rows), date_format=date_format)
    with entries.section(header) as entry:
        if entry.has("text"):
            return ImportColumn(None, entry.require("text", str))
        source = _source(entry, "from", rows)
        digits = entry.get("digits", int, 0) if source == "operation_number" else 0
        if not 0 <= digits <= 20:
            raise entry.fault("digits", "must be from 0 to 20")
        own_format = _date_format(entry, date_format) if source in MOMENTS else date_format
        return ImportColumn(source, date_format=own_format, digits=digits)


def _source(section: Section, key: str, rows: str) -> str:
    section.require(key, str)
    return str(section.choice(key, _SOURCES[rows]))
