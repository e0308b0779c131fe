"""The tables that a run produces. Each is a CSV file, and a table `run_<name>` in the database."""

from planproof_schema.columns import Column, Kind, Table
from planproof_schema.tables.lists import LISTS

CAUSES = {
    "processing": "Being worked on, setup included.",
    "queue": "Waiting for a resource that was on shift but taken, or for what `hold_ups.csv` names.",
    "off_shift": "Waiting or paused while the resource was off shift.",
    "material": "Waiting for components.",
    "operator": "Waiting or paused for want of an operator.",
    "down": "Paused by a failure, or by the failures' mean share.",
    "transport": "On a loop or a conveyor, or waiting for one.",
    "wait": "In the wait time that follows an operation.",
}
"""Every minute from an order's release to its finish has exactly one of these causes."""


def _minutes(name: str, meaning: str) -> Column:
    return Column(f"{name}_minutes", Kind.NUMBER, meaning, unit="minutes")


_STATUS = Column("status", Kind.KEY, "`on_time`, `late` or `unfinished`.")
_DUE = Column("due", Kind.MOMENT, "The last moment that is on time. The end of a day is 00:00 of the next.")
_REASON = Column("reason", Kind.TEXT, "Why it is late, or why it can never finish.")
_ROOT_CAUSE = Column("root_cause", Kind.KEY, "The resource that the reason ends with, if any.")
_WARM_UP = Column("warm_up", Kind.YES_NO, "Yes if it falls in the warm-up, which the statistics leave out.")
_CHANCES = (
    Column("on_time_probability", Kind.NUMBER, "The share of the replications in which it was on time."),
    Column("on_time_low", Kind.NUMBER, "The lower end of that share's 95% Wilson interval."),
    Column("on_time_high", Kind.NUMBER, "Its upper end."),
    Column("p50_date", Kind.MOMENT, "It was done by then in half of the replications."),
    Column("p90_date", Kind.MOMENT, "It was done by then in nine of ten. Blank if more never finished."),
)

_LIKELY = (
    Column("likely_date", Kind.MOMENT, "With `--calibrate`: the date, corrected by past forecasts' errors."),
    Column("likely_from", Kind.MOMENT, "The start of its 80% range."),
    Column("likely_to", Kind.MOMENT, "The end of that range."),
)

_ORDER_KEY = Column(
    "stable_key", Kind.TEXT, "Names it from run to run. For a planned order: its article and day of need."
)

_PASS = Column("pass_number", Kind.INTEGER, "1, or higher if rework has brought the order here again.")
_PART = Column(
    "split_part", Kind.INTEGER, "Which part of a split operation, from 1. Blank if it is not split."
)

ORDER_RESULTS = Table(
    "orders",
    "One row for each order.",
    (
        Column("order_number", Kind.KEY, "The order."),
        Column("article_number", Kind.KEY, "What it makes."),
        Column("quantity", Kind.NUMBER, "The items that it started."),
        Column("released", Kind.MOMENT, "When it entered the plant."),
        _DUE,
        Column("finished", Kind.MOMENT, "When its last operation ended."),
        _STATUS,
        _REASON,
        _ROOT_CAUSE,
        _minutes("lateness", "How long after its due time it finished; 0 if on time."),
        _minutes("earliness", "How long before its due time it finished; 0 if late."),
        _minutes("lead_time", "From release to finish: the sum of the eight causes."),
        *(_minutes(cause, meaning) for cause, meaning in CAUSES.items() if cause != "wait"),
        Column("waited_most_at", Kind.KEY, "The resource at which it lost most time behind other work."),
        Column("waited_for_article", Kind.KEY, "The last component that it had to wait for."),
        Column("waited_for_order", Kind.KEY, "The order that brought that. Blank for a receipt."),
        Column("cost", Kind.NUMBER, "Its busy hours at the resources' rates."),
        Column("good_quantity", Kind.NUMBER, "The items that it put into stock."),
        Column("origin", Kind.KEY, "`open` for an order of the export, `planned` for one of the break-down."),
        Column("delivery_number", Kind.KEY, "The first delivery that it serves."),
        _WARM_UP,
        *_CHANCES,
        _minutes("wait", CAUSES["wait"]),  # Here, so that programs find the older columns in their places.
        *_LIKELY,
        _ORDER_KEY,
        Column("customer", Kind.KEY, "Its own, or else that of the first delivery that it serves."),
        Column("sales_order", Kind.KEY, "Likewise."),
        Column("planner", Kind.KEY, "Its own, or else its article's."),
    ),
)

