"""Runs the benchmarks that are named, or all: `python -m benchmarks engine`."""

import os
import platform
import sys
from importlib import import_module

BENCHMARKS = (
    "engine",
    "rivals",
    "command",
    "break_down",
    "loading",
    "guessing",
    "calibration",
    "forecasts",
    "service",
    "workers",
    "search",
    "sequences",
    "loops",
    "fab",
    "conveyors",
)


def main(names: list[str]) -> None:
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"there is no benchmark {', '.join(unknown)}; choose from {', '.join(BENCHMARKS)}")
    print(f"Python {platform.python_version()}, {os.cpu_count()} cores, {platform.machine()}")
    for name in names or BENCHMARKS:
        print(f"\n{name}")
        for ratio in import_module(f"benchmarks.{name}").measure():
            print(f"  {ratio}", flush=True)


main(sys.argv[1:])
