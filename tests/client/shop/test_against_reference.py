from collections import defaultdict
from functools import cache

import pandas as pd
import pytest

from planproof_schema.tables.shop_rules import RULES_OF_OPERATIONS
from tests.client.shop.random_plants import EXACT, random_plant, with_by_products, with_dated_operations
from tests.client.shop.reference import Reference, minute_of
from tests.plants import causes, run
from tests.seeds import seeds

PLANTS = 120


@cache
def result_of(seed):
    return run(**random_plant(seed, EXACT))


def schedule(result):
    return {
        (
            row.order_number,
            row.operation_number,
            row.pass_number,
            None if pd.isna(row.split_part) else row.split_part,
        ): (
            row.resource_number,
            row.quantity,
            *map(minute_of, (row.arrived, row.started, row.finished)),
        )
        for row in result.operations.dropna(subset="started").itertuples()
    }


def schedule_of_reference(reference):
    return {
        (part.step.order.number, part.step.row["operation_number"], part.step.pass_number, part.number): (
            part.way.number,
            part.items,
            part.arrived,
            part.started,
            part.finished,
        )
        for part in reference.parts
        if part.way
    }


def stopped_minutes(result, end):
    minutes = defaultdict(set)
    for row in result.stops.itertuples():
        last = end if pd.isna(row.finished) else min(end, minute_of(row.finished))
        for minute in range(minute_of(row.started), last):
            minutes[row.resource_number, row.unit - 1, row.kind].add(minute)
    return minutes


def assert_alike(result, reference):
    assert schedule(result) == schedule_of_reference(reference)
    finished = result.orders.dropna(subset="finished")
    assert dict(zip(finished["order_number"], map(minute_of, finished["finished"]), strict=True)) == (
        reference.finished
    )
    closing = dict(zip(result.stock["article_number"], result.stock["closing"], strict=True))
    assert closing == {article: reference.stock[article] for article in closing}

    end = max((part.finished for part in reference.parts if part.way), default=0)
    stopped = {key: {each for each in minutes if each < end} for key, minutes in reference.stopped.items()}
    assert stopped_minutes(result, end) == {key: minutes for key, minutes in stopped.items() if minutes}

    for order in reference.orders:
        if order.state == "finished":
            ours, theirs = causes(result, order.number), order.causes
            for cause in ("processing", "material", "off_shift", "wait", "down"):
                assert ours.get(cause, 0) == theirs[cause], (order.number, cause)
            assert ours.get("queue", 0) + ours.get("operator", 0) == theirs["waiting"] + theirs["operator"]
            assert ours.get("operator", 0) >= theirs["operator"]


@pytest.mark.parametrize("seed", seeds(PLANTS))
def test_a_random_plant_runs_as_it_does_minute_by_minute(seed):
    assert_alike(result_of(seed), Reference(random_plant(seed, EXACT)))


@pytest.mark.parametrize("seed", seeds(24))
def test_so_does_one_with_by_products_and_dated_operations(seed):
    plant = with_dated_operations(with_by_products(random_plant(seed, EXACT), seed), seed)
    assert_alike(run(**plant), Reference(plant))


def assert_it_matters(table, change):
    """Some plant of the comparison gets another schedule if the table's rows are changed."""

    def matters(seed):
        plant = random_plant(seed, EXACT)
        rows = change(plant[table])
        return rows != plant[table] and schedule(run(**plant | {table: rows})) != schedule(result_of(seed))

    assert any(map(matters, range(PLANTS)))


@pytest.mark.parametrize(
    ("table", "column"),
    [
        *(("operations", column.name) for column in RULES_OF_OPERATIONS),
        *(("shifts", column) for column in ("valid_to", "every_weeks", "units")),
        ("resources", "queue_limit"),
        ("maintenance", "first_after"),
    ],
)
def test_the_plants_depend_on_each_column(table, column):
    assert_it_matters(table, lambda rows: [row | {column: None} if column in row else row for row in rows])


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [
        ("alternatives", "article_number", None),
        ("maintenance", "resource_number", "T1"),
        *(("maintenance", "counted_in", each) for each in ("hours", "work_hours", "items")),
        *(("settings", "name", each) for each in ("plain_downtime", "holidays")),
    ],
)
def test_the_plants_depend_on_each_kind_of_row(table, column, value):
    assert_it_matters(table, lambda rows: [row for row in rows if row[column] != value])


@pytest.mark.parametrize("kind", ["tool", "batch", "window", "maintenance", "no_place", "behind_blocked"])
def test_some_order_is_held_up_in_each_way(kind):
    assert any(kind in set(result_of(seed).hold_ups["kind"]) for seed in range(PLANTS))


def test_some_batch_goes_short_as_nothing_more_can_come():
    references = (Reference(random_plant(seed, EXACT)) for seed in range(PLANTS))
    assert any(part.way and part.way.is_let_go for each in references for part in each.parts)


def test_some_plant_ends_in_a_deadlock():
    assert any(result_of(seed).stops["finished"].isna().any() for seed in range(PLANTS))
