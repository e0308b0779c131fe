"""The profile's rules for a list of operations."""

from planproof_etl.guessing.kinds import CHOICE_OF_RESOURCES
from planproof_etl.guessing.solving.reading import Step
from planproof_etl.guessing.writing.draft import Draft, Entry, given, rows_of, varies
from planproof_etl.guessing.writing.row_keys import order_key, record_of, rows_without_key
from planproof_etl.guessing.writing.shop_rules import rules_of_operations, tool_as_resource
from planproof_etl.guessing.writing.states import closed_rows, closed_when, closes_whole_orders
from planproof_etl.guessing.writing.times import time_columns, time_entry
from planproof_etl.guessing.writing.validity import validity
from planproof_etl.vocabulary.meaning import ASIDE

ONE_RESOURCE = "(the plant)"
_NOT_OF_ALTERNATIVES = ("batch_size", "valid_from", "valid_to")
_JOINED = ("actual", "labour", "sales", "customer", "material", "component", *ASIDE)
"""The columns that a report joins to its operations are about these."""


def add_operations(draft: Draft) -> None:
    reading, solution = draft.reading, draft.solution
    is_by_order = draft.owner == "order" or reading.gives("orders")
    columns: Entry = (
        {"order_number": order_key(draft)} if is_by_order else draft.headers(article_number="article")
    )
    options: Entry = {"record": record_of(draft), "skip": rows_without_key(draft)}
    if is_by_order:
        options |= _progress(draft)
    else:
        options["skip"] += closed_rows(draft)
    if reading.steps:
        steps = [_step(draft, each, is_by_order=is_by_order) for each in reading.steps]
        draft.add("operations", columns, **options, repeats=is_by_order and "once", steps=steps)
        return

    is_a_choice = reading.kind is CHOICE_OF_RESOURCES
    columns["operation_number"] = {"default": 10} if is_a_choice else draft.header("step")
    columns["resource_number"] = _resource(draft, options, is_by_order=is_by_order)
    columns |= time_columns(draft, solution.column("run"), solution.column("setup"), is_by_order=is_by_order)
    columns |= {} if is_by_order else validity(draft)
    if is_by_order and draft.has("assembly"):
        options["assembly"] = draft.header("assembly")
        _ask_about_assemblies(draft)
    if is_a_choice:
        options["repeats"] = "first"
    elif draft.has("step"):
        options["repeats"] = _repeats_of_numbers(draft)
    elif columns.get("order_number") != {"row_number": True}:
        options |= {"repeats": _repeats_without_numbers(draft), "sort_by": _sequence(draft)}
    further = {"operation_name": _name(draft), "wait_time": _wait(draft), **rules_of_operations(draft)}
    draft.add("operations", columns | further, **options)
    if options.get("repeats") == "first" and not is_by_order and not _has_versions(draft):
        columns = {name: each for name, each in columns.items() if name not in _NOT_OF_ALTERNATIVES}
        draft.add("alternatives", columns, **options | {"repeats": "others"})


def _name(draft: Draft) -> str | None:
    """A bare Description may be the article's, which stays the same all through a route."""
    if (column := draft.own("process")) is None:
        return None
    is_said = column.meaning.may_be("operation") or column.name in draft.choices.roles
    is_bare = {"name"} in column.meaning.senses and not column.meaning.unknown_words
    is_read = is_said or (is_bare and varies(draft.reading, "process", within=[draft.owner]))
    return draft.header("process") if is_read else None


def _wait(draft: Draft) -> Entry | None:
    """One that differs between the rows of an operation is a record of something else."""
    column = draft.own("wait")
    if column is None or varies(
        draft.reading, "wait", within=[draft.owner, "assembly", "step", "resource", "valid_from"]
    ):
        return None
    return time_entry(draft, "wait", column) | {"optional": True}


def _progress(draft: Draft) -> Entry:
    done, runs = draft.own("done_quantity"), draft.solution.times("run")
    is_net = runs and runs[0].meaning.must_be("remaining")
    if done and varies(draft.reading, "done_quantity", within=["order", "assembly", "step", "resource"]):
        draft.ask(
            f"how much of each operation is done? {done.title!r} differs within one, and is not read.", done
        )
        done = None
    return {
        "orphans": "skip",
        "done": None if closes_whole_orders(draft) else closed_when(draft),
        "done_quantity": done and not is_net and draft.header("done_quantity"),
    }


def _step(draft: Draft, step: Step, *, is_by_order: bool) -> Entry:
    named = step.resource
    resource = {"default": named} if isinstance(named, str) else draft.name(named, "step_resource")
    return {"resource_number": resource, **time_columns(draft, step.run, step.setup, is_by_order=is_by_order)}


