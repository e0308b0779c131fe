"""PlanProof simulates a whole factory from its ERP tables.

The names in `__all__` are the public API. The `planproof_*` packages behind them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from planproof.version import __version__ as __version__
from planproof_schema.errors import InputError, PlanProofError, Problem, ServiceError

if TYPE_CHECKING:
    from planproof.api import (
        Backtest,
        BreakDown,
        Calibration,
        Comparison,
        Explanation,
        ImportFiles,
        Improvement,
        LoadSummary,
        Night,
        Promise,
        Reply,
        Result,
        Study,
        amhs,
        backtest,
        calibrate,
        check,
        compare,
        conveyor,
        dates,
        delete_scenario,
        example,
        explain,
        export,
        improve,
        load,
        nightly,
        plan,
        promise,
        query,
        run,
        runs,
        save_scenario,
        scenarios,
        setup,
        stream,
    )

__all__ = [
    "Backtest",
    "BreakDown",
    "Calibration",
    "Comparison",
    "Explanation",
    "ImportFiles",
    "Improvement",
    "InputError",
    "LoadSummary",
    "Night",
    "PlanProofError",
    "Problem",
    "Promise",
    "Reply",
    "Result",
    "ServiceError",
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


def __getattr__(name: str) -> object:
    # pandas, SQLAlchemy and gRPC take a second to import, which `planproof --help` must not wait for.
    if name in __all__:
        return getattr(import_module("planproof.api"), name)
    raise AttributeError(f"module 'planproof' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
