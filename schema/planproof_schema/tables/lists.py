"""The result tables that are handed to people: the foreman, sales, purchasing, and the ERP system."""

from planproof_schema.columns import Column, Kind, Table

NEWS = {
    "newly_late": "Newly late",
    "new_and_late": "New, and late",
    "later": "Later than before",
    "less_late": "Less late",
    "unchanged": "As before",
    "recovered": "On time again",
}
"""What can have become of a customer's date since the run before, and how people say it."""

_ARTICLE = (
    Column("article_number", Kind.KEY, "The article."),
    Column("article_name", Kind.TEXT, "Its name."),
)
_UNIT = Column("unit", Kind.KEY, "The article's, if the export says.")
_PLANNER = Column("planner", Kind.KEY, "The order's, or else the article's.")
_WHOLE_DAY = "00:00 stands for that whole day."

DISPATCH = Table(
    "dispatch",
    "Each resource's work for the next days, in the sequence in which to start it.",
    (
        Column("resource_number", Kind.KEY, "The resource."),
        Column("resource_name", Kind.TEXT, "Its name."),
        Column("position", Kind.INTEGER, "Counts its work from 1."),
        Column("order_number", Kind.KEY, "The order."),
        Column("operation_number", Kind.NUMBER, "The operation."),
        Column("operation_name", Kind.KEY, "What is done."),
        *_ARTICLE,
        Column("quantity", Kind.NUMBER, "The items to work on."),
        _UNIT,
        Column("start", Kind.MOMENT, "When a unit takes it."),
        Column("end", Kind.MOMENT, "When its last item is done."),
        Column("due_date", Kind.MOMENT, f"The order's stop date. {_WHOLE_DAY}"),
        Column("status", Kind.KEY, "The order's: `on_time`, `late` or `unfinished`."),
        Column(
            "material_there", Kind.YES_NO, "Yes if the opening stock holds all that it takes, in its turn."
        ),
        Column("awaited_article", Kind.KEY, "Otherwise, the component that comes last."),
        Column(
            "comes_from", Kind.KEY, "The resource that works on the order before. Blank if none is left to."
        ),
        Column("resource_unit", Kind.INTEGER, "Which of the resource's units, from 1."),
        Column(
            "origin", Kind.KEY, "`open`, or `planned` for an order that the ERP system does not have yet."
        ),
        Column("customer", Kind.KEY, "As in `orders.csv`."),
        Column("sales_order", Kind.KEY, "Likewise."),
        _PLANNER,
    ),
)

CUSTOMERS = Table(
    "customers",
    "Whom to call: the promises to customers that will be missed, and those that are kept again.",
    (
        Column("customer", Kind.KEY, "The customer."),
        Column("sales_order", Kind.KEY, "Their order."),
        Column("line", Kind.KEY, "Its line."),
        Column("order_number", Kind.KEY, "The open order, if no line of `sales_orders` stands for it."),
        *_ARTICLE,
        Column("quantity", Kind.NUMBER, "How many."),
        _UNIT,
        Column("promised_date", Kind.MOMENT, f"The due date. {_WHOLE_DAY}"),
        Column("expected_date", Kind.MOMENT, "The likely date, or else the simulated one. Blank: never."),
        Column("days_late", Kind.INTEGER, "From the promised day to the expected one.", unit="days"),
        Column(
            "status",
            Kind.KEY,
            "`late`, `unfinished`, `on_time`, or `at_risk` if only the simulation is late.",
        ),
        Column("reason", Kind.TEXT, "Why."),
        Column("value", Kind.NUMBER, "What is at stake: the line's value, or else the standard cost."),
        Column("news", Kind.KEY, f"Since the last baseline, if any: `{'`, `'.join(NEWS)}`."),
        Column("expected_before", Kind.MOMENT, "The expected date in that run."),
        Column("root_cause", Kind.KEY, "The resource that the reason ends with, if any."),
        _PLANNER,
        Column("stable_key", Kind.TEXT, "As in `deliveries.csv` or `orders.csv`."),
    ),
)

PURCHASES = Table(
    "purchases",
    "What purchasing should do, the most urgent first.",
    (
        *_ARTICLE,
        Column("action", Kind.KEY, "`order`, `expedite` or `postpone`."),
        Column("by_date", Kind.MOMENT, "The day to order it, or to have it. Blank: the plan never needs it."),
        Column("missed", Kind.INTEGER, "The deliveries and open orders that are missed without the action."),
        Column("quantity", Kind.NUMBER, "How much."),
        _UNIT,
        Column("purchase_order", Kind.KEY, "Of an open receipt."),
        Column("supplier", Kind.KEY, "Likewise."),
        Column(
            "arrival_date",
            Kind.MOMENT,
            "When it comes as things stand. For an overdue receipt, when it should have.",
        ),
        Column("needed_date", Kind.MOMENT, "When it is first needed."),
        Column("value", Kind.NUMBER, "At standard cost."),
        Column("needed_for", Kind.TEXT, "The first few of the missed ones."),
        Column("planner", Kind.KEY, "The article's."),
    ),
)

DATES = Table(
    "dates",
    "New dates for the ERP system: a row for each open order, and one for each operation that it has left.",
    (
        Column("order_number", Kind.KEY, "The order."),
        Column("operation_number", Kind.NUMBER, "The operation. Blank in the order's own row."),
        Column("article_number", Kind.KEY, "What the order makes."),
        Column("resource_number", Kind.KEY, "Where the operation is done."),
        Column("start", Kind.MOMENT, "When its work begins or goes on. Blank if it never does."),
        Column("end", Kind.MOMENT, "When it is finished. Blank if it never is."),
        Column("old_start_date", Kind.MOMENT, "In the order's row: its start date in the export."),
        Column("old_stop_date", Kind.MOMENT, f"Its stop date in the export. {_WHOLE_DAY}"),
        Column("likely_date", Kind.MOMENT, "Its likely date, if the run has those."),
        Column(
            "erp_id", Kind.KEY, "The ERP system's own key of the order or operation, if the export has it."
        ),
    ),
)

LISTS = (DISPATCH, CUSTOMERS, PURCHASES, DATES)
