"""Runs the service: on an address for other processes, or privately inside this one."""

import os
import secrets
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from pathlib import Path

import grpc
from grpc_health.v1 import health, health_pb2_grpc
from grpc_reflection.v1alpha import reflection

from planproof_schema.database.connection import Database
from planproof_schema.errors import ServiceError
from planproof_schema.v1 import planproof_pb2 as pb
from planproof_schema.v1.planproof_pb2_grpc import add_PlanProofServicer_to_server
from planproof_schema.wire.addresses import host_of
from planproof_server.access import Access
from planproof_server.health import following
from planproof_server.interceptor import Interceptor
from planproof_server.limits import OWN_USE, Limits
from planproof_server.rpcs import Servicer

SERVICE_NAME = pb.DESCRIPTOR.services_by_name["PlanProof"].full_name

_CALLS_AT_ONCE = 32
"""Further ones wait. With a second connection each to cancel by, it stays within MySQL's default of 151."""
_LONGEST_SOCKET_PATH = 100
_OPTIONS = [
    ("grpc.so_reuseport", 0),  # Else a second server would share the port, and get half of the calls.
    ("grpc.http2.min_ping_interval_without_data_ms", 4_000),  # Allows the clients' keepalive.
    ("grpc.keepalive_time_ms", 60_000),  # Frees what a vanished client holds.
]


@contextmanager
def serving(
    url: str,
    listen: str,
    access: Access | None = None,
    limits: Limits | None = None,
    *,
    grace_seconds: float = 30,
) -> Iterator[str]:
    """Serve the database while the block runs, and give the address. Port 0 picks a free one.

    Calls that are under way when the block ends get `grace_seconds` to finish.
    """
    access = access or Access()
    access.check(listen)
    with closing(Database(url)) as database, ThreadPoolExecutor(_CALLS_AT_ONCE) as threads:
        server = grpc.server(threads, interceptors=[Interceptor(access)], options=_OPTIONS)
        add_PlanProofServicer_to_server(Servicer(database, limits or Limits()), server)
        checks = health.HealthServicer()
        health_pb2_grpc.add_HealthServicer_to_server(checks, server)
        reflection.enable_server_reflection(
            [SERVICE_NAME, health.SERVICE_NAME, reflection.SERVICE_NAME], server
        )
        port = _listen(server, listen, access)
        try:
            with following(database, checks, ["", SERVICE_NAME]):
                server.start()
                yield listen if listen.startswith("unix:") else f"{host_of(listen)}:{port}"
        finally:
            server.stop(grace_seconds).wait()


def _listen(server: grpc.Server, listen: str, access: Access) -> int:
    try:
        if not (access.certificate and access.key):
            return server.add_insecure_port(listen)
        authority = access.client_ca.read_bytes() if access.client_ca else None
        pair = access.key.read_bytes(), access.certificate.read_bytes()
        return server.add_secure_port(listen, grpc.ssl_server_credentials([pair], authority, bool(authority)))
    except RuntimeError:
        raise ServiceError(f"cannot listen on {listen}; is another server using that port?") from None


@contextmanager
def embedded(url: str) -> Iterator[tuple[str, str]]:
    """The same service for this process alone: its address, and a token made for the occasion.

    Where possible it listens on a Unix socket in a private folder.
    """
    token = secrets.token_urlsafe()
    with tempfile.TemporaryDirectory(prefix="planproof-") as folder:
        socket = str(Path(folder) / "service")
        is_usable = os.name == "posix" and len(os.fsencode(socket)) <= _LONGEST_SOCKET_PATH
        listen = f"unix:{socket}" if is_usable else "127.0.0.1:0"
        with serving(url, listen, Access(token), OWN_USE, grace_seconds=0) as address:
            yield address, token
