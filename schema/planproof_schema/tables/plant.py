"""The tables that describe a plant. The first four are Table 1 of Randell and Bolmsjö (2001)."""

from datetime import datetime

from planproof_schema.columns import Column, Kind, Table, Tables
from planproof_schema.tables.conveyors import CONVEYOR_TABLES
from planproof_schema.tables.countermeasures import COUNTERMEASURE_TABLES
from planproof_schema.tables.export_facts import EXPORT_FACTS
from planproof_schema.tables.history import HISTORY
from planproof_schema.tables.loops import LOOP_TABLES
from planproof_schema.tables.settings import DISPATCH_RULES
from planproof_schema.tables.shop_rules import MAINTENANCE, RULES_OF_OPERATIONS, RULES_OF_SHIFTS


def _article(meaning: str, name: str = "article_number", *, required: bool = True) -> Column:
    return Column(name, Kind.KEY, meaning, required=required, refers_to="articles")


def _resource(meaning: str, name: str = "resource_number", *, required: bool = True) -> Column:
    return Column(name, Kind.KEY, meaning, required=required, refers_to="resources")


def _order(meaning: str) -> Column:
    return Column("order_number", Kind.KEY, meaning, refers_to="orders")


def _quantity(meaning: str) -> Column:
    return Column("quantity", Kind.NUMBER, meaning, required=True, at_least=0, aliases=("number of items",))


_UNIT = Column("unit", Kind.KEY, "Of the quantity. Blank: the article's.", aliases=("unit of measure", "uom"))

_ERP_ID = Column("erp_id", Kind.KEY, "The ERP system's own key of this row, which its import asks for.")

_VALIDITY = (
    Column("valid_from", Kind.MOMENT, "For orders that start at or after this.", open_ended=True),
    Column(
        "valid_to",
        Kind.MOMENT,
        "For orders that start up to this; a date includes its day.",
        open_ended=True,
        is_deadline=True,
    ),
)

NO_DATE = datetime(1900, 1, 1)
"""What databases write where a date may not be blank."""

TIMES = ["setup_time", "load_time", "cycle_time", "unload_time"]


def _times(if_blank: str) -> tuple[Column, ...]:
    how_often = {"setup": "order", "load": "item", "cycle": "item", "unload": "item"}
    return tuple(
        Column(f"{part}_time", Kind.NUMBER, f"For each {each}. {if_blank}", unit="minutes", at_least=0)
        for part, each in how_often.items()
    )


ORDERS = Table(
    "orders",
    "The production orders that are open.",
    (
        Column("order_number", Kind.KEY, "Names the order.", required=True),
        _article("What it makes."),
        _quantity("How many items it starts."),
        Column(
            "start_date",
            Kind.MOMENT,
            "When it is released. 1900-01-01 stands for no date: at the plan's start.",
            required=True,
        ),
        Column(
            "stop_date",
            Kind.MOMENT,
            "When it is due. With no time, or at 00:00, the end of that day. Blank: never late.",
            aliases=("due date",),
            open_ended=True,
            is_deadline=True,
        ),
        Column(
            "priority",
            Kind.NUMBER,
            "Higher goes first, whatever the dispatch rule, unless `most_urgent` is `lowest`.",
            default=0,
        ),
        Column("current_operation", Kind.NUMBER, "Where an order in progress stands."),
        Column("done_quantity", Kind.NUMBER, "Items already done at that operation.", at_least=0),
        Column("running", Kind.YES_NO, "Yes if that operation has begun. Items that are done say so too."),
        Column(
            "wait_left",
            Kind.NUMBER,
            "What is left of the wait time before that operation. Blank: as the history shows, else none.",
            unit="minutes",
            at_least=0,
        ),
        Column("customer", Kind.KEY, "Whom it is for."),
        Column("sales_order", Kind.KEY, "The sales order that it serves."),
        Column("planner", Kind.KEY, "Who looks after it. Blank: its article's planner."),
        _ERP_ID,
    ),
    key=("order_number",),
)

STANDARD_VALUES = [f"standard_value_{number}" for number in range(1, 7)]

