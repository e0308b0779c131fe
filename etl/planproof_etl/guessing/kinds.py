"""The kinds of list that planners keep, and the roles that each has."""

from dataclasses import dataclass, replace
from enum import Enum, auto
from math import inf

DEMAND = ("orders", "sales_orders", "master_plan")
"""The tables that say what is to be made."""


class Shape(Enum):
    ROWS = auto()
    MACHINE_COLUMNS = auto()
    """Each machine heads a column of times."""
    STEP_COLUMNS = auto()
    """Machine 1, Time 1, Machine 2, Time 2."""
    PERIOD_COLUMNS = auto()


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    label: str
    gives: frozenset[str]
    """The tables."""
    keys: dict[str, float]
    """The roles that tie it to other sheets, each with the points that its lack costs."""
    values: dict[str, float]
    names: frozenset[str]
    """The concepts in a sheet's name that speak for it."""
    one_of: frozenset[str] = frozenset()
    """Keys of which it needs at least one."""
    shape: Shape = Shape.ROWS
    extras: tuple[str, ...] = ()
    """The roles that describe a row. They are given out last, and bring no points."""

    @property
    def roles(self) -> list[str]:
        steps = {
            Shape.MACHINE_COLUMNS: ["step_run", "step_setup"],
            Shape.STEP_COLUMNS: ["step_resource", "step_run", "step_setup"],
        }
        return [*self.keys, *self.values, *steps.get(self.shape, ()), *self.extras]


def _roles(text: str) -> dict[str, float]:
    """`article! quantity:3 status` are a role that it needs, one whose lack costs 3, and an optional one."""
    entries = (entry.replace("!", f":{inf}").partition(":") for entry in text.split())
    return {name: float(cost or 0) for name, _, cost in entries}


def _kind(
    name: str, label: str, gives: str, keys: str, values: str, names: str, one_of: str = "", extras: str = ""
) -> Kind:
    parts = _words(gives), _roles(keys), _roles(values), _words(names), _words(one_of)
    return Kind(name, label, *parts, extras=tuple(extras.split()))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _across(kind: Kind, shape: Shape, name: str, words: str) -> Kind:
    own = {"resource", "step", "assembly", "run", "setup", "process", "setup_unit", "wait", *_RULES.split()}
    return replace(
        kind,
        name=f"{kind.name}_{name}",
        label=f"{kind.label}, {words}",
        keys={role: cost for role, cost in kind.keys.items() if role not in own},
        values={role: cost for role, cost in kind.values.items() if role not in own},
        shape=shape,
        extras=tuple(role for role in kind.extras if role not in _VALIDITY.split()),
    )


_RULES = "tool parallel split sample_rate rework_rate"
_WORK = (
    "step assembly line run:5 setup time_unit setup_unit base process wait "
    f"article_name done_quantity status priority {_RULES}"
)
_OF_ARTICLES = "article_name unit lead_time cost safety_stock lot_minimum lot_multiple lot_maximum"
_USAGE = "usage:4 unit base article_name"
_VALIDITY = "valid_from valid_to"
_OF_ORDERS = "customer for_sales_order planner"
_OF_PLANNING = "planner lot_period lot_procedure"

NOTHING = _kind("none", "nothing", "", "", "", "")
ORDERS = _kind(
    "orders",
    "orders",
    "orders",
    "order:4 article:3",
    "quantity:3 due:3 start line article_name done_quantity status priority unit",
    "job order plan make",
    one_of="order article",
    extras=_OF_ORDERS,
)
OPERATIONS = _kind(
    "operations",
    "operations",
    "operations",
    "order article resource:7",
    f"quantity due start {_WORK}",
    "operation route time process",
    one_of="order article",
    extras=_VALIDITY,
)
CHOICE_OF_RESOURCES = _kind(
    "alternatives",
    "one operation for each article, on a choice of resources",
    "operations",
    "article! resource!",
    "run! setup time_unit setup_unit base",
    "operation route time process",
)
WORK_LIST = _kind(
    "work_list",
    "orders with their operations",
    "orders operations",
    "order:3 article:1 resource:7",
    f"quantity:2.2 due:3 start {_WORK}",
    "job order plan make operation",
    one_of="order article",
    extras=_OF_ORDERS,
)
BILL = _kind(
    "bill",
    "bills of material",
    "structures",
    "component! parent order",
    f"{_USAGE} level line status",
    "bill component material",
    one_of="parent order",
    extras=_VALIDITY,
)
INDENTED_BILL = _kind(
    "indented_bill", "an indented bill", "structures", "component! level! parent", _USAGE, "bill component"
)
SALES = _kind(
    "sales",
    "sales orders",
    "sales_orders",
    "sales_order:0.5 article!",
    "quantity:30 due! sales_line shipped article_name status priority unit",
    "sales order",
    extras="customer open_quantity other_due value price price_base line_status rejected "
    "document_type line_type",
)
PLAN = _kind(
    "plan",
    "deliveries to make",
    "master_plan",
    "article!",
    "quantity! due! plan_key article_name status unit",
    "plan sales required due",
)
PLAN_BY_PERIOD = replace(
    _kind(
        "plan_by_period",
        "a plan with a column for each period",
        "master_plan",
        "article!",
        "article_name unit figure",
        "plan sales",
    ),
    shape=Shape.PERIOD_COLUMNS,
)
PLAN_WITH_ROUTES = replace(
    PLAN_BY_PERIOD,
    name="plan_with_routes",
    label=f"{PLAN_BY_PERIOD.label}, and its operations",
    gives=_words("master_plan operations"),
    keys=_roles("article! resource!"),
    values=_roles("run! setup step time_unit article_name unit figure"),
)
STOCK = _kind(
    "stock",
    "stock",
    "stock",
    "article!",
    f"on_hand! location {_OF_ARTICLES}",
    "stock article material",
    extras=_OF_PLANNING,
)
RECEIPTS = _kind(
    "receipts",
    "purchases on their way",
    "receipts",
    "article!",
    "ordered! arrival! purchase:2.4 done_quantity article_name status unit",
    "purchase receipt supplier",
    extras="purchase_order supplier",
)
ARTICLES = _kind(
    "articles",
    "articles",
    "articles",
    "article!",
    f"{_OF_ARTICLES} run setup time_unit",
    "article material",
    extras=_OF_PLANNING,
)
RESOURCES = _kind(
    "resources",
    "resources",
    "resources",
    "resource!",
    "resource_name capacity efficiency cost queue_limit",
    "resource department capacity",
)
HISTORY = _kind(
    "history",
    "bookings of work done",
    "history",
    "order! resource:1 process article",
    "event began:2 ended:1 began_clock ended_clock worked time_unit step line "
    "good order_quantity scrap operator due cancelled",
    "",
    one_of="resource process",
)

KINDS = {
    kind.name: kind
    for kind in (
        ORDERS,
        OPERATIONS,
        CHOICE_OF_RESOURCES,
        WORK_LIST,
        *(
            _across(each, Shape.MACHINE_COLUMNS, "by_machine", "with a column for each machine")
            for each in (OPERATIONS, WORK_LIST)
        ),
        *(
            _across(each, Shape.STEP_COLUMNS, "by_step", "with columns for each step")
            for each in (OPERATIONS, WORK_LIST)
        ),
        BILL,
        INDENTED_BILL,
        SALES,
        PLAN,
        PLAN_BY_PERIOD,
        PLAN_WITH_ROUTES,
        STOCK,
        RECEIPTS,
        ARTICLES,
        RESOURCES,
        HISTORY,
        NOTHING,
    )
}
