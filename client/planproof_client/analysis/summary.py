"""The keys of `summary.json`, by who knows them. `docs/results.md` gives their meanings.

Users get a plain dict, so these are typed dicts. Moments are ISO text.
"""

from typing import TypedDict


class ByStatus(TypedDict):
    on_time: int
    late: int
    unfinished: int


class Deliveries(ByStatus):
    total: int


class Figures(ByStatus):
    """From the analysis of the plain run."""

    orders: int
    deliveries: Deliveries
    missed: int
    overdue: int
    total_lateness_minutes: float
    warm_up_orders: int
    operations: int
    plan_start: str
    last_finish: str | None
    bottlenecks: list[str]
    mean_lateness_minutes: float | None
    mean_earliness_minutes: float | None
    mean_lead_time_minutes: float | None
    mean_minutes_by_cause: dict[str, float | None]
    cost: float
    currency: str | None
    warnings: list[str]


class StatedAssumption(TypedDict):
    count: int
    text: str
    examples: list[str]
    cure: str


class Basis(TypedDict):
    """What any answer about a plan rests on. A run in format 0001 has only `plan_start`."""

    plan_start: str
    plan_start_source: str
    plan_start_evidence: str
    provisional: bool
    assumptions: dict[str, StatedAssumption]
    accepted: list[str]
    no_verdict: list[str]


Risk = dict[str, dict[str, float | None]]
"""By figure of `replications.csv`: its `mean`, and the `low` and `high` of its interval."""


class Lessons(TypedDict):
    """What a calibrated run has learned from."""

    evidence: str
    findings: list[str]


class TrackRecord(TypedDict):
    """How the likely dates did in the past."""

    source: str
    cut_offs: int
    forecasts: int
    still_open: int
    mean_error_days: float
    median_error_days: float
    bias_days: float
    late: int
    hits: int
    false_alarms: int
    coverage: float | None
    simulation_error_days: float
    rule_of_thumb_error_days: float
    final_error_days: float | None


class StoredSummary(Figures, Basis):
    """What the database keeps."""

    seed: int
    version: str
    replications: int
    risk: Risk | None
    scenario: str | None
    scenario_cost: float
    scenario_changes: str | None
    nightly: str | None
    calibration: Lessons | None
    track_record: TrackRecord | None
    notes: list[str]


class Summary(StoredSummary):
    run_id: int | None
    """None if the run could not be stored."""
    timings: dict[str, float]