OPERATIONS = Table(
    "operations",
    "The routes. A row needs an article number or an order number.",
    (
        _article("The article whose route this is.", required=False),
        _order("If filled, the row is part of this order's own route, which replaces its article's."),
        Column("operation_number", Kind.NUMBER, "A route runs in ascending order.", required=True),
        _resource("Where the work is done, or the loop or conveyor that carries the order on."),
        *_times("Blank: the resource's."),
        _resource("A resource of which the work also holds one unit.", "operator", required=False),
        Column("setup_family", Kind.KEY, "Work of one family needs no setup in between, and shares batches."),
        Column(
            "transfer_quantity",
            Kind.NUMBER,
            "Items move on in lots of this size. Blank or 0: all at once.",
            at_least=0,
        ),
        Column("scrap_rate", Kind.NUMBER, "The share of items lost here.", at_least=0, below=1),
        Column(
            "batch_size",
            Kind.NUMBER,
            "One cycle treats up to this many items. Blank: the resource's.",
            at_least=0,
        ),
        *(
            Column(
                name,
                Kind.NUMBER,
                "An ERP system's standard value. It counts only if a setting names it.",
                unit="minutes",
            )
            for name in STANDARD_VALUES
        ),
        Column(
            "standard_base_quantity",
            Kind.NUMBER,
            "The items that a standard value for the cycle is for. Blank or 0: one.",
        ),
        Column("operation_name", Kind.KEY, "What is done, such as Turning."),
        Column(
            "wait_time",
            Kind.NUMBER,
            "Follows the operation, and each transfer lot. It passes round the clock, and holds nothing.",
            unit="minutes",
            at_least=0,
        ),
        *RULES_OF_OPERATIONS,
        *_VALIDITY,
        _ERP_ID,
    ),
    key=("article_number", "order_number", "valid_from", "operation_number"),
)

ARTICLES = Table(
    "articles",
    "Everything that is made or bought.",
    (
        Column("article_number", Kind.KEY, "Names the article.", required=True),
        Column("article_name", Kind.TEXT, "Shown in the report."),
        Column("standard_cost", Kind.NUMBER, "The value of one item.", at_least=0),
        Column(
            "lead_time_days",
            Kind.NUMBER,
            "From order to stock. Blank: estimated from the route, or else none.",
            unit="days",
            aliases=("lead time",),
            at_least=0,
            at_most=36_500,
        ),
        Column("lot_minimum", Kind.NUMBER, "The smallest planned order.", at_least=0),
        Column(
            "lot_multiple", Kind.NUMBER, "Planned orders are multiples of this. 0 is no rule.", at_least=0
        ),
        Column("lot_maximum", Kind.NUMBER, "The largest planned order. 0 is no limit.", at_least=0),
        Column("safety_stock", Kind.NUMBER, "The break-down plans to keep this much in stock.", at_least=0),
        Column(
            "unit",
            Kind.KEY,
            "What it is counted in, such as kg. Blank: the unit of its stock, else of its receipts or bills.",
            aliases=_UNIT.aliases,
        ),
        Column(
            "lot_period_days",
            Kind.NUMBER,
            "One planned order covers the needs of this many days. Blank or 0: of one day.",
            unit="days",
            at_least=0,
            at_most=36_500,
        ),
        Column("planner", Kind.KEY, "Who plans or buys it."),
    ),
    key=("article_number",),
)

KINDS_WITH_HOURS = ("machine", "operator")
"""The kinds of resource that follow the plant's default calendar and its holidays."""
KINDS_WITH_UNITS = (*KINDS_WITH_HOURS, "tool")
"""The kinds of resource to which `capacity` applies."""

