"""A TCP relay on loopback that can delay what passes, or cut it off."""

import queue
import socket
import threading
import time
from contextlib import suppress
from typing import Self


class Relay:
    def __init__(self, port: int, round_trip_seconds: float = 0) -> None:
        self._port, self._delay = port, round_trip_seconds / 2
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self._open: list[socket.socket] = []
        self.cut_after: int | None = None
        """Cut the connections once, when so many more bytes have come from the server."""
        self.is_silent = False
        """Lose everything, as a broken network does."""
        self.cuts = 0

    def __enter__(self) -> Self:
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._open.append(self._listener)
        self.cut()

    def cut(self) -> None:
        self.cuts, self.cut_after = self.cuts + 1, None
        while self._open:
            with suppress(OSError, IndexError), self._open.pop() as end:
                end.shutdown(socket.SHUT_RDWR)

    def _accept(self) -> None:
        with suppress(OSError):
            while True:
                ends = self._listener.accept()[0], socket.create_connection(("127.0.0.1", self._port))
                self._open += ends
                for source, target in (ends, ends[::-1]):
                    target.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    line: queue.SimpleQueue[tuple[float, bytes]] = queue.SimpleQueue()
                    threading.Thread(
                        target=self._read, args=(source, line, source is ends[1]), daemon=True
                    ).start()
                    threading.Thread(target=self._write, args=(target, line), daemon=True).start()

    def _read(
        self, source: socket.socket, line: queue.SimpleQueue[tuple[float, bytes]], is_server: bool
    ) -> None:
        with suppress(OSError):
            while data := source.recv(1 << 18):
                if is_server and self.cut_after is not None:
                    self.cut_after -= len(data)
                    if self.cut_after < 0:
                        self.cut()
                        break
                if not self.is_silent:
                    line.put((time.monotonic() + self._delay, data))
        line.put((0, b""))

    def _write(self, target: socket.socket, line: queue.SimpleQueue[tuple[float, bytes]]) -> None:
        with suppress(OSError):
            while (parcel := line.get())[1]:
                time.sleep(max(parcel[0] - time.monotonic(), 0))
                target.sendall(parcel[1])
            target.shutdown(socket.SHUT_WR)
