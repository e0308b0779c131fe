"""The way to a service: encryption, the token, keepalive, and trying again."""

import os
import random
import time
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeVar

import grpc

from planproof_schema.errors import InputError, PlanProofError, Problem, ServiceError
from planproof_schema.wire.addresses import is_on_this_machine
from planproof_schema.wire.credentials import read_pem, token

Answer = TypeVar("Answer")

CONNECT_SECONDS = 4
DEADLINE_SECONDS = 3600
"""gRPC has no deadline of its own, and a nightly run must not hang for ever."""

_FIRST_PATIENCE, _PATIENCE = 5, 60
"""Seconds of trying again: before the service has ever answered, and after."""
_OPTIONS = [
    ("grpc.min_reconnect_backoff_ms", CONNECT_SECONDS * 1000),  # In effect, the time to connect.
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 1_000),
    ("grpc.use_local_subchannel_pool", 1),  # Else a new channel inherits the back-off of an old one.
    ("grpc.keepalive_time_ms", 10_000),
    ("grpc.keepalive_timeout_ms", 10_000),
    ("grpc.http2.ping_timeout_ms", 10_000),
    ("grpc.http2.max_pings_without_data", 0),
]
_BAD_REQUESTS = (grpc.StatusCode.INVALID_ARGUMENT, grpc.StatusCode.RESOURCE_EXHAUSTED)
_PASSING = (grpc.StatusCode.UNAVAILABLE, grpc.StatusCode.CANCELLED)


@dataclass(frozen=True)
class Credentials:
    token: str | None = field(default=None, repr=False)
    authority: bytes | None = field(default=None, repr=False)
    """It has signed the server's certificate. With none, the public authorities count."""
    certificate: bytes | None = field(default=None, repr=False)
    key: bytes | None = field(default=None, repr=False)
    insecure: bool = False
    """Allows plain text to another machine."""

    @classmethod
    def from_environment(cls) -> "Credentials":
        names = [f"PLANPROOF_TLS_{each}" for each in ("CA", "CLIENT_CERT", "CLIENT_KEY")]
        authority, certificate, key = (read_pem(os.environ.get(name), name) for name in names)
        if bool(certificate) != bool(key):
            raise InputError(f"set both {names[1]} and {names[2]}, or neither")
        insecure = os.environ.get("PLANPROOF_INSECURE", "").lower() in ("1", "yes", "true")
        return cls(
            token("PLANPROOF_TOKEN") or token("PLANPROOF_READ_TOKEN"), authority, certificate, key, insecure
        )

    def needs_tls(self, address: str) -> bool:
        return bool(self.authority or self.certificate) or not (is_on_this_machine(address) or self.insecure)


class Channel:
    def __init__(self, address: str, credentials: Credentials, patience: float | None) -> None:
        self._own_patience = patience
        self._address, self._token = address, credentials.token
        self._is_encrypted, self._has_answered = credentials.needs_tls(address), False
        options = [*_OPTIONS, ("grpc.enable_http_proxy", int(not is_on_this_machine(address)))]
        if self._is_encrypted:
            keys = grpc.ssl_channel_credentials(
                credentials.authority, credentials.key, credentials.certificate
            )
            self.grpc = grpc.secure_channel(address, keys, options)
        else:
            self.grpc = grpc.insecure_channel(address, options)

    def call(self, attempt: Callable[[dict[str, Any]], Answer]) -> Answer:
        """`attempt` gets the keywords for a stub's method, and is made again after a passing failure."""
        return next(self.stream(lambda keywords: iter([attempt(keywords)])))

    def stream(self, attempt: Callable[[dict[str, Any]], Iterator[Answer]]) -> Iterator[Answer]:
        """As `call`. It is for `attempt` to leave out what an earlier attempt has given."""
        request_id, pause, give_up = uuid.uuid4().hex[:16], 0.1, None
        metadata = [
            ("x-request-id", request_id),
            *[("authorization", f"Bearer {self._token}")] * bool(self._token),
        ]
        while True:
            began = time.monotonic()
            try:
                for answer in attempt({"timeout": DEADLINE_SECONDS, "metadata": metadata}):
                    self._has_answered, give_up = True, None
                    yield answer
            except grpc.RpcError as error:
                give_up = give_up or (time.monotonic() if self._has_answered else began) + self._patience()
                if error.code() not in _PASSING or time.monotonic() + pause > give_up:
                    raise self._translated(error, request_id) from None
                time.sleep(pause * random.uniform(0.5, 1))  # Clients that failed together come back apart.
                pause = min(2 * pause, 2)
            else:
                return

    def _patience(self) -> float:
        if self._own_patience is not None:
            return self._own_patience
        try:
            return float(
                os.environ.get("PLANPROOF_RETRY_SECONDS")
                or (_PATIENCE if self._has_answered else _FIRST_PATIENCE)
            )
        except ValueError:
            raise InputError("PLANPROOF_RETRY_SECONDS must be a number, such as 60") from None

    def _translated(self, error: grpc.RpcError, request_id: str) -> PlanProofError:
        details = error.details() or error.code().name
        if error.code() in _BAD_REQUESTS:
            return InputError(map(Problem, details.splitlines()))
        if self._address.startswith("unix:"):
            return ServiceError(details)
        trailers: Any = error.trailing_metadata() or ()
        if "x-request-id" in dict(trailers):
            return ServiceError(f"the service at {self._address} says: {details} (request {request_id})")
        hint = "check its address, and that it runs"
        if "refused" not in details.lower() and "resol" not in details.lower():
            tls = (
                "that its certificate fits PLANPROOF_TLS_CA and this name, and whether it wants one of yours"
            )
            hint = f"check {tls}" if self._is_encrypted else "if it uses TLS, set PLANPROOF_TLS_CA"
        cause = details.rpartition("last error: ")[2]
        return ServiceError(f"the service at {self._address} cannot be used: {cause}; {hint}")
