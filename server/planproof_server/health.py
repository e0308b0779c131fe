"""Keeps the standard health service in step with the database."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from grpc_health.v1 import health, health_pb2

from planproof_schema.database.connection import Database
from planproof_schema.errors import ServiceError

log = logging.getLogger("planproof.server")

_SECONDS_BETWEEN_CHECKS = 1


@contextmanager
def following(database: Database, checks: health.HealthServicer, names: list[str]) -> Iterator[None]:
    stop = threading.Event()

    def report(is_well: bool) -> None:
        for name in names:
            checks.set(name, getattr(health_pb2.HealthCheckResponse, "SERVING" if is_well else "NOT_SERVING"))

    def watch() -> None:
        was_well = True
        while not stop.wait(_SECONDS_BETWEEN_CHECKS):
            try:
                database.ping()
                is_well, words = True, "the database answers again"
            except ServiceError as error:
                is_well, words = False, str(error)
            if is_well != was_well:
                log.log(logging.INFO if is_well else logging.ERROR, words)
                report(was_well := is_well)

    report(True)
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        stop.set()
        checks.enter_graceful_shutdown()
