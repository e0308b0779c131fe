"""The `planproof` command, run to its end."""

import io
import logging
import os
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

import pytest

from planproof.cli import execute

COMMAND = [sys.executable, "-m", "planproof"]


def command(*arguments, status=0, **variables):
    """In this process, which spares the imports. What it logs still goes to standard error."""
    with (
        pytest.MonkeyPatch.context() as patch,
        redirect_stdout(io.StringIO()) as stdout,
        redirect_stderr(io.StringIO()) as stderr,
    ):
        for name, value in variables.items():
            patch.setenv(name, value)
        patch.setattr(logging.root, "handlers", [])
        with pytest.raises(SystemExit) as end:
            execute(list(map(str, arguments)))
    return _checked(
        subprocess.CompletedProcess(arguments, end.value.code, stdout.getvalue(), stderr.getvalue()), status
    )


def fresh_command(*arguments, status=0, **variables):
    """In a new interpreter, as a user's shell starts it."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        timeout=300,
        env=os.environ | variables,
    )
    return _checked(done, status)


def _checked(done, status):
    assert done.returncode == status, done.stderr
    assert "Traceback" not in done.stderr
    return done
