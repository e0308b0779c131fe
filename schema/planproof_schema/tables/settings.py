"""The names that the `settings` table may hold."""

from planproof_schema.columns import Column, Kind, Table

DISPATCH_RULES = ("fifo", "edd", "spt", "critical_ratio", "least_setup", "operation_due", "atc")
TODAY = "today"
"""In place of a date for the plan's start."""

ASSUMPTIONS = (
    *("start_in_past", "start_behind_export", "doubtful_date", "guessed_mapping"),
    *("no_hours", "no_units", "likely_supplier"),
    *("no_route", "no_time", "standard_values", "no_due_date", "near_keys", "no_lead_time", "no_stock"),
    *(
        "overdue_receipt",
        "priority_direction",
        "bill_quantity",
        "left_out_work",
        "rejected_rows",
        "unread_file",
    ),
)
"""The codes of what a run may have to assume."""


def _standard_value(part: str) -> Column:
    meaning = f"Which standard value, from 1 to 6, is the {part} time of operations that have no cycle time."
    return Column(f"{part}_standard_value", Kind.INTEGER, meaning, at_least=1, at_most=6)


SETTINGS = Table(
    "settings",
    "Each row of the settings table gives one of these a value.",
    (
        Column(
            "plan_start",
            Kind.MOMENT,
            "A date, or `today`. Nothing is released before it. Blank: the export's own date.",
        ),
        Column("timezone", Kind.KEY, "An IANA name such as Europe/Berlin, to count clock changes."),
        Column(
            "dispatch_rule",
            Kind.CHOICE,
            "The rule of resources that name none.",
            choices=DISPATCH_RULES,
            default="fifo",
        ),
        Column("default_calendar", Kind.KEY, "The calendar of machines and crews that name none."),
        Column(
            "materials",
            Kind.CHOICE,
            "Whether operations wait for their components.",
            choices=("wait", "ignore"),
            default="wait",
        ),
        Column(
            "warm_up_days",
            Kind.NUMBER,
            "The first days of a run, which the statistics leave out.",
            unit="days",
            at_least=0,
            at_most=36_500,
            default=0,
        ),
        Column(
            "initial_stock",
            Kind.CHOICE,
            "Open with the stock table, or with a draw from the seed.",
            choices=("actual", "random"),
            default="actual",
        ),
        Column(
            "most_urgent",
            Kind.CHOICE,
            "Which priority goes first. Blank: the highest. With `lowest`, 1 goes first, "
            "and blank or 0 last.",
            choices=("highest", "lowest"),
        ),
        _standard_value("setup"),
        _standard_value("cycle"),
        Column(
            "calibrate", Kind.YES_NO, "Yes has every command learn from the history, as `--calibrate` does."
        ),
        Column(
            "plain_downtime",
            Kind.CHOICE,
            "With `expected`, a plain run stretches times by the failures' mean share.",
            choices=("none", "expected"),
            default="none",
        ),
        Column("holidays", Kind.KEY, "A country or region whose public holidays close the plant: DE, DE-BY."),
        Column(
            "lead_time_calendar", Kind.KEY, "Lead times count this calendar's working days. Blank: all days."
        ),
        Column(
            "restore_safety_stock",
            Kind.CHOICE,
            "When the break-down makes up for missing safety stock.",
            choices=("at_first_need", "at_start"),
            default="at_first_need",
        ),
        Column(
            "dispatch_days",
            Kind.NUMBER,
            "How far the dispatch list and the list of purchases look ahead.",
            unit="days",
            above=0,
            at_most=36_500,
            default=7,
        ),
        Column(
            "currency", Kind.KEY, "Shown beside costs and values, such as EUR or $. Nothing is converted."
        ),
        Column(
            "accepted",
            Kind.TEXT,
            "The codes of assumptions that are right, with spaces or commas between them.",
        ),
    ),
)
