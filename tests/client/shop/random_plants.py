"""Small random plants that mix the shop-floor features. All their times are whole minutes."""

import math
import random
from datetime import time, timedelta

from tests.plants import at

SHOP_RULES = frozenset(
    {"attendance", "tools", "no_pause", "parallel", "split", "minimums", "sampling", "rework"}
    | {"own_alternatives", "queue_limits", "rotas", "manning", "maintenance", "downtime", "public_holidays"}
)
EXACT = SHOP_RULES | (
    {"calendars", "materials", "in_progress", "scrap", "changeovers", "batches", "suppliers"}
    | {"alternatives", "operators", "holidays", "own_routes", "levels", "waits"}
)
"""The features that the reference model knows."""
ALL = EXACT | {"overlap", "zero_times", "chance", "fractions", "never_fits"}
LIKE_UNITS = ALL - {"split", "manning", "maintenance"}
"""The features under which a dated extra unit is as good as a regular one."""

_CONTESTS = {"alternatives", "own_alternatives", "operators", "attendance", "tools", "queue_limits"}
"""With these, what one machine chooses bears on what another can choose at the same instant."""
APART = EXACT - _CONTESTS
_NEEDS = {"attendance": "operators", "minimums": "batches"}
_MOST_ITEMS = 9
_LONGEST_CHANGEOVER = 60


def _shift(calendar, days, start, end, **rota):
    return {"calendar": calendar, "days": days, "start": start, "end": end} | rota


SHIFTS = [
    _shift("DAY", "Mon-Fri", "07:00", "11:00"),
    _shift("DAY", "Mon-Fri", "11:30", "15:00"),
    _shift("LONG", "Mon-Sat", "05:00", "21:00"),
    _shift("NIGHT", "Sun-Fri", "13:00", "08:00"),
]
_ROTAS = [
    _shift("SWING", "Mon-Sat", "05:00", "15:00", valid_from=at(days=-5), every_weeks=2),
    _shift("SWING", "Mon-Sat", "12:00", "01:00", valid_from=at(days=2), every_weeks=2),
    _shift("DATED", "Mon-Sun", "18:00", "09:00", valid_to=at(days=1)),
    _shift("DATED", "Mon-Fri", "09:00", "12:00", valid_from=at(hours=10), valid_to=at(days=3, hours=9)),
    _shift("DATED", "Mon-Sat", "04:00", "17:00", valid_from=at(days=3)),
]
_MANNING = [
    _shift("THIN", "Mon-Fri", "06:00", "15:00"),
    _shift("THIN", "Mon-Sat", "15:00", "23:00", units=1),
    _shift("THIN", "Mon-Fri", "13:00", "18:00", units=2),
]
_STRETCHES = {"DAY": 240, "LONG": 960, "NIGHT": 1140, "SWING": 600, "DATED": 780, "THIN": 540}
"""The minutes that every unit works at a stretch, week after week."""
_SHARED_STRETCH = 120
"""The same for any two calendars together."""