OPERATION_RESULTS = Table(
    "operations",
    "One row for each operation that an order reached: for each pass, and for each part of a split one.",
    (
        Column("order_number", Kind.KEY, "The order."),
        Column("operation_number", Kind.NUMBER, "The operation."),
        Column("resource_number", Kind.KEY, "Where it was done."),
        Column("quantity", Kind.NUMBER, "The items that it worked on."),
        Column("arrived", Kind.MOMENT, "When it joined the queue. With a queue limit, when it had a place."),
        Column("started", Kind.MOMENT, "When a unit took it."),
        Column("finished", Kind.MOMENT, "When its last item was done."),
        Column("unit", Kind.INTEGER, "Which of the resource's units, from 1."),
        _minutes("processing", CAUSES["processing"]),
        _minutes("queue", CAUSES["queue"]),
        _PASS,
        _PART,
    ),
)

MOVES = Table(
    "moves",
    "One row for each ride of an order on a loop or a conveyor.",
    (
        Column("order_number", Kind.KEY, "The order."),
        Column("operation_number", Kind.NUMBER, "The operation that it is on its way to."),
        Column("resource_number", Kind.KEY, "The loop or conveyor."),
        Column("from_machine", Kind.KEY, "A resource or a stocker."),
        Column("to_machine", Kind.KEY, "A resource or a stocker."),
        Column("requested", Kind.MOMENT, "When it was ready to go."),
        Column("picked_up", Kind.MOMENT, "When loading began. On a conveyor, the same as requested."),
        Column("delivered", Kind.MOMENT, "When its last item was there."),
        _minutes("transport", "From requested to delivered."),
        _minutes("delay", "How much longer that was than with nothing in its way."),
    ),
)

RESOURCE_RESULTS = Table(
    "resources",
    "One row for each resource.",
    (
        Column("resource_number", Kind.KEY, "The resource."),
        Column("resource_name", Kind.TEXT, "Its name."),
        Column("capacity", Kind.INTEGER, "Its units, or a loop's vehicles. Blank for a supplier."),
        Column("operations", Kind.INTEGER, "The operations or moves that it finished."),
        _minutes("busy", "The time for which its units were held on shift, added up, without repairs."),
        _minutes("down", "Their time under repair."),
        _minutes("available", "Its units' time on shift, from the end of the warm-up to the end of the run."),
        Column("utilization", Kind.NUMBER, "Busy over available."),
        _minutes(
            "queue",
            "The queue time of its operations. For an operator or a tool, the time that work waited for it.",
        ),
        _minutes("longest_queue", "The longest queue time of one operation, on shift."),
        Column("missed", Kind.INTEGER, "The late or unfinished commitments whose root cause it is."),
        _minutes("delay", "The lateness of commitments that goes back to waits here."),
        Column("cost", Kind.NUMBER, "Its busy hours at its rate."),
        _minutes("maintenance", "Its units' time on shift in planned maintenance."),
        _minutes("blocked", "Their time on shift under finished work that had no place to go."),
        _minutes("mean_wait", "An operation's mean wait for it, on the clock: nights and weekends count."),
        _minutes(
            "longest_wait",
            "The most that one order waited for it, on the clock, in all its visits. No reason names more.",
        ),
        Column(
            "peak_utilization",
            Kind.NUMBER,
            "In its busiest week, or day in a run of up to four weeks. Never below `utilization`.",
        ),
        Column(
            "main_hold_up",
            Kind.KEY,
            "What most of its delay was a wait for: its `queue`, a `ride`, or a `kind` of `hold_ups.csv`.",
        ),
    ),
)

HOLD_UPS = Table(
    "hold_ups",
    "The parts of operations' waits that had another reason than a queue of work.",
    (
        Column("order_number", Kind.KEY, "The order."),
        Column("operation_number", Kind.NUMBER, "The operation that could not start."),
        _PASS,
        _PART,
        Column(
            "kind",
            Kind.KEY,
            "`tool`; `batch`, to fill; `window`, of time with no pause; `maintenance`; "
            "`no_place` in a full queue; `behind_blocked` work; or its turn in the `sequence`.",
        ),
        Column("resource_number", Kind.KEY, "The tool, the resource that was full, or else the operation's."),
        _minutes("held", "On the clock, from its first chance to start."),
    ),
)

