"""Real processes are killed at the worst moment: while a transaction has written some of its rows."""

import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import pandas as pd
import pytest

import planproof
from planproof_client.connection import Connection, channel
from planproof_server import hosting
from tests.commands import command
from tests.mariadb import free_port
from tests.plants import OPERATIONS, ORDERS, SMALL_SHOP, tables, write_export
from tests.processes import background, server_process, wait_until
from tests.relay import Relay

LARGE = 60_000
STATE = "SELECT (SELECT COUNT(*) FROM orders), (SELECT COUNT(*) FROM operations)"
OLD, NEW = [(2, 2)], [(LARGE, 1)]
IMPATIENT = {"PLANPROOF_RETRY_SECONDS": "0"}


def plant_of(count, article):
    orders = "\n".join([ORDERS, *(f"{number},{article},1,2027-02-01," for number in range(count))])
    return {
        "orders": orders,
        "operations": f"{OPERATIONS}\n{article},10,SAW,0,1",
        "articles": f"article_number\n{article}",
    }


@pytest.fixture
def large(url, export, tmp_path):
    """A large export, to load over the small one that the database holds."""
    planproof.load(export, db=url)
    return write_export(tmp_path / "large", **plant_of(LARGE, "X"))


@pytest.fixture
def midway(url, request, tmp_path):
    """Waits until a write is under way."""
    if url.startswith("mysql"):
        server = request.getfixturevalue("mariadb")
        changed = "SELECT 1 FROM information_schema.innodb_trx WHERE trx_rows_modified > 2000"
        # The table is a cache, which is refreshed only after 0.1 s without a read.
        return lambda: wait_until(lambda: server.execute("DO SLEEP(0.11)") or server.execute(changed))
    journal = tmp_path / "simulation.db-wal"
    return lambda: wait_until(lambda: journal.exists() and journal.stat().st_size > 1_000_000)


def test_a_killed_load_leaves_the_tables_whole(url, sql, large, midway):
    with background("load", large, "--db", url):
        midway()
    assert sql(STATE) == OLD
    planproof.load(large, db=url)
    assert sql(STATE) == NEW


def test_a_killed_run_leaves_no_part_of_itself(url, sql, large, midway):
    planproof.load(large, db=url)
    if url.startswith("sqlite"):
        sql("PRAGMA wal_checkpoint(TRUNCATE)")
    with background("run", "--db", url):
        midway()
    assert [sql(f"SELECT COUNT(*) FROM {name}") for name in ("runs", "frozen_orders", "run_orders")] == [
        [(0,)]
    ] * 3


def test_a_client_carries_on_across_a_killed_server(url, sql, large, midway):
    with server_process(url) as first, background("load", large, "--server", first.address) as load:
        midway()
        first.kill()
        first.wait()
        assert sql(STATE) == OLD
        with server_process(url, listen=first.address):
            assert load.wait() == 0, load.said()
    assert (sql(STATE), sql("SELECT COUNT(*) FROM loads")) == (NEW, [(2,)])


@pytest.mark.parametrize("url", ["mariadb"], indirect=True)
def test_the_server_outlives_a_killed_database_and_its_health_follows(url, mariadb, large, midway):
    with server_process(url) as server, closing(Connection(server.address)) as client:
        with background("load", large, "--server", server.address, **IMPATIENT) as load:
            midway()
            mariadb.stop()
            try:
                assert load.wait() == 3
                wait_until(lambda: not client.is_healthy())
                assert (
                    "Can't connect"
                    in command("runs", "--server", server.address, status=3, **IMPATIENT).stderr
                )
            finally:
                mariadb.start()
        wait_until(client.is_healthy)
        assert list(client.query(STATE).rows()) == OLD


@pytest.mark.parametrize("url", ["mariadb"], indirect=True)
def test_a_connection_that_the_database_closed_overnight_is_replaced(connection, mariadb, monkeypatch):
    monkeypatch.setenv("PLANPROOF_RETRY_SECONDS", "0")
    connection.load_plant(tables(**SMALL_SHOP))
    mariadb.execute("KILL USER planner")
    assert len(connection.fetch_plant()["orders"]) == 2


def test_sigterm_lets_a_load_finish(url, sql, large, midway):
    with (
        server_process(url) as server,
        background("load", large, "--server", server.address, **IMPATIENT) as load,
    ):
        midway()
        server.terminate()
        assert (load.wait(), server.wait()) == (0, 0)
    assert sql(STATE) == NEW