RESOURCES = Table(
    "resources",
    "Machines, crews, tools, suppliers, vehicle loops and conveyor networks.",
    (
        Column("resource_number", Kind.KEY, "Names the resource.", required=True),
        Column("resource_name", Kind.TEXT, "Shown in the report."),
        *_times("Used where an operation leaves it blank."),
        Column("resource_cost", Kind.NUMBER, "The cost of one unit's busy hour.", at_least=0),
        Column(
            "kind",
            Kind.CHOICE,
            "A supplier has unlimited capacity. A tool has no hours of its own.",
            choices=(*KINDS_WITH_UNITS, "supplier", "amhs", "conveyor"),
            default="machine",
        ),
        Column("capacity", Kind.INTEGER, "The number of identical units.", default=1, at_least=1),
        Column(
            "efficiency",
            Kind.NUMBER,
            "Times are divided by it: 0.85, or 85%.",
            default=1,
            above=0,
            at_most=10,
        ),
        Column("calendar", Kind.KEY, "Its working hours. Blank: the default calendar, else round the clock."),
        Column("dispatch_rule", Kind.CHOICE, "Blank: the plant's rule.", choices=DISPATCH_RULES),
        Column(
            "batch_size",
            Kind.NUMBER,
            "One cycle treats up to this many items. Blank or 0: one by one.",
            at_least=0,
        ),
        Column(
            "mtbf_hours",
            Kind.NUMBER,
            "Mean work between failures. Blank or 0: none.",
            unit="hours",
            aliases=("mtbf",),
            at_least=0,
        ),
        Column(
            "mttr_hours", Kind.NUMBER, "Mean time to repair.", unit="hours", aliases=("mttr",), at_least=0
        ),
        Column(
            "time_cv", Kind.NUMBER, "Standard deviation of times, over their mean.", at_least=0, at_most=10
        ),
        Column("x", Kind.NUMBER, "Its place in the layout."),
        Column("y", Kind.NUMBER, "Its place in the layout."),
        Column("geometry", Kind.TEXT, "Its shape in the layout."),
        Column(
            "assumed",
            Kind.KEY,
            "Written by the load: which of `kind` and `capacity` hold their default because nobody gave one.",
        ),
        Column(
            "queue_limit",
            Kind.INTEGER,
            "At most this many orders wait here. Another stays on its machine. Blank: no limit.",
            at_least=0,
        ),
    ),
    key=("resource_number",),
)

SETTING_ROWS = Table(
    "settings",
    "Choices for the whole plant.",
    (
        Column("name", Kind.KEY, "Which setting.", required=True),
        Column("value", Kind.TEXT, "Blank: its default."),
    ),
    key=("name",),
)

SHIFTS = Table(
    "shifts",
    "The weekly working hours of each calendar.",
    (
        Column("calendar", Kind.KEY, "Names the calendar.", required=True),
        Column(
            "days",
            Kind.WEEKDAYS,
            "The days on which the shift starts: Mon-Fri, Sat, or a list.",
            required=True,
        ),
        Column("start", Kind.TIME_OF_DAY, "When it starts, such as 06:00.", required=True),
        Column("end", Kind.TIME_OF_DAY, "If not after the start, on the next day.", required=True),
        *RULES_OF_SHIFTS,
    ),
)

CALENDAR_EXCEPTIONS = Table(
    "calendar_exceptions",
    "Holidays, stops and overtime. With neither calendar nor resource, a row is for the whole plant.",
    (
        Column("start", Kind.MOMENT, "When it begins.", required=True),
        Column(
            "end",
            Kind.DAY_OR_MOMENT,
            "When it ends. A date with no time includes that day.",
            required=True,
            open_ended=True,
        ),
        Column("working", Kind.YES_NO, "Yes adds working time, no removes it.", required=True),
        Column("calendar", Kind.KEY, "Limits it to the resources on this calendar."),
        _resource("Limits it to this resource.", required=False),
    ),
)

ALTERNATIVES = Table(
    "alternatives",
    "Other resources that can do an operation. A row needs an article number or an order number.",
    (
        _article("The article whose operation it is.", required=False),
        Column("operation_number", Kind.NUMBER, "The operation.", required=True),
        _resource("The other resource."),
        *_times("Blank: that resource's. With no time in either, the operation's."),
        _order(
            "If filled, the row is for this order alone. Such rows replace the article's for that operation."
        ),
    ),
    key=("article_number", "order_number", "operation_number", "resource_number"),
)

CHANGEOVERS = Table(
    "changeovers",
    "Setup times that depend on what a unit did last.",
    (
        _resource("Where it applies."),
        Column("from_family", Kind.KEY, "The setup family of the unit's last job.", required=True),
        Column("to_family", Kind.KEY, "The setup family of its next job.", required=True),
        Column(
            "setup_time", Kind.NUMBER, "Replaces the operation's.", required=True, unit="minutes", at_least=0
        ),
    ),
    key=("resource_number", "from_family", "to_family"),
)