def random_plant(seed, allowed=LIKE_UNITS):
    draw = random.Random(seed)
    features = {each for each in sorted(allowed) if draw.random() < (0.5 if each in SHOP_RULES else 0.65)}
    # Some plants are made for what is rare otherwise: the other dispatch rules, and jams.
    theme = draw.choice(["apart", "jam", None, None])
    if theme == "apart":
        features -= _CONTESTS
    if theme == "jam":
        features = (features - {"alternatives", "waits"}) | (allowed & {"queue_limits"})
    features |= allowed & {needed for each, needed in _NEEDS.items() if each in features}

    def maybe(feature, value, chance=0.4):
        return value if feature in features and draw.random() < chance else None

    def calendar():
        return (
            maybe("manning", "THIN", 0.3)
            or maybe("rotas", draw.choice(["SWING", "DATED"]), 0.3)
            or maybe("calendars", draw.choice(["DAY", "LONG", "NIGHT"]), 0.7)
        )

    # Where machines interact, only one rule for all has one right answer.
    has_contest = features & _CONTESTS and allowed <= EXACT
    rules = [draw.choice(["fifo", "edd"])]
    rules = rules if has_contest else ["fifo", "edd", "spt", "critical_ratio", "least_setup"]
    machines = [f"M{number}" for number in range(draw.randint(3 if theme == "jam" else 1, 4))]
    resources = [
        {
            "resource_number": number,
            "kind": maybe("suppliers", "supplier", 0.15) or "machine",
            "capacity": draw.choice([1, 1, 1, 1, 2] if theme == "jam" else [1, 1, 2, 3]),
            "efficiency": maybe("fractions", 0.85) or draw.choice([1, 1, 0.5]),
            "calendar": calendar(),
            "dispatch_rule": draw.choice(rules),
            "mtbf_hours": maybe("chance", 2),
            "mttr_hours": 0.5,
            "time_cv": maybe("chance", 0.5),
        }
        for number in machines
    ]
    for resource in resources:
        resource["batch_size"] = maybe("batches", 8, 0.3) if resource["kind"] == "machine" else None
    resources += [
        {
            "resource_number": crew,
            "kind": "operator",
            "capacity": draw.choice([1, 1, 2, 3]),
            "efficiency": draw.choice([1, 1, 0.5]),
            "calendar": calendar(),
            "dispatch_rule": draw.choice(rules),
        }
        for crew in ("CREW1", "CREW2")
    ]

    articles = [f"A{number}" for number in range(draw.randint(1, 5))]
    levels = ["KIT", "SET", "PLATED"] * ("levels" in features)
    operations, alternatives, structures = [], [], []
    for place, article in enumerate(articles):
        numbers = range(10, 10 * draw.randint(4 if theme == "jam" else 2, 5), 10)
        for number in numbers:
            key = {"article_number": article, "operation_number": number}
            times = {"setup_time": draw.choice([5, 20, 45]), "cycle_time": draw.choice([1, 10, 30])}
            if maybe("zero_times", True, 0.3):
                times = {"setup_time": 0, "cycle_time": draw.choice([0, 0, 5])}
            resource = draw.choice(machines)
            operations.append(
                key
                | times
                | {
                    "resource_number": resource,
                    "load_time": draw.choice([0, 0, 1]) * bool(times["cycle_time"]),
                    "operator": maybe("operators", draw.choice(["CREW1", "CREW2"])),
                    "setup_family": maybe("changeovers", draw.choice("FGH"), 0.8),
                    "transfer_quantity": maybe("overlap", draw.randint(1, 3), 0.6),
                    "scrap_rate": maybe("scrap", draw.choice([0.1, 0.25])),
                    "batch_size": maybe("batches", 6, 0.15),
                    "wait_time": maybe("waits", draw.choice([0, 5, 30, 600]), 0.6),
                }
            )
            alternatives += [
                key | {"resource_number": other, "setup_time": 10, "cycle_time": draw.choice([5, 20])}
                for other in machines
                if other != resource and maybe("alternatives", True, 0.3)
            ]
        structures += [
            {
                "parent_article": article,
                "component_article": component,
                "quantity": maybe("fractions", 1 / 3) or draw.randint(1, 2),
                "operation_number": draw.choice([None, *numbers]),
            }
            for component in [*articles[place + 1 :], "BOLT", "MOTOR", *levels * (not place)]
            if maybe("materials", True, 0.35)
        ]
    # Two phantoms, one inside the other, and a subcontracted level.
    structures += [
        {
            "parent_article": parent,
            "component_article": component,
            "quantity": draw.randint(1, 2),
            "operation_number": None,
        }
        for parent, components in zip(
            levels, (["SET", "BOLT"], ["MOTOR", *articles[1:2]], ["SET"]), strict=False
        )
        for component in components
    ]

    orders = []
    for number in draw.sample(range(1, 120), draw.randint(8 if theme == "jam" else 1, 14)):
        article, quantity = (
            maybe("levels", "PLATED", 0.15) or draw.choice(articles),
            draw.randint(1, _MOST_ITEMS),
        )
        start = at(draw.choice([0, 0, 30, 420, draw.randrange(3000)]))
        route = [row for row in operations if row["article_number"] == article]
        current = maybe("in_progress", draw.choice(route)["operation_number"], 0.3) if route else None
        if maybe("own_routes", True, 0.25):
            own = {"article_number": None, "order_number": str(number)}
            operations += [
                row | own | {"resource_number": draw.choice([row["resource_number"], *machines])}
                for row in route
            ]
        orders.append(
            {
                "order_number": str(number),
                "article_number": article,
                "quantity": quantity,
                "start_date": start,
                "stop_date": draw.choice([None, at(days=1), at(days=2), at(draw.randrange(1, 5000))]),
                "priority": draw.choice([0, 0, 0, 1]),
                "current_operation": current,
                "done_quantity": current and draw.randrange(quantity + ("waits" in features)),
                "wait_left": maybe("waits", draw.choice([30, 420, 900]), 0.3),
            }
        )

    exceptions = []
    for _ in range(3 * ("calendars" in features)):
        start = draw.randrange(4000)
        exceptions.append(
            {
                "start": at(start),
                "end": f"{at(start + draw.randint(1, 900)):%Y-%m-%d %H:%M}",
                "working": draw.choice(["yes", "no"]),
                "resource_number": draw.choice([None, *machines]),
            }
        )
    for _ in range(2 * ("holidays" in features)):
        day = draw.randrange(4)
        exceptions.append(
            {
                "start": at(draw.choice([0, 0, 0, 720]), days=day),
                "end": f"{at(days=day + draw.randrange(2)):%Y-%m-%d}",
                "working": draw.choice(["no", "no", "yes"]),
                "resource_number": draw.choice([None, None, *machines]),
            }
        )
    plant = {
        "settings": [{"name": "plan_start", "value": "2027-02-01"}],
        "orders": orders,
        "operations": operations,
        "articles": [
            {"article_number": each, "lead_time_days": 0.25 if each == "PLATED" else None}
            for each in [*articles, "BOLT", "MOTOR", *levels]
        ],
        "resources": resources,
        "shifts": SHIFTS + _ROTAS * ("rotas" in features) + _MANNING * ("manning" in features),
        "calendar_exceptions": exceptions,
        "alternatives": alternatives,
        "changeovers": [
            {"resource_number": machine, "from_family": last, "to_family": family, "setup_time": minutes}
            for machine in machines
            for last in "FGH"
            for family in "FGH"
            if (minutes := maybe("changeovers", draw.choice([3, 15, _LONGEST_CHANGEOVER]), 0.3))
        ],
        "structures": structures,
        "stock": [{"article_number": each, "quantity": draw.randint(0, 25)} for each in articles + levels],
        "receipts": [
            {"article_number": "MOTOR", "quantity": draw.randint(5, 60), "date": at(draw.randrange(3000))}
            for _ in range(2)
        ],
    }
    _add_rules_of_resources(plant, draw, maybe)
    _add_own_alternatives(plant, draw, maybe)
    _add_rules_of_operations(plant, draw, maybe)
    return plant


