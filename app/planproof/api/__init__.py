"""The public functions. Each does what the command of its name does.

`db` names a simulation database and `server` a running service. With neither, the environment's
`PLANPROOF_SERVER` or `PLANPROOF_DB` is used, and else `plant.db` in the folder `out`. Bad input raises
`InputError`, and a failing database or service `ServiceError`.

A function that takes a `source` also takes `profile`, `decimal`, `date_order`, `encoding` and `rejects`.
`plan_start` is a date, its ISO text, or `"today"`. `calibrate` learns from the history first; None leaves
that to the setting of the same name.
"""

from planproof.api.data import check, example, export, load, query, runs, setup, stream
from planproof.api.experiments import (
    compare,
    delete_scenario,
    explain,
    improve,
    nightly,
    promise,
    save_scenario,
    scenarios,
)
from planproof.api.learning import backtest, calibrate
from planproof.api.planning import dates, plan, run
from planproof.api.studies import amhs, conveyor
from planproof.use_cases.explaining import Explanation
from planproof.use_cases.improving import Improvement
from planproof.use_cases.learning.backtesting import Backtest
from planproof.use_cases.learning.calibrating import Calibration
from planproof.use_cases.nights import Night
from planproof.use_cases.planning import BreakDown
from planproof.use_cases.studies.study import Study
from planproof.use_cases.writing_back import ImportFiles
from planproof_client.analysis import Result
from planproof_client.analysis.comparison import Comparison
from planproof_client.connection import LoadSummary, Reply
from planproof_client.experiments.promise import Promise

__all__ = [
    "Backtest",
    "BreakDown",
    "Calibration",
    "Comparison",
    "Explanation",
    "ImportFiles",
    "Improvement",
    "LoadSummary",
    "Night",
    "Promise",
    "Reply",
    "Result",
    "Study",
    "amhs",
    "backtest",
    "calibrate",
    "check",
    "compare",
    "conveyor",
    "dates",
    "delete_scenario",
    "example",
    "explain",
    "export",
    "improve",
    "load",
    "nightly",
    "plan",
    "promise",
    "query",
    "run",
    "runs",
    "save_scenario",
    "scenarios",
    "setup",
    "stream",
]