STRUCTURES = Table(
    "structures",
    "The bills of material. A row needs a parent article or an order number.",
    (
        _article("The article that uses the component.", "parent_article", required=False),
        _order("If filled, the row is part of this order's own list, which replaces its article's."),
        _article("What is used.", "component_article"),
        Column(
            "quantity",
            Kind.NUMBER,
            "How much for one item. A negative one is a by-product, which comes out when the order ends.",
            required=True,
            aliases=("number of items",),
        ),
        Column("operation_number", Kind.NUMBER, "The operation that takes it. Blank: the first."),
        *_VALIDITY,
        _UNIT,
    ),
)

STOCK = Table(
    "stock",
    "What is on hand at the plan's start. An export's rows for one article are added up.",
    (_article("The article."), Column("quantity", Kind.NUMBER, "How much.", required=True), _UNIT),
    key=("article_number",),
)

RECEIPTS = Table(
    "receipts",
    "Purchases that are on their way.",
    (
        _article("The article."),
        _quantity("How much arrives."),
        Column("date", Kind.MOMENT, "When it can be used.", required=True),
        _UNIT,
        Column("purchase_order", Kind.KEY, "Its number at the supplier."),
        Column("supplier", Kind.KEY, "Who brings it."),
    ),
)

SALES_ORDERS = Table(
    "sales_orders",
    "What customers have ordered and not yet got. Each row is a delivery.",
    (
        Column("sales_order", Kind.KEY, "Names the sales order.", required=True),
        Column("line", Kind.KEY, "Names the line within it."),
        Column("customer", Kind.KEY, "Who has ordered it."),
        _article("What is sold."),
        _quantity("How many are still to be delivered."),
        Column(
            "due_date",
            Kind.MOMENT,
            "The promised date. With no time, the end of that day.",
            required=True,
            is_deadline=True,
        ),
        Column(
            "priority",
            Kind.NUMBER,
            "As an order's. It reaches the orders and components that serve the line.",
            default=0,
        ),
        Column("value", Kind.NUMBER, "Of the whole quantity. Blank: at standard cost.", at_least=0),
        _UNIT,
    ),
)

MASTER_PLAN = Table(
    "master_plan",
    "What is expected to be delivered. Sales orders consume the rows of their period.",
    (
        Column("article_number", Kind.KEY, "An article, or a family of the product mix.", required=True),
        _quantity("How many."),
        Column(
            "due_date",
            Kind.MOMENT,
            "When. With no time, the end of that day.",
            required=True,
            is_deadline=True,
        ),
        Column(
            "period_start", Kind.MOMENT, "If filled, deliveries are spread over the working days from here."
        ),
    ),
)

PRODUCT_MIX = Table(
    "product_mix",
    "How a family splits into articles. Rows for the same pair add up, so a sales history will do.",
    (
        Column("family", Kind.KEY, "Names the family.", required=True),
        _article("One of its variants."),
        Column(
            "share",
            Kind.NUMBER,
            "Any weight, such as items sold.",
            required=True,
            at_least=0,
            aliases=("quantity",),
        ),
    ),
)

PLANT_TABLES = {
    table.name: table
    for table in (
        ORDERS,
        OPERATIONS,
        ARTICLES,
        RESOURCES,
        SETTING_ROWS,
        SHIFTS,
        CALENDAR_EXCEPTIONS,
        ALTERNATIVES,
        CHANGEOVERS,
        MAINTENANCE,
        STRUCTURES,
        STOCK,
        RECEIPTS,
        SALES_ORDERS,
        MASTER_PLAN,
        PRODUCT_MIX,
        HISTORY,
        *COUNTERMEASURE_TABLES,
        *LOOP_TABLES,
        *CONVEYOR_TABLES,
        EXPORT_FACTS,
    )
}


DELIVERY_TABLES = (SALES_ORDERS.name, MASTER_PLAN.name)
"""Those that the break-down turns into deliveries."""


def has_deliveries(tables: Tables) -> bool:
    return any(len(tables.get(name, ())) for name in DELIVERY_TABLES)


def has_demand(tables: Tables) -> bool:
    """Whether there is anything to simulate."""
    return has_deliveries(tables) or len(tables.get(ORDERS.name, ())) > 0
