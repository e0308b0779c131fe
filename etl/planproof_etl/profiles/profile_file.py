"""Reads a profile from TOML."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from planproof_etl.notation.durations import UNIT_NAMES, seconds_in
from planproof_etl.options import DATE_ORDERS, DECIMAL_MARKS
from planproof_etl.profiles.profile import (
    STANDARD,
    BookingRule,
    Caveat,
    ColumnRule,
    Condition,
    Header,
    LineRule,
    LookUp,
    Profile,
    TableRule,
)
from planproof_etl.profiles.translations import ENGLISH, Translation
from planproof_etl.profiles.write_back import read_import_files
from planproof_etl.vocabulary.lexicon import cell_words
from planproof_schema.columns import Column, Kind, Table
from planproof_schema.errors import InputError
from planproof_schema.tables.history import HISTORY
from planproof_schema.tables.plant import NO_DATE, PLANT_TABLES
from planproof_schema.toml_files import Section, read_toml
from planproof_schema.values import as_text

GUESS = "guess"
"""In place of a profile's name."""
PLAN_START = "plan_start"
"""As the default of an order's start."""

_UNKNOWN_STATES = (
    "are all its orders open? The status codes of its language are not known, so only the English ones close "
    "an order. Filter the list to open orders, or export it in English."
)
_SHIPPED = Path(__file__).parent


@cache
def shipped_profiles() -> dict[str, Profile]:
    return {path.stem: shipped_profile(path.stem, ENGLISH) for path in sorted(_SHIPPED.glob("*.toml"))}


@cache
def shipped_profile(name: str, translation: Translation) -> Profile:
    return read_profile(read_toml(_SHIPPED / f"{name}.toml"), name, translation)


def find_profile(name_or_file: str) -> Profile:
    shipped = {STANDARD.name: STANDARD} | shipped_profiles()
    if name_or_file.lower() in shipped:
        return shipped[name_or_file.lower()]
    if not (path := Path(name_or_file)).is_file():
        raise InputError(
            f"there is no profile {name_or_file!r}; name a TOML file, or "
            f"one of {', '.join([*shipped, GUESS])}"
        )
    return read_profile(read_toml(path), path.stem)


def read_profile(document: Section, name: str, translation: Translation = ENGLISH) -> Profile:
    with document:
        settings = {key: as_text(value) for key, value in document.get("settings", dict, {}).items()}
        with document.section("headers") as headers:
            reader = _Reader({key: tuple(headers.texts(key)) for key in headers}, translation)
        rules = [
            rule
            for table in PLANT_TABLES.values()
            if table.name not in ("settings", "export_facts")
            for entry in document.sections(table.name)
            for rule in reader.table_rules(table, entry)
        ]
        with document.section("questions") as asked, document.section("sheets") as known:
            sheets = {sheet: tuple(known.texts(sheet)) for sheet in known}
            questions = tuple((file, text) for file in asked for text in asked.texts(file))
        if translation.lacks_states:
            questions += (("", _UNKNOWN_STATES),)
        return Profile(
            name,
            tuple(rules),
            settings,
            translation.header(*document.texts("stamps")),
            is_replay=document.get("replay", bool, False),
            sheets=sheets,
            questions=questions,
            decimal=document.choice("decimal", DECIMAL_MARKS),
            date_order=document.choice("date_order", DATE_ORDERS),
            write_back=read_import_files(document),
        )