def _resource(draft: Draft, options: Entry, *, is_by_order: bool) -> Entry | str | None:
    """It adds to the options what becomes of rows that have none."""
    column, sample = draft.own("resource"), draft.reading.sample
    if column is None:
        if draft.has("resource"):
            return draft.header("resource")
        if not draft.solution.has_twin:
            return tool_as_resource(draft) or {"default": ONE_RESOURCE}
        draft.ask(f"is {sample.label!r} the resource? No column names one, so the sheet's name is taken.")
        return {"default": sample.label}
    names = list(filter(None, column.texts))
    # As in a pivot table, which names each machine on the first of its rows.
    if column.texts[0] and len(names) == len(set(names)) < 0.75 * len(column.texts):
        return draft.entry("resource", fill_down=True)
    if options["record"]:
        options["rows_with"] = [column.name]
    if column.cells.hasnans:
        options["skip"].append(
            given({"header": column.name, "is": [""], "reason": "it has no resource", "doubt": is_by_order})
        )
    return draft.header("resource")


def _repeats_of_numbers(draft: Draft) -> str:
    line = ["line"] * (draft.own("line") in draft.read)
    article = ["article"] * (draft.owner == "order" and draft.own("article") in draft.read)
    version = ["valid_from"] * (draft.own("valid_from") in draft.read)
    within = [draft.owner, *line, *article, *version, "assembly", "step"]
    if not varies(draft.reading, "resource", within=within):
        return "once"
    taken = (
        "The first is read"
        if draft.owner == "order" or _has_versions(draft)
        else "They are read as alternatives"
    )
    text = f"are the rows that share an operation number a choice of resources? {taken}."
    draft.ask(text, draft.reading.columns["step"])
    return "first"


def _has_versions(draft: Draft) -> bool:
    """Alternatives have no validity, so a later version would pass for one."""
    return draft.own("valid_from") in draft.read and varies(
        draft.reading, "valid_from", within=[draft.owner, "step"]
    )


def _repeats_without_numbers(draft: Draft) -> str | None:
    """An order may come back to a machine, so equal rows are one operation only with some evidence."""
    roles = [role for role in draft.reading.columns if draft.own(role) in draft.read or role == "process"]
    rows = rows_of(draft.reading, *(role for role in roles if role not in ("due", "start", "status")))
    rows[draft.owner] = draft.reading.columns[draft.owner].cells.ffill()
    if not (is_again := rows.duplicated()).any():
        return None
    is_next = (rows.eq(rows.shift()) | rows.isna()).all(axis="columns")
    whole_routes = rows.duplicated(keep=False).groupby(rows[draft.owner]).transform("all")
    stand_together = (is_next | whole_routes)[is_again].mean() > 0.8
    others = [each.meaning for each in draft.reading.sample.filled if each not in draft.read]
    is_a_report = any(each.may_be(*_JOINED) for each in others)
    has_bookings = any(each.may_be("actual", "labour") for each in others)
    is_once = stand_together or has_bookings
    if is_once and not (stand_together and is_a_report):
        draft.ask("are an order's rows with one resource and time one operation? They are counted once.")
    return "once" if is_once else None


def _sequence(draft: Draft) -> str | None:
    """With no operation numbers: the header that gives their sequence, if their rows do not."""
    reading, key = draft.reading, draft.reading.columns[draft.owner]
    if (process := draft.own("process")) and varies(reading, "resource", within=[draft.owner, "process"]):
        draft.ask(
            f"are the rows with one {process.title!r} a choice of resources? They are read as steps.", process
        )
    keys = key.cells.ffill().dropna()
    if keys.ne(keys.shift()).sum() <= 1.05 * keys.nunique():
        return None
    if draft.own("start") and varies(reading, "start", within=[draft.owner]):
        return draft.header("start")
    if varies(reading, "resource", within=[draft.owner, "due"] if draft.owner == "article" else ["order"]):
        draft.ask(
            "in which sequence do the operations run? There is no operation number, and the rows of one "
            f"{key.title!r} do not stand together. They are read from the top down.",
            key,
        )
    return None


def _ask_about_assemblies(draft: Draft) -> None:
    assemblies = rows_of(draft.reading, draft.owner, "assembly").groupby(draft.owner)["assembly"].nunique()
    if assemblies.max() > 2:
        draft.ask(
            "are an order's sub-assemblies made side by side? They are read as one route, from the highest "
            "number down. To overlap them, export each as an order of its own.",
            draft.reading.columns["assembly"],
        )
