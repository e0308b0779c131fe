"""The articles on four levels (truck, module, part, material), with their routes and structures."""

import math
import random
from dataclasses import dataclass, field
from typing import Any

from planproof.examples.trucks import design
from planproof.examples.trucks.design import CENTRES

Row = dict[str, Any]

_VARIANTS_OF_A_FAMILY = 20
_VARIANTS_OF_A_MODULE = 7
_PARTS_OF_A_MODULE = 10
_CHANGE_DATE = ("2027-04-11", "2027-04-12")


@dataclass(eq=False)
class Article:
    number: str
    name: str
    cost: float
    lead_time_days: int | None
    lot_days: float
    """A lot covers this many days of demand."""
    daily: float = 0
    """Its demand on a working day."""
    components: list[tuple["Article", float]] = field(default_factory=list)
    route: list["Step"] = field(default_factory=list)

    @property
    def lot(self) -> int:
        return max(math.ceil(self.daily * self.lot_days), 1)

    @property
    def planner(self) -> str:
        return design.DESKS[self.route[0].centre] if self.route else "Purchasing"

    def row(self) -> Row:
        is_kept = not self.route and self.lead_time_days
        return {
            "article_number": self.number,
            "article_name": self.name,
            "standard_cost": round(self.cost, 2),
            "lead_time_days": self.lead_time_days
            or (None if self.route else 0),  # Fasteners are always there.
            "lot_minimum": self.lot if self.lot_days else None,
            "lot_multiple": 10 if self.lot > 100 else None,
            "safety_stock": math.ceil(2 * self.daily) if is_kept else None,
            "planner": self.planner,
        }


@dataclass
class Step:
    article: Article
    number: int
    centre: str
    resource: str
    setup: float
    cycle: float
    setup_family: str | None

    def row(self) -> Row:
        centre = CENTRES[self.centre]
        return {
            "article_number": self.article.number,
            "operation_number": self.number,
            "resource_number": self.resource,
            "setup_time": round(self.setup),
            "cycle_time": round(self.cycle, 2),
            "operator": centre.operator,
            "setup_family": self.setup_family,
            "transfer_quantity": 1 if self.centre in ("ASM", "ELE") else None,
            "scrap_rate": centre.scrap_rate,
        }


class Products:
    def __init__(self, draw: random.Random) -> None:
        self._draw = draw
        self.articles: list[Article] = []
        """Parents come before their components."""
        self.trucks: list[Article] = []
        self.mix: list[Row] = []
        self.structures: list[Row] = []
        self._bought: dict[tuple[str, int], Article] = {}
        self._turn = dict.fromkeys(CENTRES, 0)
        for line, code in enumerate(design.FAMILIES):
            self._add_family(code, line)
        self.articles += self._bought.values()
        for article in self.articles:
            for component, usage in article.components:
                component.daily += article.daily * usage
        self.routes = [step for article in self.articles for step in article.route]

    def _add_family(self, code: str, line: int) -> None:
        family, draw = design.FAMILIES[code], self._draw
        sold = sorted((draw.randint(150, 1500) for _ in range(_VARIANTS_OF_A_FAMILY)), reverse=True)
        trucks = []
        for variant, count in enumerate(sold):
            name = f"{family.name} {1 + variant // 4 * 0.2:.1f} t, type {'ABCD'[variant % 4]}"
            truck = self._add(f"{code}-{101 + variant}", name, 3000 * family.size**2, 3, 0)
            truck.daily = design.TRUCKS_A_DAY * family.share * count / sum(sold)
            self._route(truck, design.TRUCK_ROUTE, family.size, line)
            for kind in design.BOUGHT_FOR_TRUCKS:
                self._use(truck, self._buy(kind, 25), 4 if kind == "Wheel" else 1, operation=20)
            self.mix.append({"family": family.name, "article_number": truck.number, "share": count})
            trucks.append(truck)
        self.trucks += trucks
        for kind in design.MODULE_ROUTES:
            draw.shuffle(trucks)
            for variant in range(_VARIANTS_OF_A_MODULE):
                module = self._add_module(kind, f"{code}{variant + 1}", family.size, line)
                for truck in trucks[variant::_VARIANTS_OF_A_MODULE]:
                    self._use(truck, module, 1)

    def _add_module(self, kind: str, variant: str, size: float, line: int) -> Article:
        draw = self._draw
        module = self._add(f"{kind[0]}-{variant}", f"{kind} {variant}", 300 * size**2, 5, 1.5)
        self._route(module, design.MODULE_ROUTES[kind], size, line)
        for _ in range(_PARTS_OF_A_MODULE):
            part_kind = draw.choice(design.PART_KINDS)
            part = self._add(f"P-{10_000 + len(self.articles)}", draw.choice(part_kind.names), 14, 8, 7)
            self._route(part, part_kind.route, 1, None)
            usage = 1 if part_kind.material == "Casting" else round(draw.uniform(0.3, 6), 2)
            self._use(part, self._buy(part_kind.material, 60), usage)
            self._use(module, part, draw.choice((1, 1, 2)))
        for bought in draw.sample(design.BOUGHT_FOR_MODULES, 3):
            self._use(module, self._buy(bought, 50), draw.choice((1, 2, 4)))
        if draw.random() < 0.1:  # An engineering change swaps the last component in April.
            old = self.structures[-1]
            old["valid_to"], valid_from = _CHANGE_DATE
            self._use(module, self._buy(bought, 50), old["quantity"])
            self.structures[-1]["valid_from"] = valid_from
        return module

    def _add(self, number: str, name: str, cost: float, lead_time_days: int, lot_days: float) -> Article:
        article = Article(number, name, cost * self._draw.uniform(0.7, 1.4), lead_time_days, lot_days)
        self.articles.append(article)
        return article

    def _buy(self, kind: str, variants: int) -> Article:
        key = kind, self._draw.randint(1, variants)
        if key not in self._bought:
            # Bolts and decals are refilled from bins, so the ERP system knows no lead time for them.
            lead_time = None if kind.endswith(" set") else self._draw.choice((7, 10, 14))
            cost = self._draw.uniform(1, 40)
            self._bought[key] = Article(
                f"B-{50_000 + len(self._bought)}", f"{kind} {key[1]}", cost, lead_time, 10
            )
        return self._bought[key]

    def _use(self, parent: Article, component: Article, usage: float, operation: int | None = None) -> None:
        parent.components.append((component, usage))
        self.structures.append(
            {
                "parent_article": parent.number,
                "component_article": component.number,
                "quantity": usage,
                "operation_number": operation,
            }
        )

    def _route(self, article: Article, centres: tuple[str, ...], size: float, line: int | None) -> None:
        """A family keeps to its own line where a centre has one for each. Other work is dealt in turn."""
        draw = self._draw
        families = {"PNT": draw.choice(design.COLOURS), "OVN": "POWDER", "HRD": "CASE-HARDENING"}
        for place, code in enumerate(centres, 1):
            centre = CENTRES[code]
            self._turn[code] += 1
            has_lines = centre.resources == len(design.FAMILIES)
            turn = line if has_lines and line is not None else self._turn[code]
            resource = f"{code}-{1 + turn % centre.resources}"
            setup, cycle = centre.setup, centre.cycle
            if centre.calendar and not centre.batch_size:
                setup, cycle = setup * draw.uniform(0.7, 1.3), cycle * size * draw.uniform(0.7, 1.3)
            article.route.append(Step(article, 10 * place, code, resource, setup, cycle, families.get(code)))
