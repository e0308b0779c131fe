"""Ends a query that runs too long, or whose caller has gone."""

import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Self

import grpc

from planproof_schema.errors import ServiceError

_SECONDS_TO_TAKE_THE_ERROR = 2


class Watchdog:
    def __init__(self, interrupt: Callable[[], None], seconds: float, context: grpc.ServicerContext) -> None:
        self._interrupt, self._seconds, self._context = interrupt, seconds, context
        self._woken, self._finished = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._watch, daemon=True)
        self.has_struck = False

    def __enter__(self) -> Self:
        self._context.add_callback(self._woken.set)
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._finished.set()
        self._woken.set()
        self._thread.join()  # After this the connection may serve another call.

    def _watch(self) -> None:
        if self._context.is_active():
            self._woken.wait(self._seconds)
        struck = time.monotonic()
        # An interrupt is lost on a statement that has yet to begin, so it is repeated.
        while not self._finished.is_set():
            self.has_struck = True
            with suppress(ServiceError):
                self._interrupt()
            if time.monotonic() > struck + _SECONDS_TO_TAKE_THE_ERROR:
                self._context.cancel()  # The caller has stopped reading.
            self._finished.wait(0.2)
