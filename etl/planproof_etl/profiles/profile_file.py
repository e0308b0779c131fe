"""Reads a profile from TOML."""

import re
from functools import cache
from pathlib import Path
from typing import Any

from planproof_etl.notation.durations import UNIT_NAMES, seconds_in
from planproof_etl.profiles.profile import STANDARD, ColumnRule, Condition, Header, Profile, TableRule
from planproof_schema.columns import Column, Kind, Table
from planproof_schema.errors import InputError
from planproof_schema.tables.plant import PLANT_TABLES
from planproof_schema.toml_files import Section, read_toml
from planproof_schema.values import as_text

_SHIPPED = Path(__file__).parent


@cache
def shipped_profiles() -> dict[str, Profile]:
    return {path.stem: _read(path) for path in sorted(_SHIPPED.glob("*.toml"))}


def find_profile(name_or_file: str) -> Profile:
    shipped = {STANDARD.name: STANDARD} | shipped_profiles()
    if name_or_file.lower() in shipped:
        return shipped[name_or_file.lower()]
    if not Path(name_or_file).is_file():
        raise InputError(
            f"there is no profile {name_or_file!r}; name a TOML file, or one of {', '.join(shipped)}"
        )
    return _read(Path(name_or_file))


def _read(path: Path) -> Profile:
    with read_toml(path) as document:
        settings = {name: as_text(value) for name, value in document.get("settings", dict, {}).items()}
        with document.section("headers") as headers:
            reader = _Reader({name: tuple(headers.texts(name)) for name in headers})
        rules = [
            reader.table_rule(table, entry)
            for name, table in PLANT_TABLES.items()
            if name not in ("settings", "export_facts")
            for entry in document.sections(name)
        ]
        stamps, is_replay = tuple(document.texts("stamps")), document.get("replay", bool, False)
    return Profile(path.stem, tuple(rules), settings, stamps, is_replay)


class _Reader:
    def __init__(self, synonyms: dict[str, Header]) -> None:
        self._synonyms = synonyms

    def _header(self, *names: str) -> Header:
        return tuple(each for name in names for each in (name, *self._synonyms.get(name, ())))

    def _header_at(self, section: Section, key: str) -> Header:
        return self._header(*section.texts(key))

    def _headers_at(self, section: Section, key: str) -> tuple[Header, ...]:
        """Within the list, a list means any one of its headers."""
        entries = [each if isinstance(each, list) else [each] for each in section.get(key, list, [])]
        if not all(isinstance(name, str) for entry in entries for name in entry):
            raise section.fault(key, "must be a list of headers")
        return tuple(self._header(*entry) for entry in entries)

    def table_rule(self, table: Table, section: Section) -> TableRule:
        with section, section.section("columns") as entries:
            columns = {
                each.name: self._column_rule(each, entries) for each in table if entries.has(each.name)
            }
            entries.refuse_unknown()
            if missing := [each.name for each in table if each.required and each.name not in columns]:
                raise section.fault("columns", f"lacks {', '.join(missing)}; name the header that holds each")
            options: dict[str, Any] = {}
            if table.name == "operations":
                options["done"] = next(map(self._condition, section.sections("done")), None)
                options["running"] = next(map(self._condition, section.sections("running")), None)
                options["done_quantity"] = self._header_at(section, "done_quantity")
                options["includes_efficiency"] = section.get("includes_efficiency", bool, False)
                options["batch_size_certain_with"] = self._header_at(section, "batch_size_certain_with")
            if table.name == "resources":
                options["batch_size_of_routes"] = self._header_at(section, "batch_size_of_routes")
            if table.name == "orders":
                options["done_quantity"] = self._header_at(section, "delivered_quantity")
            if table.name in ("operations", "structures"):
                options["skips_orphans"] = section.choice("orphans", ("refuse", "skip")) == "skip"
            if table.name in ("articles", "resources"):
                options["is_partial"] = section.get("partial", bool, False)
            return TableRule(
                table,
                columns,
                file=section.get("file", str) or section.get("table", str),
                query=section.get("query", str),
                needs=self._headers_at(section, "needs"),
                unless=self._headers_at(section, "unless"),
                record=self._headers_at(section, "record"),
                rows_with=self._headers_at(section, "rows_with"),
                skip=tuple(map(self._condition, section.sections("skip"))),
                one_record_for=section.choice("one_record_for", tuple(columns)),
                **options,
            )

    def _column_rule(self, column: Column, entries: Section) -> ColumnRule:
        if not isinstance(entries.get(column.name, object), dict):
            return ColumnRule(self._header_at(entries, column.name))
        with entries.section(column.name) as entry:
            options = (
                self._number_options(column, entry) if column.kind in (Kind.NUMBER, Kind.INTEGER) else {}
            )
            rule = ColumnRule(
                self._header_at(entry, "from"),
                or_header=self._header_at(entry, "or_from"),
                time_header=self._header_at(entry, "time_from") if column.kind is Kind.MOMENT else (),
                pattern=_pattern(entry, "pattern", groups=1),
                values={word.casefold(): value for word, value in entry.get("values", dict, {}).items()},
                when=next(map(self._condition, entry.sections("when")), None),
                default=entry.get("default", object),  # type: ignore[arg-type]
                **options,
            )
        if rule.needs_header and not rule.header:
            raise entry.fault("from", "is missing; name the header, or give a default")
        return rule

    def _number_options(self, column: Column, entry: Section) -> dict[str, Any]:
        unit, divisor = entry.get("unit", str), entry.get("divide_by", object, 1)
        if unit is not None and not (seconds_in(unit) if column.unit else unit == "%"):
            raise entry.fault("unit", f"must be {UNIT_NAMES if column.unit else '%'}")
        if divisor == 0:
            raise entry.fault("divide_by", "cannot be 0")
        return {
            "unit": unit,
            "unit_header": self._header_at(entry, "unit_from"),
            "is_optional": entry.get("optional", bool, False),
            "needs_unit_of_time": entry.get("only_times", bool, False),
            "plus": self._header_at(entry, "plus"),
            "divide_by": divisor if isinstance(divisor, int | float) else self._header_at(entry, "divide_by"),
            "is_rounded_up": entry.choice("round", ("up",)) is not None,
            "is_for_whole_order": entry.choice("per", ("item", "order")) == "order",
            "is_position": entry.get("position", bool, False),
        }

    def _condition(self, section: Section) -> Condition:
        with section:
            header = self._header_at(section, "header")
            equal, unequal, words = (
                "|".join(re.escape(as_text(value)) or "^" for value in section.get(key, list, []))
                for key in ("is", "is_not", "has")
            )
            patterns = [equal, unequal, words and rf"(.*\s)?({words})(\s.*)?", _pattern(section, "matches")]
            if not header or sum(map(bool, patterns)) != 1:
                raise section.fault("header", "and one of is, is_not, has or matches must be given")
            reason = section.get("reason", str, f"the profile skips that {header[0]}")
            return Condition(
                header, next(filter(None, patterns)), bool(unequal), reason, section.get("doubt", bool, False)
            )


def _pattern(section: Section, key: str, groups: int = 0) -> str | None:
    pattern = section.get(key, str)
    try:
        if pattern is not None and re.compile(pattern).groups < groups:
            raise section.fault(key, "needs a group in brackets, for the part to keep")
    except re.error as error:
        raise section.fault(key, f"is not a regular expression ({error}); correct it") from None
    return pattern
