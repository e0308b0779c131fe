"""How the benchmarks time things, and how they report."""

import gc
import os
import subprocess
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

Outcome = TypeVar("Outcome")


def best_seconds(*actions: Callable[[], object], rounds: int = 3) -> list[float]:
    """The actions take turns, so that a slow spell of the machine hits them all."""
    best = [float("inf")] * len(actions)
    for _ in range(rounds):
        for place, action in enumerate(actions):
            gc.collect()
            began = time.perf_counter()
            action()
            best[place] = min(best[place], time.perf_counter() - began)
    return best


@dataclass(frozen=True)
class Ratio:
    what: str
    measured: float
    against: float
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "s"

    def __str__(self) -> str:
        ratio = self.measured / self.against
        text = f"{self.what}: {ratio:.2f} ({self.measured:.3g} {self.unit} / {self.against:.3g} {self.unit})"
        if self.at_most is not None:
            return f"{text}, target at most {self.at_most:.3g}{'' if ratio <= self.at_most else ': MISSED'}"
        if self.at_least is not None:
            return (
                f"{text}, target at least {self.at_least:.3g}{'' if ratio >= self.at_least else ': MISSED'}"
            )
        return text


@dataclass(frozen=True)
class Error:
    what: str
    share: float
    at_most: float | None = None

    def __str__(self) -> str:
        if self.at_most is None:
            return f"{self.what}: {self.share:.1%}"
        verdict = "" if abs(self.share) <= self.at_most else ": MISSED"
        return f"{self.what}: {self.share:.1%}, target within {self.at_most:.0%}{verdict}"


def timed(action: Callable[[], Outcome]) -> tuple[Outcome, float]:
    """For an action that is too long to do twice."""
    began = time.perf_counter()
    return action(), time.perf_counter() - began


def require(holds: bool, what: str) -> None:
    """A ratio means nothing unless both sides did the same work."""
    if not holds:
        raise SystemExit(f"the benchmark is void: {what}")


def in_own_process(*arguments: str | Path) -> tuple[float, float]:
    """The seconds that a Python command takes, start-up included, and its peak memory in GB."""
    began = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    ) as process:
        said = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    require(process.returncode == 0, said)
    return time.perf_counter() - began, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e9