def under_rule(plant, rule):
    return plant | {"resources": [row | {"dispatch_rule": rule} for row in plant["resources"]]}


def with_by_products(plant, seed):
    """Of any article, phantoms too. Nothing but orders brings BRAN."""
    draw, rows = random.Random(seed), list(plant["structures"])
    made = sorted({row["article_number"] for row in plant["operations"]} - {None})
    for parent in sorted({*made, *(row["parent_article"] for row in rows)}):
        numbers = [row["operation_number"] for row in plant["operations"] if row["article_number"] == parent]
        for article, quantity in draw.sample(
            [("BRAN", -3), ("BRAN", 1), ("MOTOR", -1), (draw.choice(made), -1)], 2
        ):
            row = {"parent_article": parent, "component_article": article, "quantity": quantity}
            rows.append(row | {"operation_number": draw.choice([None, *numbers])})
    return plant | {"structures": rows, "articles": [*plant["articles"], {"article_number": "BRAN"}]}


def with_dated_operations(plant, seed):
    """Some are replaced, some end and some begin. Running orders may have started before the plan."""
    draw, rows = random.Random(seed), []
    for row in plant["operations"]:
        change = at(draw.choice([-1440, 30, 420, 1440]))
        old = row | {"valid_to": change - timedelta(days=change.time() == time())}
        new = row | {"valid_from": change, "setup_time": 5, "cycle_time": min(row["cycle_time"], 2)}
        rows += draw.choice([[row], [row], [old, new], [new, old], [old], [new]])
    orders = [
        row | {"start_date": at(days=-2)} if row["done_quantity"] and draw.random() < 0.5 else row
        for row in plant["orders"]
    ]
    return plant | {"operations": rows, "orders": orders}


def _add_rules_of_resources(plant, draw, maybe):
    resources = plant["resources"]
    settings = {
        "plain_downtime": maybe("downtime", "expected", 0.8),
        "holidays": maybe("public_holidays", draw.choice(["MX", "NZ"]), 0.7),
    }
    plant["settings"] += [{"name": name, "value": value} for name, value in settings.items() if value]
    for row in resources:
        if row["kind"] != "operator":
            row["queue_limit"] = maybe("queue_limits", draw.choice([0, 0, 0, 1, 2]), 0.75)
            if maybe("downtime", True):
                row |= {"mtbf_hours": 2 if row["efficiency"] == 0.5 else 1, "mttr_hours": 1}
    rule = resources[-1]["dispatch_rule"]
    resources += [
        {"resource_number": tool, "kind": "tool", "capacity": units, "efficiency": 1, "dispatch_rule": rule}
        for tool, units in (("T1", 1), ("T2", 2))
        if maybe("tools", True, 0.8)
    ]
    intervals = {"hours": [3, 8, 24], "work_hours": [0.5, 2, 6], "items": [4, 10, 25]}
    plant["maintenance"] = [
        {
            "resource_number": row["resource_number"],
            "every": draw.choice(every),
            "counted_in": counted_in,
            "duration_hours": 0 if maybe("zero_times", True, 0.2) else draw.choice([0.25, 1, 2]),
            "first_after": draw.choice([None, None, 0, 1, 5]),
        }
        for row in resources
        for counted_in, every in intervals.items()
        if row["kind"] in ("machine", "tool") and maybe("maintenance", True, 0.35)
    ]


