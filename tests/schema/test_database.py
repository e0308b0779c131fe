from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

import planproof
from planproof_schema.database.connection import Database
from planproof_schema.database.metadata import METADATA
from tests.mariadb import PASSWORD
from tests.plants import ORDERS, SMALL_SHOP, finishes, tables


@pytest.mark.unmigrated
def test_the_migrations_build_the_declared_tables(url):
    with closing(Database(url)) as database, database.reading() as connection:
        assert compare_metadata(MigrationContext.configure(connection), METADATA) == []


@pytest.mark.unmigrated
def test_several_may_open_a_new_database_at_once(url, sql):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: Database(url).close(), range(4)))
    assert sql("SELECT COUNT(*) FROM alembic_version") == [(1,)]


def test_a_database_from_a_newer_release_is_refused(url, sql):
    Database(url).close()
    sql("UPDATE alembic_version SET version_num = '9000'")
    with pytest.raises(planproof.ServiceError, match="newer release") as refusal:
        Database(url)
    assert PASSWORD not in str(refusal.value)


@pytest.mark.unmigrated
def test_another_programs_tables_are_left_alone(url, sql):
    sql("CREATE TABLE orders (customer VARCHAR(20))")
    with pytest.raises(planproof.ServiceError, match="a database of its own"):
        Database(url)


def test_keys_keep_their_case_zeros_and_script(connection):
    numbers = ["0010", "10", "a", "A", "é", "e", "订单🚚", "'; DROP TABLE orders; --", "50%s\\"]
    rows = [
        {"order_number": each, "article_number": "X", "quantity": 0.1, "start_date": "2027-02-01"}
        for each in numbers
    ]
    connection.load_plant(tables(orders=rows))
    orders = connection.fetch_plant()["orders"]
    assert sorted(orders["order_number"]) == sorted(numbers)
    assert set(orders["quantity"]) == {0.1}


def test_a_load_that_fails_its_checks_changes_nothing(connection, sql):
    connection.load_plant(tables(**SMALL_SHOP))
    bad = tables(
        **SMALL_SHOP | {"orders": f"{ORDERS}\nC,SHELF,1,2027-02-01,", "resources": "resource_number\nSAW"}
    )
    with pytest.raises(planproof.InputError, match="'DRILL' is not in table resources"):
        connection.load_plant(bad)
    assert sorted(sql("SELECT order_number FROM orders")) == [("A",), ("B",)]


def test_a_load_keeps_other_tables_and_the_columns_that_it_lacks(connection, sql):
    connection.load_plant(tables(**SMALL_SHOP))
    sql("UPDATE resources SET x = 7, capacity = 2")
    connection.load_plant(tables(resources="resource_number,capacity\nSAW,3\nDRILL,\nLATHE,1"))
    assert sql("SELECT resource_number, capacity, x FROM resources ORDER BY 1") == [
        ("DRILL", 1, 7),
        ("LATHE", 1, None),
        ("SAW", 3, 7),
    ]
    assert sql("SELECT COUNT(*) FROM orders") == [(2,)]


def test_a_change_in_plain_sql_reaches_the_next_run_but_no_earlier_one(url, sql, export, connection):
    planproof.run(export, db=url)
    sql("UPDATE resources SET capacity = 2 WHERE resource_number = 'DRILL'")
    assert finishes(planproof.run(db=url)) == {"A": 150, "B": 70}
    assert sql("SELECT run_id, lateness_minutes FROM run_orders WHERE status = 'late' ORDER BY 1") == [
        (1, 70),
        (2, 30),
    ]
    assert [connection.fetch_plant(run)["resources"]["capacity"].max() for run in (1, 2)] == [1, 2]
    # The orders did not change, so they are frozen once.
    assert sql("SELECT COUNT(*) FROM frozen_orders") == [(2,)]


def test_a_run_checks_what_plain_sql_has_done(url, sql, export):
    planproof.load(export, db=url)
    sql("UPDATE resources SET capacity = 0 WHERE resource_number = 'SAW'")
    with pytest.raises(
        planproof.InputError, match=r"resource_number SAW\), column capacity: '0' must be at least 1"
    ):
        planproof.run(db=url)
