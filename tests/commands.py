"""The `planproof` command, in processes of its own."""

import os
import re
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

COMMAND = [sys.executable, "-m", "planproof"]


def command(*arguments, status=0, **variables):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        env=os.environ | variables,
    )
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done


def wait_until(holds, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := holds()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return found


@contextmanager
def background(*arguments, **variables):
    """Gives the process. Its `said()` is what it has written to standard error."""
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
def listening(*arguments, **variables):
    """Gives the process, with its address as an attribute."""
    with background(*arguments, **variables) as process:
        wait_until(lambda: "Serving on" in process.said() or process.poll() is not None)
        assert process.poll() is None, process.said()
        process.address = re.search(r"Serving on (\S+)", process.said())[1]
        yield process


def server_process(url, *options, listen="127.0.0.1:0", **variables):
    return listening(*COMMAND, "serve", "--db", url, "--listen", listen, *options, **variables)
