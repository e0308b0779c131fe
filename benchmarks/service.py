"""A server process on a throwaway MariaDB: its speed, its memory, and a run over a slow network."""

import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

import pymysql

import planproof
from benchmarks.plain_shop import PlainShop
from benchmarks.timing import Ratio, best_seconds, require
from planproof_client.connection import Connection
from tests.mariadb import PASSWORD, MariaDB
from tests.relay import Relay

_ROWS = "SELECT * FROM run_operations WHERE run_id <= "


def measure() -> Iterator[Ratio]:
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        database = MariaDB(folder)
        stack.callback(database.stop)
        url = database.new_database()
        _, address = _serve(url, stack)
        relay = stack.enter_context(Relay(int(address.split(":")[1]), 0.1))
        run = partial(planproof.run, PlainShop.generate().write(folder / "plain"), out=folder / "out")
        near, far = best_seconds(partial(run, server=address), partial(run, server=relay.address), rounds=5)
        yield Ratio("a run of 100,000 operations at a round trip of 100 ms, over loopback", far, near)

        process, address = _serve(url, stack)  # A new one, whose memory has seen no upload.
        client = stack.enter_context(closing(Connection(address)))
        peaks = []
        for runs in (1, 10):
            require(
                sum(map(len, client.query(f"{_ROWS}{runs}").frames())) == runs * 100_000, "rows are missing"
            )
            peaks.append(_peak_memory(process.pid))
        yield Ratio(
            "the server's peak memory after 1,000,000 rows over 100,000", peaks[1], peaks[0], 1.2, unit="GB"
        )

        def read_directly() -> None:
            name = url.rpartition("/")[2]
            with pymysql.connect(
                host="127.0.0.1", port=database.port, user="planner", password=PASSWORD, database=name
            ) as raw:
                cursor = raw.cursor()
                cursor.execute(f"{_ROWS}3")
                require(len(cursor.fetchall()) == 300_000, "rows are missing")

        ours, direct = best_seconds(lambda: client.query(f"{_ROWS}3").frame(), read_directly)
        yield Ratio("300,000 rows through gRPC over PyMySQL's fetchall", ours, direct, at_most=1.5)


def _serve(url: str, stack: ExitStack) -> tuple[subprocess.Popen[str], str]:
    command = [sys.executable, "-m", "planproof", "serve", "--db", url, "--listen", "127.0.0.1:0"]
    process = stack.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE, text=True))
    stack.callback(process.kill)
    assert process.stderr
    return process, process.stderr.readline().split()[-1]


def _peak_memory(process_id: int) -> float:
    """In GB. It needs Linux."""
    return int(re.findall(r"VmHWM:\s*(\d+)", Path(f"/proc/{process_id}/status").read_text())[0]) * 1024 / 1e9