STOPS = Table(
    "stops",
    "The times in which a unit could take no work, though it had none.",
    (
        Column("resource_number", Kind.KEY, "The resource."),
        Column("unit", Kind.INTEGER, "Which of its units."),
        Column("kind", Kind.KEY, "`maintenance` or `blocked`."),
        Column("started", Kind.MOMENT, "From when."),
        Column("finished", Kind.MOMENT, "Until when. Blank in a deadlock."),
        Column("order_number", Kind.KEY, "The order that blocked it."),
        Column("full_resource", Kind.KEY, "Where that order found no place."),
    ),
)

BOTTLENECKS = Table(
    "bottlenecks",
    "Which resource had the longest active period, by week. A run of up to four weeks goes by day.",
    (
        Column("period_start", Kind.MOMENT, "The Monday, or the day."),
        Column("resource_number", Kind.KEY, "The resource."),
        Column(
            "sole_share", Kind.NUMBER, "The share of the working time in which it alone was the bottleneck."
        ),
        Column(
            "shifting_share", Kind.NUMBER, "The share in which the bottleneck was shifting to or from it."
        ),
        Column(
            "share",
            Kind.NUMBER,
            "Its sole share, and an even part of the shifting time. A period's add up to 1 at most.",
        ),
    ),
)

OVERTAKINGS = Table(
    "overtakings",
    "The operations of early orders that started while work for a late commitment waited, the longest first.",
    (
        Column("order_number", Kind.KEY, "The early order."),
        Column("resource_number", Kind.KEY, "Where."),
        Column("started", Kind.MOMENT, "When."),
        _minutes("processing", "The capacity that it took."),
        _minutes("earliness", "How early its order finished. Blank if it has no stop date."),
        Column("waiting_order", Kind.KEY, "An order that waited meanwhile."),
    ),
)

REPLICATIONS = Table(
    "replications",
    "The headline figures of each replication.",
    (
        Column("replication", Kind.INTEGER, "Counts from 1."),
        Column("missed", Kind.NUMBER, "The commitments that were late or unfinished."),
        _minutes("total_lateness", "The lateness of those that finished, added up."),
        Column("late", Kind.NUMBER, "The late orders, open and planned."),
        _minutes("mean_lead_time", "Of the orders that finished."),
    ),
)

STOCK_RESULTS = Table(
    "stock",
    "One row for each article.",
    (
        Column("article_number", Kind.KEY, "The article."),
        Column("opening", Kind.NUMBER, "At the plan's start."),
        Column("minimum", Kind.NUMBER, "The lowest level."),
        Column("closing", Kind.NUMBER, "At the end of the run."),
    ),
)

WIP_RESULTS = Table(
    "wip",
    "Work in progress: the orders released and not finished, averaged over equal periods of the run.",
    (
        Column("period_start", Kind.MOMENT, "The period lasts until the next row's."),
        Column("orders", Kind.NUMBER, "Their mean number."),
        Column("items", Kind.NUMBER, "Their mean quantity."),
        Column("value", Kind.NUMBER, "Those items at standard cost."),
    ),
)

STOCK_REGISTER = Table(
    "stock_register",
    "Every change to the stock.",
    (
        Column("entry", Kind.INTEGER, "Counts the changes in the order in which they happened."),
        Column("time", Kind.MOMENT, "When."),
        Column("article_number", Kind.KEY, "Of what."),
        Column("kind", Kind.KEY, "`made`, `used`, `received` or `delivered`."),
        Column("reference", Kind.KEY, "The order or the delivery."),
        Column("quantity", Kind.NUMBER, "Negative if it left the stock."),
        Column("level", Kind.NUMBER, "The stock afterwards."),
    ),
)

SHORTAGES = Table(
    "shortages",
    "One row for each article that held something up, or that has to be bought.",
    (
        Column("article_number", Kind.KEY, "The article."),
        Column("first_short", Kind.MOMENT, "When there was first too little."),
        Column("held_up", Kind.INTEGER, "How often an order or a delivery waited for it."),
        Column("missed", Kind.INTEGER, "How many of those were late or unfinished."),
        _minutes("wait", "Their waits, added up."),
        Column("never_covered", Kind.NUMBER, "What those that are still waiting lack."),
        Column(
            "purchase_need", Kind.NUMBER, "For an article that never holds work up: how far below 0 it went."
        ),
    ),
)

