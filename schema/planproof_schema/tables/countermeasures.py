"""The tables of countermeasures. Scenarios add rows to them, and so may users."""

from planproof_schema.columns import Column, Kind, Table


def _resource(meaning: str, name: str = "resource_number") -> Column:
    return Column(name, Kind.KEY, meaning, required=True, refers_to="resources")


def _dates(what: str) -> tuple[Column, Column]:
    return (
        Column("valid_from", Kind.MOMENT, f"For {what} from here on. Blank: from the start."),
        Column(
            "valid_to",
            Kind.MOMENT,
            "And up to here; a date includes its day.",
            open_ended=True,
            is_deadline=True,
        ),
    )


EXTRA_UNITS = Table(
    "extra_units",
    "Units on top of a resource's capacity. One that is at work when its time is up finishes that job.",
    (
        _resource("A machine, an operator or a tool."),
        Column("units", Kind.INTEGER, "How many.", required=True, at_least=1, at_most=1_000_000),
        *_dates("the time"),
    ),
)

EXTRA_SHIFTS = Table(
    "extra_shifts",
    "Shifts on top of one resource's calendar. Holidays stop them too.",
    (
        _resource("The resource."),
        Column("days", Kind.WEEKDAYS, "The days on which the shift starts.", required=True),
        Column("start", Kind.TIME_OF_DAY, "When it starts.", required=True),
        Column("end", Kind.TIME_OF_DAY, "If not after the start, on the next day.", required=True),
        *_dates("shifts that start"),
    ),
)

OUTSOURCING = Table(
    "outsourcing",
    "Sends some of a machine's operations to a supplier, spread evenly over the orders by release.",
    (
        _resource("The machine, or a supplier that is too slow."),
        _resource("A resource of the kind `supplier`.", "supplier"),
        Column("share", Kind.NUMBER, "0.25 sends every fourth.", required=True, above=0, at_most=1),
        Column(
            "lead_time_days",
            Kind.NUMBER,
            "How long an order is away, whatever its quantity.",
            required=True,
            unit="days",
            at_least=0,
            at_most=36_500,
        ),
        *_dates("orders that are released"),
    ),
)

ARTICLE_PRIORITIES = Table(
    "article_priorities",
    "Added to the priority of an article's orders, open and planned. The highest row counts.",
    (
        Column("article_number", Kind.KEY, "The article.", required=True, refers_to="articles"),
        Column("priority", Kind.NUMBER, "Higher goes first.", required=True),
        *_dates("orders that are due"),
    ),
)

ORDER_CHANGES = Table(
    "order_changes",
    "Moves orders and ranks them, after the break-down. A row needs an order number or an article number.",
    (
        Column("order_number", Kind.KEY, "An open order."),
        Column("article_number", Kind.KEY, "Or the planned orders of this article.", refers_to="articles"),
        *_dates("planned orders that are due"),
        Column(
            "days_earlier",
            Kind.INTEGER,
            "It starts so much earlier, and so do its planned components. Below 0 holds it back.",
            at_least=-36_500,
            at_most=36_500,
        ),
        Column("not_before", Kind.MOMENT, "Neither it nor a component moves to before this."),
        Column("hold_until", Kind.MOMENT, "It is held back until then."),
        Column("priority", Kind.NUMBER, "Added to its priority, and to that of the orders that supply it."),
    ),
)

EXPEDITING = Table(
    "expediting",
    "Receipts that come sooner than they are dated, or than their lead time allows.",
    (
        Column("article_number", Kind.KEY, "The article.", required=True, refers_to="articles"),
        Column("date", Kind.MOMENT, "Its receipts and planned purchases of this day.", required=True),
        Column("new_date", Kind.MOMENT, "When they come instead.", required=True),
    ),
)

SEQUENCE = Table(
    "sequence",
    "Operations that a resource starts in a set sequence. What it does not list is dispatched by the rule.",
    (
        _resource("The machine. Of an operation's alternatives, only this one may do it."),
        Column("position", Kind.NUMBER, "The lowest starts first. Blank: here, but in no set turn."),
        Column("order_number", Kind.KEY, "An open or a planned order.", required=True),
        Column("operation_number", Kind.NUMBER, "Blank: the order's next one on this resource."),
        Column("article_number", Kind.KEY, "If filled, the row holds only while the order makes this."),
        Column("keep_free", Kind.YES_NO, "If yes, nothing else starts here while it is this row's turn."),
    ),
)

COUNTERMEASURE_TABLES = (
    *(EXTRA_UNITS, EXTRA_SHIFTS, OUTSOURCING, ARTICLE_PRIORITIES),
    *(ORDER_CHANGES, EXPEDITING, SEQUENCE),
)
