"""A Dask cluster whose workers each hold the baseline: local processes, or those of a scheduler."""

import logging
import os
import subprocess
import sys
import tempfile
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from importlib.metadata import version
from itertools import islice
from typing import Any

import dask.config
from distributed import Client, Future, KilledWorker, LocalCluster, WorkerPlugin, get_worker
from distributed.client import FutureCancelledError
from distributed.security import Security

from planproof_client.experiments.baseline import Baseline
from planproof_schema.errors import InputError, PlanProofError, ServiceError
from planproof_schema.wire.addresses import is_on_this_machine

CONNECT_SECONDS = 10
SECONDS_WITHOUT_WORKERS = 120


class _Holder(WorkerPlugin):  # type: ignore[misc]
    """The scheduler gives a plugin to each worker once, also to one that joins later."""

    def __init__(self, baseline: Baseline) -> None:
        self.baseline, self._version = baseline, version("planproof")

    def setup(self, worker: Any) -> None:
        self.turn = threading.Lock()  # A plant fills its caches as it goes, so threads must not share it.

    def do(self, task: Callable[[Baseline, Any], Any], item: Any) -> Any:
        if (here := version("planproof")) != self._version:
            raise ServiceError(f"a worker has PlanProof {here}; install {self._version} there")
        with self.turn:
            return task(self.baseline, item)


def _do(holder: str, task: Callable[[Baseline, Any], Any], item: Any) -> Any:
    plugin: Any = get_worker().plugins[holder]
    try:
        return plugin.do(task, item)
    except PlanProofError as error:
        return error  # Raised, it would fill the worker's log with the plant's data.


class Cluster:
    def __init__(self, client: Any, holder: str) -> None:
        self._client, self._holder = client, holder

    def map(self, task: Callable[[Baseline, Any], Any], items: Sequence[Any]) -> Iterator[Any]:
        waiting, under_way = iter(items), deque[Future[Any]]()
        try:
            while True:
                room = 2 * max(self._worker_count(), 1) + 1 - len(under_way)
                for item in islice(waiting, max(room, 0)):
                    under_way.append(self._client.submit(_do, self._holder, task, item, pure=False))
                if not under_way:
                    return
                outcome = self._outcome(under_way.popleft())
                if isinstance(outcome, PlanProofError):
                    raise outcome
                yield outcome
        except KilledWorker:
            raise ServiceError("a run killed each worker that tried it; give them more memory") from None
        except (OSError, FutureCancelledError) as error:
            raise ServiceError(f"the Dask scheduler was lost: {error}") from None

    def _worker_count(self) -> int:
        return len(self._client.nthreads())

    def _outcome(self, future: Future[Any]) -> Any:
        last_seen = time.monotonic()
        while time.monotonic() < last_seen + SECONDS_WITHOUT_WORKERS:
            with suppress(TimeoutError):
                return future.result(timeout=5)
            if self._worker_count():
                last_seen = time.monotonic()
        raise ServiceError(f"Dask has had no workers for {SECONDS_WITHOUT_WORKERS} seconds; start some")


def check_scheduler(address: str) -> None:
    """Whoever reaches a scheduler can run code on it, and the plant travels there."""
    protocol, _, place = address.rpartition("://")
    if protocol not in ("", "tcp", "tls"):
        raise InputError(f"{address!r} is no scheduler; write tls://HOST:PORT, or HOST:PORT on this machine")
    if not is_on_this_machine(place) and protocol != "tls":
        raise InputError(
            f"the scheduler {address} is on another machine; use tls://, with Dask's TLS settings"
        )


@contextmanager
def open_cluster(baseline: Baseline, scheduler: str | None, workers: int) -> Iterator[Cluster]:
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # Failures come back as errors.
    with ExitStack() as stack:
        if scheduler:
            check_scheduler(scheduler)
        target = scheduler or stack.enter_context(_local_scheduler(workers))
        holder = f"planproof-{uuid.uuid4().hex}"
        try:
            client = stack.enter_context(Client(target, timeout=CONNECT_SECONDS, set_as_default=False))
            stack.callback(_withdraw, client, holder)
            client.register_plugin(_Holder(baseline), name=holder)
        except Exception as error:  # Dask passes on whatever its scheduler or a worker raised.
            raise ServiceError(
                f"the Dask scheduler {scheduler or 'on this machine'} cannot be used ({error}); "
                "check its address, and that it and its workers have PlanProof installed"
            ) from None
        yield Cluster(client, holder)


def _withdraw(client: Any, holder: str) -> None:
    if client.status == "running":
        with suppress(Exception):
            client.unregister_worker_plugin(holder)


@contextmanager
def _local_scheduler(workers: int) -> Iterator[Any]:
    """On loopback, with keys made for the occasion, which keep other users of the machine out.

    The workers are commands. Dask's own processes would import the caller's script, and so run it again.
    """
    keys = Security.temporary()
    settings = {
        "DASK_DISTRIBUTED__COMM__TLS__CA_FILE": keys.tls_ca_file,
        "DASK_DISTRIBUTED__COMM__TLS__WORKER__CERT": keys.tls_worker_cert,
        "DASK_DISTRIBUTED__COMM__TLS__WORKER__KEY": keys.tls_worker_key,
        "DASK_DISTRIBUTED__WORKER__HTTP__ROUTES": "[]",
        "DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED": "False",
    }
    with (
        tempfile.TemporaryDirectory(prefix="planproof-", ignore_cleanup_errors=True) as folder,
        dask.config.set({"distributed.scheduler.http.routes": [], "temporary-directory": folder}),
        LocalCluster(
            n_workers=0,
            host="127.0.0.1",
            security=keys,
            dashboard_address=None,
            scheduler_port=0,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        ) as cluster,
    ):
        command = [sys.executable, "-P", "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        command += f"--nworkers {workers} --nthreads 1 --memory-limit 0 --death-timeout 60".split()
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        with subprocess.Popen(
            [*command, "--local-directory", folder], env=os.environ | settings, stderr=subprocess.DEVNULL
        ) as process:
            try:
                yield cluster
            finally:
                process.kill()  # Its workers end with it.