CAPACITY = Table(
    "capacity",
    "Load against capacity by week, as a static plan sees it and as it was simulated.",
    (
        Column("resource_number", Kind.KEY, "The resource."),
        Column("week", Kind.MOMENT, "The Monday on which the week begins."),
        _minutes("required", "The work planned for the week if capacity had no limit."),
        _minutes("available", "Its units' time on shift. Blank for a supplier."),
        _minutes("busy", "The work that it did in the simulation."),
    ),
)

DELIVERIES = Table(
    "deliveries",
    "The sales orders' lines and the master plan by article and day, and when each could leave.",
    (
        Column("delivery_number", Kind.KEY, "Counts the deliveries by date."),
        Column("family", Kind.KEY, "The family that the master plan asked for, if any."),
        Column("article_number", Kind.KEY, "What is delivered."),
        Column("quantity", Kind.NUMBER, "How many."),
        _DUE,
        Column("delivered", Kind.MOMENT, "When the stock was there, but not before its due day."),
        _STATUS,
        _REASON,
        _ROOT_CAUSE,
        _minutes("lateness", "How long after its due time it left; 0 if on time."),
        Column("waited_for_order", Kind.KEY, "The order that it had to wait for."),
        _WARM_UP,
        *_CHANCES,
        *_LIKELY,
        Column(
            "stable_key", Kind.TEXT, "Names it from run to run: its sales order and line, or article and day."
        ),
        Column("sales_order", Kind.KEY, "Blank for a delivery of the master plan."),
        Column("line", Kind.KEY, "Of the sales order."),
        Column("customer", Kind.KEY, "Who gets it."),
        Column("due_date", Kind.MOMENT, "As the export gives it. 00:00 stands for that whole day."),
        Column("priority", Kind.NUMBER, "As the export gives it."),
        Column("value", Kind.NUMBER, "The line's, or else the quantity at standard cost."),
        Column("planner", Kind.KEY, "Its article's, or else that of an open order for the line."),
    ),
)

PLANNED_ORDERS = Table(
    "planned_orders",
    "The orders and purchases that the break-down proposes.",
    (
        Column("order_number", Kind.KEY, "Numbered by start date, in a mixed sequence."),
        Column("article_number", Kind.KEY, "What to make or buy."),
        Column("quantity", Kind.NUMBER, "With scrap and the lot rules allowed for."),
        Column("start_date", Kind.MOMENT, "The day of need less the lead time, or the plan's start."),
        Column("stop_date", Kind.MOMENT, "When it is needed. 00:00 stands for that whole day."),
        Column("kind", Kind.KEY, "`make` or `buy`."),
        Column("days_behind", Kind.INTEGER, "How many days before the plan's start it should have begun."),
        Column("delivery_number", Kind.KEY, "The first delivery that it serves."),
        _ORDER_KEY,
    ),
)

PEGGING = Table(
    "pegging",
    "Which demand each order serves, a level at a time. Stock and receipts serve the rest.",
    (
        Column("order_number", Kind.KEY, "An open order, a planned order or a purchase."),
        Column("article_number", Kind.KEY, "What it brings."),
        Column("quantity", Kind.NUMBER, "How much of that goes to this demand."),
        Column("parent_order", Kind.KEY, "The order that uses it. Blank if it is delivered as it is."),
        Column("delivery_number", Kind.KEY, "The delivery, or the first one that the parent serves."),
    ),
)

RESULT_TABLES = {
    table.name: table
    for table in (
        ORDER_RESULTS,
        OPERATION_RESULTS,
        MOVES,
        RESOURCE_RESULTS,
        BOTTLENECKS,
        OVERTAKINGS,
        REPLICATIONS,
        STOCK_RESULTS,
        WIP_RESULTS,
        STOCK_REGISTER,
        SHORTAGES,
        CAPACITY,
        DELIVERIES,
        PLANNED_ORDERS,
        PEGGING,
        HOLD_UPS,
        STOPS,
        *LISTS,
    )
}
