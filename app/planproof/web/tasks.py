"""Long work goes to a process of its own, so the page stays quick and the work can be cancelled."""

import json
import os
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any

from planproof.web.stored_runs import StoredRuns
from planproof_schema.errors import InputError, PlanProofError

_SECONDS_TO_CLEAR_UP = 3


class Tasks:
    """One at a time. `state` has its number, title, status, stage and progress, and then its outcome."""

    def __init__(self, address: str, own_token: str | None, runs: StoredRuns, plan_start: str | None) -> None:
        """`own_token` is that of a service inside this process. `plan_start` is for every task."""
        self.plan_start = plan_start
        self._environment = dict(os.environ)
        if own_token:
            others = {name: value for name, value in os.environ.items() if not name.startswith("PLANPROOF_")}
            self._environment = others | {"PLANPROOF_TOKEN": own_token}
        self._environment["PLANPROOF_SERVER"] = address
        self._runs, self._turn = runs, threading.Lock()
        self._process: subprocess.Popen[str] | None = None
        self.state: dict[str, Any] = {"number": 0, "status": "none"}

    def start(self, title: str, work: str, **arguments: Any) -> dict[str, Any]:
        """`work` names a function that `work/__main__.py` lists."""
        with self._turn:
            if self.state["status"] == "running":
                raise InputError(f"“{self.state['title']}” is still under way; wait for it, or cancel it")
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", "planproof.web.work"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
                env=self._environment,
            )
            self.state = {
                "number": self.state["number"] + 1,
                "title": title,
                "status": "running",
                "stage": "start",
                "done": 0,
            }
            request = json.dumps([work, arguments, self.plan_start])
            threading.Thread(
                target=self._follow, args=(self._process, request, self.state), daemon=True
            ).start()
            return dict(self.state)

    def cancel(self) -> None:
        with self._turn:
            if self._process and self._process.poll() is None:
                self.state["is_cancelled"] = True
                self._process.terminate()
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_SECONDS_TO_CLEAR_UP)
                self._process.kill()

    close = cancel

    def _follow(self, process: subprocess.Popen[str], request: str, state: dict[str, Any]) -> None:
        outcome: dict[str, Any] = {
            "status": "failed",
            "problems": [{"message": "the work broke off; see the server's log"}],
        }
        try:
            assert process.stdin
            assert process.stdout
            with suppress(OSError), process:
                print(request, file=process.stdin, flush=True)
                for news in map(json.loads, process.stdout):
                    if "status" in news:
                        outcome = {"problems": []} | news
                    else:
                        state.update(news)
            if outcome["status"] == "failed" and state.get("is_cancelled"):
                outcome = {"status": "cancelled"}
            if run_id := outcome.get("run_id"):
                state.update(stage="show", done=0.95)
                with suppress(PlanProofError):  # Its page will say so.
                    self._runs.make_ready(run_id)
        finally:
            state.update(outcome)