def test_loads_at_once_do_not_mix_and_a_reader_sees_one_state(connection):
    plants = {name: tables(**plant_of(count, name)) for name, count in (("X", 3_000), ("Y", 2_000))}
    connection.load_plant(plants["X"], replace=True)
    with ThreadPoolExecutor(2) as pool:
        loads = [pool.submit(connection.load_plant, plants[name]) for name in "YX" * 4]
        seen = set()
        while not all(each.done() for each in loads):
            plant = connection.fetch_plant()
            articles = pd.concat(
                plant[name]["article_number"] for name in ("orders", "operations", "articles")
            )
            seen.add((len(plant["orders"]), *articles.unique()))
    assert sorted(each.result().load_id for each in loads) == list(range(2, 10))
    assert seen
    assert seen <= {(3_000, "X"), (2_000, "Y")}


@pytest.fixture
def relayed(connection):
    with Relay(int(connection.address.split(":")[1])) as relay, closing(Connection(relay.address)) as client:
        yield relay, client


def test_a_broken_stream_is_restarted_and_no_row_comes_twice(connection, relayed):
    relay, client = relayed
    connection.load_plant(tables(**plant_of(LARGE, "X")))
    relay.cut_after = 500_000
    assert len(client.fetch_plant()["orders"]) == LARGE
    relay.cut_after = 300_000
    numbers = client.query("SELECT order_number FROM orders ORDER BY 1").frame()["order_number"]
    assert (numbers.tolist(), relay.cuts) == (sorted(map(str, range(LARGE))), 2)


def test_a_query_whose_rows_changed_while_it_was_broken_fails(connection, relayed):
    relay, client = relayed
    connection.load_plant(tables(**plant_of(2_000, "X")))
    frames = client.query("SELECT a.article_number FROM orders a, orders b").frames()
    next(frames)
    connection.load_plant(tables(**plant_of(2_000, "Y")))
    relay.cut()
    with pytest.raises(planproof.ServiceError, match="rows have changed"):
        list(frames)


def test_a_run_or_load_whose_answer_was_lost_is_stored_once(connection, sql, monkeypatch):
    def twice(attempt):
        attempt({})
        return attempt({})

    monkeypatch.setattr(connection._channel, "call", twice)
    summary = dict.fromkeys(["orders", "on_time", "late", "unfinished", "last_finish"])
    assert connection.store_run({}, {}, summary, version="1", seed=0) == 1
    assert connection.load_plant(tables(**SMALL_SHOP)).row_counts["orders"] == 2
    assert sql("SELECT (SELECT COUNT(*) FROM runs), (SELECT COUNT(*) FROM loads)") == [(1, 1)]


def test_the_results_are_written_though_the_server_is_gone(url, export, monkeypatch):
    monkeypatch.setenv("PLANPROOF_RETRY_SECONDS", "0")
    with server_process(url) as server, pytest.raises(planproof.ServiceError, match="was not stored"):
        planproof.run(
            export, server=server.address, on_progress=lambda stage, _: stage == "analyse" and server.kill()
        )
    assert "late" in Path("out/orders.csv").read_text()


def test_keepalive_notices_a_network_that_has_gone_silent(monkeypatch):
    """Both ends keep their own options, at a fifth of the times."""
    monkeypatch.setenv("PLANPROOF_RETRY_SECONDS", "0")
    for end in (channel, hosting):
        sooner = [(name, value // 5 if name.endswith("_ms") else value) for name, value in end._OPTIONS]
        monkeypatch.setattr(end, "_OPTIONS", sooner)
    with (
        hosting.serving("plant.db", "127.0.0.1:0", grace_seconds=0) as address,
        Relay(int(address.split(":")[1])) as relay,
    ):
        client = Connection(relay.address)
        client.list_runs()
        relay.is_silent = True
        with closing(client), pytest.raises(planproof.ServiceError, match=r"(?i)ping|keepalive"):
            client.list_runs()


def test_a_server_or_database_that_is_away_or_silent_exits_with_3():
    with socket.create_server(("127.0.0.1", 0)) as silent:
        closed, mute = (f"127.0.0.1:{port}" for port in (free_port(), silent.getsockname()[1]))
        cases = {
            ("--server", closed): "refused",
            ("--server", mute): "cannot be used",
            ("--db", f"mysql://planner@{closed}/plant"): "refused",
            ("--db", f"mysql://planner@{mute}/plant"): "timed out",
        }
        with ExitStack() as stack:
            runs = {
                stack.enter_context(background("run", *options)): words for options, words in cases.items()
            }
            for run, words in runs.items():
                assert words in run.last_words(3)
