"""The lists of stored runs and of saved scenarios."""

from planproof_schema.columns import Column, Kind, Table

RUNS = Table(
    "runs",
    "One row for each stored run.",
    (
        Column("run_id", Kind.INTEGER, "Counts up from 1.", required=True),
        Column("stored_at", Kind.MOMENT, "In UTC.", required=True),
        Column("scenario", Kind.KEY, "The name of its scenario. Blank for a baseline."),
        Column("nightly", Kind.KEY, "The name of the nightly run that made it, if any."),
        Column("version", Kind.KEY, "The version of PlanProof that made it.", required=True),
        Column("seed", Kind.INTEGER, "The seed of its random draws.", required=True),
        Column("input_digest", Kind.KEY, "SHA-256 of its input: equal for equal plants.", required=True),
        Column("missed", Kind.INTEGER, "The deliveries and open orders that are late or unfinished."),
        Column("orders", Kind.INTEGER, "All orders."),
        Column("on_time", Kind.INTEGER, "Those on time."),
        Column("late", Kind.INTEGER, "Those late."),
        Column("unfinished", Kind.INTEGER, "Those that can never finish."),
        Column("last_finish", Kind.MOMENT, "When the last one finished."),
        Column("summary", Kind.DOCUMENT, "`summary.json`, without `run_id` and `timings`.", required=True),
        Column(
            "token", Kind.KEY, "Chosen by the client, so that a run sent twice is stored once.", required=True
        ),
    ),
)

SCENARIOS = Table(
    "scenarios",
    "One row for each saved scenario.",
    (
        Column("name", Kind.KEY, "Names the scenario.", required=True),
        Column("saved_at", Kind.MOMENT, "In UTC.", required=True),
        Column("changes", Kind.DOCUMENT, "The text of its file.", required=True),
    ),
    key=("name",),
)
