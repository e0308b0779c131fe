"""Processes that go on while a test does, and that it may kill. `said()` gives what each has written."""

import multiprocessing
import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from planproof.cli import main

_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    ["planproof.api", "planproof.cli", "planproof.web.hosting", "planproof_server.hosting"]
)


def wait_until(holds, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := holds()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


@contextmanager
def program(*arguments, **variables):
    """Any program, started afresh."""
    with (
        tempfile.NamedTemporaryFile() as log,
        subprocess.Popen(list(map(str, arguments)), stderr=log, env=os.environ | variables) as process,
    ):
        process.said = Path(log.name).read_text
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def background(*arguments, **variables):
    """The `planproof` command, forked from a process that has done the imports and nothing else."""
    with tempfile.NamedTemporaryFile() as log:
        process = _Fork(
            target=_be_the_command, args=(list(map(str, arguments)), os.environ | variables, log.name)
        )
        process.start()
        process.said = Path(log.name).read_text
        try:
            yield process
        finally:
            process.kill()
            process.wait()


class _Fork(_FORKS.Process):
    """`poll` and `wait` are those of `Popen`."""

    def poll(self):
        return self.exitcode

    def wait(self):
        self.join()
        return self.exitcode

    def last_words(self, status):
        """All that it has written, once it has ended with this status."""
        assert self.wait() == status, self.said()
        assert "Traceback" not in self.said()
        return self.said()


def _be_the_command(arguments, environment, log):
    os.environ.clear()
    os.environ.update(environment)
    written = os.open(log, os.O_WRONLY)
    for stream in (sys.stdout, sys.stderr):
        os.dup2(written, stream.fileno())
    sys.argv[1:] = arguments
    main()


@contextmanager
def listening(starting):
    """Of a `program` or a command in the `background`: gives the process, with its `address`."""
    with starting as process:
        wait_until(lambda: "Serving on" in process.said() or process.poll() is not None)
        assert process.poll() is None, process.said()
        process.address = re.search(r"Serving on (\S+)", process.said())[1]
        yield process


def server_process(url, *options, listen="127.0.0.1:0", **variables):
    return listening(background("serve", "--db", url, "--listen", listen, *options, **variables))
