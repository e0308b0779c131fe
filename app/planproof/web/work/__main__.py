"""The process that does one task. It reads its request from standard input, and prints its news as JSON."""

import json
import os
import signal
import sys
import threading
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path

from planproof.use_cases.storage import Storage
from planproof.web.work.loading import MOST_PROBLEMS, load
from planproof.web.work.promising import keep_promise, promise
from planproof.web.work.running import run, workbook
from planproof.web.work.searching import adopt, improve
from planproof.web.work.site import Ending, Site
from planproof.web.work.trying import move, try_measure
from planproof_client.plant.start import Occasion
from planproof_schema.errors import InputError, PlanProofError, Problem
from planproof_schema.findings import count_problems


def _end_with_the_server() -> None:
    while os.read(0, 1):
        pass
    signal.raise_signal(signal.SIGTERM)


WORK: dict[str, Callable[..., Ending]] = {
    each.__name__: each
    for each in (load, run, workbook, try_measure, move, promise, keep_promise, improve, adopt)
}


def main() -> None:
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # So that Dask's workers are ended too.
    name, arguments, plan_start = json.loads(input())
    threading.Thread(target=_end_with_the_server, daemon=True).start()
    try:
        with Storage.choose(None, None, Path()).connect() as connection:
            ending = WORK[name](Site(connection, Occasion.of(plan_start)), **arguments) | {"status": "done"}
    except PlanProofError as error:
        problems = error.problems if isinstance(error, InputError) else [Problem(str(error))]
        shown = list(map(asdict, problems[:MOST_PROBLEMS]))
        ending = {"status": "failed", "problems": shown, "count": count_problems(problems)}
    print(json.dumps(ending), flush=True)


if __name__ == "__main__":
    main()
