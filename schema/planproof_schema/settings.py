"""The names that the `settings` table may hold."""

from planproof_schema.columns import Column, Kind, Table

DISPATCH_RULES = ("fifo", "edd", "spt", "critical_ratio", "least_setup")

SETTINGS = Table(
    "settings",
    "Each row of the settings table gives one of these a value.",
    (
        Column("plan_start", Kind.MOMENT, "Nothing is released before this. Blank: the earliest start date."),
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
    ),
)
