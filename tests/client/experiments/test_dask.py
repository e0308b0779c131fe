"""Against a real scheduler and worker processes on loopback."""

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client

import planproof
from planproof_client.experiments.cluster import check_scheduler
from tests.commands import command
from tests.mariadb import free_port
from tests.plants import LATHE_SHOP, write_export
from tests.processes import program, wait_until

VARYING = LATHE_SHOP | {
    "resources": "resource_number,calendar,time_cv,mtbf_hours,mttr_hours\nLATHE,DAY,0.4,9,1"
}


@pytest.fixture
def export(tmp_path):
    return write_export(tmp_path / "export", **VARYING)


@pytest.fixture
def cluster():
    """The scheduler's address, and its two workers."""
    port, quiet = free_port(), ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    address = f"tcp://127.0.0.1:{port}"
    with ExitStack() as stack:
        stack.enter_context(
            program(sys.executable, "-m", "distributed.cli.dask_scheduler", "--port", port, *quiet)
        )
        worker = [
            sys.executable,
            "-m",
            "distributed.cli.dask_worker",
            address,
            "--no-nanny",
            "--nthreads",
            2,
            *quiet,
        ]
        workers = [stack.enter_context(program(*worker)) for _ in range(2)]
        with Client(address, timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2)
        yield address, workers


def test_results_do_not_depend_on_the_workers_and_survive_the_loss_of_one(export, cluster):
    address, workers = cluster

    def kill_one(stage, done):
        if stage == "replicate" and done > 0.2:
            workers[0].kill()

    alone = planproof.run(export, replications=200)
    spread = planproof.run(export, replications=200, scheduler=address, on_progress=kill_one)
    assert workers[0].wait() < 0
    for name in ("orders", "replications"):
        pd.testing.assert_frame_equal(spread.tables[name], alone.tables[name])
    # Dask logs each plugin that it hands to a worker, and the plant travels as one.
    assert workers[1].said().count("Starting Worker plugin planproof") == 1
    wait_until(lambda: "Removing Worker plugin planproof" in workers[1].said())

    searches = [planproof.improve(runs=25, **where).trials for where in ({}, {"scheduler": address})]
    pd.testing.assert_frame_equal(*searches)


def test_a_plain_script_can_use_local_workers_and_a_single_run_starts_none(export):
    Path("script.py").write_text(
        "import sys, planproof\n"
        "planproof.run('export')\n"
        "print('distributed' in sys.modules)\n"
        "print(planproof.run(replications=30, workers=2).summary['risk'])\n"
    )
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=200)
    assert (done.stdout, done.stderr) == (f"False\n{planproof.run(replications=30).summary['risk']}\n", "")


def test_a_scheduler_on_another_machine_needs_tls():
    check_scheduler("tls://dask.example.com:8786")
    with pytest.raises(planproof.InputError, match="use tls://"):
        check_scheduler("dask.example.com:8786")


def test_a_scheduler_that_is_not_there_exits_with_3(export, monkeypatch):
    monkeypatch.setattr("planproof_client.experiments.cluster.CONNECT_SECONDS", 1)
    done = command("run", export, "--replications", 5, "--scheduler", f"127.0.0.1:{free_port()}", status=3)
    assert "cannot be used" in done.stderr