class _Reader:
    def __init__(self, synonyms: dict[str, Header], translation: Translation) -> None:
        self._synonyms, self._translation = synonyms, translation

    def _header(self, *names: str) -> Header:
        spellings = (each for name in names for each in (name, *self._synonyms.get(name, ())))
        return self._translation.header(*spellings)

    def _header_at(self, section: Section, key: str) -> Header:
        return self._header(*section.texts(key))

    def _headers_at(self, section: Section, key: str) -> tuple[Header, ...]:
        """Within the list, a list means any one of its headers."""
        entries = [each if isinstance(each, list) else [each] for each in section.get(key, list, [])]
        if not all(isinstance(name, str) for entry in entries for name in entry):
            raise section.fault(key, "must be a list of headers")
        return tuple(self._header(*entry) for entry in entries)

    def table_rules(self, table: Table, section: Section) -> list[TableRule]:
        """One; or, for routes that run across the sheet, one for each step."""
        with section:
            columns = self._columns(table, section.section("columns"))
            if table.name == "orders":
                columns.setdefault("start_date", ColumnRule(default=as_text(NO_DATE)))
            rule = TableRule(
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
                look_ups=tuple(map(self._look_up, section.sections("look_up"))),
                caveats=tuple(map(self._caveat, section.sections("warn"))),
                **self._table_options(table, section),
            )
            if (rule.after or rule.alternatives) and not rule.record:
                raise section.fault(
                    "after" if rule.after else "alternatives", "needs record; give its headers"
                )
            steps = section.sections("steps") if table.name == "operations" else []
            rules = [self._step(rule, number, each) for number, each in enumerate(steps, 1)] or [rule]
            section.refuse_unknown()
        for each in rules:
            implied = {"operation_number"} if table.name == "operations" else set()
            given = each.columns.keys() | implied | ({"quantity", "due_date"} if each.has_periods else set())
            if (each.bookings.durations or each.bookings.ends) and given & {"start", "end"}:
                given |= {"start", "end"}
            if missing := [column.name for column in table if column.required and column.name not in given]:
                raise section.fault("columns", f"lacks {', '.join(missing)}; name the header that holds each")
        return rules

    def _columns(self, table: Table, entries: Section) -> dict[str, ColumnRule]:
        with entries:
            return {each.name: self._column_rule(each, entries) for each in table if entries.has(each.name)}

    def _table_options(self, table: Table, section: Section) -> dict[str, Any]:
        kinds = {"operations": ("once", "first"), "alternatives": ("once", "others")}.get(
            table.name, ("once",)
        )
        options: dict[str, Any] = {"repeats": section.choice("repeats", kinds)}
        if table.name == "operations":
            options["sort_by"] = self._header_at(section, "sort_by")
            options["done"] = next(map(self._condition, section.sections("done")), None)
            options["running"] = next(map(self._condition, section.sections("running")), None)
            options["done_quantity"] = self._header_at(section, "done_quantity")
            options["includes_efficiency"] = section.get("includes_efficiency", bool, False)
            options["batch_size_certain_with"] = self._header_at(section, "batch_size_certain_with")
            options["stage"] = tuple(map(self._header, section.texts("stage")))
            options["after"] = next(map(self._after, section.sections("after")), None)
        if table is HISTORY:
            options["sub_record"] = self._headers_at(section, "sub_record")
            options["bookings"] = self._booking_rule(section)
        if table.name == "resources":
            options["batch_size_of_routes"] = self._header_at(section, "batch_size_of_routes")
            options["alternatives"] = self._header_at(section, "alternatives")
        if table.name in ("orders", "sales_orders", "receipts"):
            options["done_quantity"] = self._header_at(section, "delivered_quantity")
        if table.name in ("sales_orders", "receipts"):
            options["lines"] = self._line_rule(section, is_sales=table.name == "sales_orders")
        if table.name == "structures":
            options["level"] = self._header_at(section, "level")
            options["lacks_by_products"] = section.get("lacks_by_products", bool, False)
            if isinstance(section.get("by_products", object), dict):
                options["by_product"] = self._condition(section.section("by_products"))
            else:
                options["by_products"] = section.get("by_products", bool, False)
        if table.name == "master_plan":
            options["has_periods"] = section.get("periods", bool, False)
            options["year"] = section.get("year", int)
            if not 2000 <= (options["year"] or 2000) < 2190:
                raise section.fault("year", "must be a year such as 2027")
        if table.name in ("orders", "operations"):
            options["assembly"] = self._header_at(section, "assembly")
        if table.name in ("operations", "structures", "alternatives"):
            options["skips_orphans"] = section.choice("orphans", ("refuse", "skip")) == "skip"
        if table.name in ("orders", "master_plan", "operations", "structures"):
            options["owner_unit"] = self._header_at(section, "quantity_unit")
        if table.name in ("articles", "resources", "operations"):
            options["is_partial"] = section.get("partial", bool, False)
        return options

    def _line_rule(self, section: Section, *, is_sales: bool) -> LineRule:
        keys = ["open_quantity", "open_certain_with", *["scheduled_quantity", "currency"] * is_sales]
        return LineRule(**{key: self._header_at(section, key) for key in keys})

    def _caveat(self, section: Section) -> Caveat:
        with section:
            if not (when := self._conditions(section)):
                raise section.fault("when", "is missing; give a condition")
            return Caveat(when, section.require("text", str))

    def _after(self, section: Section) -> ColumnRule:
        with section:
            if not (header := self._header_at(section, "from")):
                raise section.fault("from", "is missing; name the header")
            return ColumnRule(header, when=self._conditions(section))

    def _conditions(self, section: Section) -> tuple[Condition, ...]:
        return tuple(map(self._condition, section.sections("when")))

    def _booking_rule(self, section: Section) -> BookingRule:
        begins, ends, cancelled = (
            next(map(self._condition, section.sections(key)), None) for key in ("begins", "ends", "cancelled")
        )
        if bool(begins) != bool(ends):
            raise section.fault("begins", "and ends go together; give both conditions")
        return BookingRule(
            tuple(map(self._duration, section.sections("duration"))),
            begins,
            ends,
            cancelled,
            counter=self._header_at(section, "counter"),
            reverses=self._header_at(section, "reverses"),
            resource_ids=self._header_at(section, "resource_ids"),
            is_summary=section.get("summary", bool, False),
        )

    def _duration(self, entry: Section) -> ColumnRule:
        with entry:
            header, unit = self._header_at(entry, "from"), entry.get("unit", str)
            if not header:
                raise entry.fault("from", "is missing; name the header")
            if unit is not None and not seconds_in(unit):
                raise entry.fault("unit", f"must be {UNIT_NAMES}")
            return ColumnRule(header, unit=unit, unit_header=self._header_at(entry, "unit_from"))

    def _step(self, rule: TableRule, number: int, entries: Section) -> TableRule:
        own = self._columns(rule.table, entries)
        columns = {"operation_number": ColumnRule(default=10 * number), **rule.columns, **own}
        headers = tuple(each.header for each in own.values() if each.header)
        return replace(rule, columns=columns, rows_with=headers, needs=rule.needs + headers, is_step=True)

    def _look_up(self, section: Section) -> LookUp:
        with section:
            keys, columns = (self._header_pairs(section, key) for key in ("match", "columns"))
            look_up = LookUp(section.require("file", str), keys, columns)
        if not keys or not look_up.columns:
            raise section.fault("match", 'and columns must be given, as match = { Part = "Item" }')
        return look_up

    def _header_pairs(self, section: Section, key: str) -> tuple[tuple[Header, Header], ...]:
        """From `{ ours = "theirs" }`, or from a list of headers that are the same on both sides."""
        if not isinstance(section.get(key, object), dict):
            return tuple((each, each) for each in self._headers_at(section, key))
        with section.section(key) as pairs:
            return tuple((self._header(own), self._header_at(pairs, own)) for own in pairs)

    def _column_rule(self, column: Column, entries: Section) -> ColumnRule:
        if not isinstance(entries.get(column.name, object), dict):
            return ColumnRule(self._header_at(entries, column.name))
        entry = entries.section(column.name)
        if column.kind is not Kind.NUMBER or column.required or not entry.has("sum"):
            return self._single_rule(column, entry)
        with entry:
            return ColumnRule(terms=tuple(self._single_rule(column, each) for each in entry.sections("sum")))

    def _single_rule(self, column: Column, entry: Section) -> ColumnRule:
        with entry:
            options = (
                self._number_options(column, entry) if column.kind in (Kind.NUMBER, Kind.INTEGER) else {}
            )
            if column.name == "line":
                options["is_position"] = entry.get("position", bool, False)
            rule = ColumnRule(
                self._header_at(entry, "from"),
                or_header=self._header_at(entry, "or_from"),
                join=tuple(map(self._header, entry.texts("join"))) if column.kind is Kind.KEY else (),
                is_row_number=column.kind is Kind.KEY and entry.get("row_number", bool, False),
                fills_down=entry.get("fill_down", bool, False),
                take=entry.choice("take", ("first", "least", "most")),
                time_header=self._header_at(entry, "time_from") if column.kind is Kind.MOMENT else (),
                pattern=_pattern(entry, "pattern", groups=1),
                values={
                    each.casefold(): value
                    for word, value in entry.get("values", dict, {}).items()
                    for each in self._translation.cell(word)
                },
                when=self._conditions(entry),
                is_optional=entry.get("optional", bool, False),
                default=entry.get("default", object),  # type: ignore[arg-type]
                **options,
            )
            if column.name == "priority" and entry.get("ranks", bool, False):
                ranks = {
                    word.casefold(): rank
                    for kind, rank in (("high", 1), ("low", -1))
                    for word in cell_words(kind)
                }
                rule = replace(rule, values=ranks | dict(rule.values), other_words=0)
        if column.name == "start_date" and rule.default == PLAN_START:
            rule = replace(rule, default=as_text(NO_DATE))
        if rule.needs_header and not rule.header:
            raise entry.fault("from", "is missing; name the header, or give a default")
        return rule

    def _number_options(self, column: Column, entry: Section) -> dict[str, Any]:
        unit, divisor = entry.get("unit", str), entry.get("divide_by", object, 1)
        if unit is not None and not (seconds_in(unit) if column.unit else unit == "%"):
            raise entry.fault("unit", f"must be {UNIT_NAMES if column.unit else '%'}")
        if divisor == 0:
            raise entry.fault("divide_by", "cannot be 0")
        if (is_rate := entry.get("rate", bool, False)) and not (column.unit and unit):
            raise entry.fault("rate", 'is for a time, and needs a unit such as "h"')
        return {
            "unit": unit,
            "is_rate": is_rate,
            "multiply_by": self._header_at(entry, "multiply_by"),
            "unit_header": self._header_at(entry, "unit_from"),
            "needs_unit": entry.get("needs_unit", bool, False),
            "needs_unit_of_time": entry.get("only_times", bool, False),
            "plus": self._header_at(entry, "plus"),
            "minus": self._header_at(entry, "minus"),
            "divide_by": divisor if isinstance(divisor, int | float) else self._header_at(entry, "divide_by"),
            "is_rounded_up": entry.choice("round", ("up",)) is not None,
            "is_for_whole_order": entry.choice("per", ("item", "order")) == "order",
            "is_position": entry.get("position", bool, False),
        }

    def _condition(self, section: Section) -> Condition:
        with section:
            header = self._header_at(section, "header")
            equal, unequal, words = (
                "|".join(
                    re.escape(each) or "^"
                    for value in section.get(key, list, [])
                    for each in self._translation.cell(as_text(value))
                )
                for key in ("is", "is_not", "has")
            )
            others = None
            if section.choice("means", ("closed",)):
                equal = "|".join(filter(None, [equal, *map(re.escape, cell_words("closed"))]))
                others = "|".join(["", *map(re.escape, [*cell_words("open"), *section.texts("open")])])
            elif known := section.texts("open"):
                others = "|".join(
                    ["", *(re.escape(each) for w in known for each in self._translation.cell(w))]
                )
            patterns = [equal, unequal, words and rf"(.*\s)?({words})(\s.*)?", _pattern(section, "matches")]
            if not header or sum(map(bool, patterns)) != 1:
                raise section.fault("header", "and one of is, is_not, has, matches or means must be given")
            reason = section.get("reason", str, f"the profile skips that {header[0]}")
            is_doubt = section.get("doubt", bool, False)
            lapses = section.choice("unless_there_are", ("sales_orders",)) is not None
            pattern = next(filter(None, patterns))
            return Condition(header, pattern, bool(unequal), reason, is_doubt, others, lapses)


def _pattern(section: Section, key: str, groups: int = 0) -> str | None:
    pattern = section.get(key, str)
    try:
        if pattern is not None and re.compile(pattern).groups < groups:
            raise section.fault(key, "needs a group in brackets, for the part to keep")
    except re.error as error:
        raise section.fault(key, f"is not a regular expression ({error}); correct it") from None
    return pattern