def _add_own_alternatives(plant, draw, maybe):
    machines = [
        row["resource_number"] for row in plant["resources"] if row["kind"] in ("machine", "supplier")
    ]
    plant["alternatives"] += [
        {
            "article_number": None,
            "order_number": order["order_number"],
            "operation_number": row["operation_number"],
            "resource_number": other,
            "setup_time": 15,
            "cycle_time": draw.choice([2, 10]),
        }
        for order in plant["orders"]
        for row in _route(plant, order)
        for other in machines
        if other != row["resource_number"] and maybe("own_alternatives", True, 0.1)
    ]


def _route(plant, order):
    own = [row for row in plant["operations"] if row.get("order_number") == order["order_number"]]
    return own or [row for row in plant["operations"] if row["article_number"] == order["article_number"]]


def _add_rules_of_operations(plant, draw, maybe):
    resources = {row["resource_number"]: row for row in plant["resources"]}
    tools = [number for number, row in resources.items() if row["kind"] == "tool"]
    for row in plant["operations"]:
        number = row["operation_number"]
        is_batch = row["batch_size"] or resources[row["resource_number"]]["batch_size"]
        # Few batches would be shared if all that their orders must agree in were drawn freely.
        if is_batch and maybe("minimums", True, 0.7):
            row |= {"setup_family": "F", "operator": row["operator"] and "CREW1"}
        rarity = 0.4 if is_batch else 1
        row |= {
            "attendance": row["operator"] and maybe("attendance", draw.choice([0, 0, 1 / 3, 0.5, 0.6]), 0.8),
            "tool": maybe("tools", draw.choice(tools or [None]), 0.5 * rarity),
            "parallel": maybe("parallel", "yes"),
            "split": maybe("split", draw.choice([2, 2, 3])),
            "batch_minimum": is_batch and maybe("minimums", draw.choice([4, 6, 6, 20]), 0.8),
            "sample_rate": maybe("sampling", draw.choice([0, 0.25, 0.5, 0.5, 0.75, 1]), 0.3),
            "rework_rate": maybe("rework", draw.choice([0.25, 0.5]), 0.3),
        }
        row["batch_wait"] = row["batch_minimum"] and draw.choice([None, None, None, 0, 45, 600])
        row["rework_from"] = row["rework_rate"] and draw.choice([None, *range(10, number + 1, 10)])
        # A job with no setup is the only kind that starts on a share of an operator.
        if row["attendance"] is not None and row["cycle_time"] and draw.random() < 0.4:
            row["setup_time"] = 0
        row["interruptible"] = None
        if maybe("no_pause", True, 0.7 * rarity) and (_always_fits(plant, row) or maybe("never_fits", True)):
            row["interruptible"] = "no"


def _always_fits(plant, operation):
    """Whether any order can do it without a pause, on each resource that might get it."""
    resources = {row["resource_number"]: row for row in plant["resources"]}
    crew = resources.get(operation["operator"], {"efficiency": 1, "calendar": None})
    others = [
        row for row in plant["alternatives"] if row["operation_number"] == operation["operation_number"]
    ]
    for row in (operation, *others):
        resource = resources[row["resource_number"]]
        setup = _LONGEST_CHANGEOVER if operation["setup_family"] else row["setup_time"]
        minutes = setup + _MOST_ITEMS * (row["cycle_time"] + row.get("load_time", 0))
        minutes *= 1 + resource["mttr_hours"] / (resource["mtbf_hours"] or math.inf)
        calendars = {resource["calendar"], crew["calendar"]} - {None}
        stretch = (
            _SHARED_STRETCH if len(calendars) > 1 else min(map(_STRETCHES.get, calendars), default=math.inf)
        )
        if minutes / resource["efficiency"] / crew["efficiency"] > stretch:
            return False
    return True
