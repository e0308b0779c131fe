"""What the break-down knows about each article. Its times are seconds on the wall clock."""

import math
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from planproof_client.planning.lead_times import LeadTime, lead_times
from planproof_client.planning.lots import LotRule
from planproof_client.plant import Plant
from planproof_client.plant.amounts import supplied
from planproof_client.plant.clock import NEVER, Ints, end_of_bare_day
from planproof_client.plant.lookup import positions
from planproof_client.plant.working_days import DAY_SECONDS as DAY_SECONDS
from planproof_schema.checks.route_versions import has_dates, in_versions


def seconds(moments: ArrayLike, blank: int = NEVER) -> list[int]:
    exact = np.asarray(moments, "datetime64[s]")
    return list(np.where(np.isnat(exact), blank, exact.view(np.int64)).tolist())


class Component(NamedTuple):
    article: int
    usage: float
    """Below 0 for a by-product."""
    valid_from: int
    valid_until: int
    scrap_before: tuple[float, ...]
    """The rates of the operations before the one that takes it."""


class Version(NamedTuple):
    """What depends on the route, for the orders that start from `since` until the next version."""

    since: int
    components: list[Component]
    lot_rule: LotRule
    lead_time: LeadTime


@dataclass(frozen=True, slots=True)
class Recipe:
    is_made: bool
    """It has a route or a structure. Anything else is bought."""
    is_phantom: bool
    versions: list[Version]
    """By date. The first has always held."""
    period: int
    """The days whose needs one order covers."""
    not_before: int
    """A purchase with no lead time comes no sooner than its article's last open receipt."""
    free_stock: int
    """The opening amount less the safety stock."""
    lacks_safety_stock: bool

    @property
    def components(self) -> list[Component]:
        """The versions differ only in their scrap."""
        return self.versions[0].components

    def version_at(self, start: int) -> Version:
        return next(each for each in reversed(self.versions) if each.since <= start)


def recipes_of(plant: Plant) -> list[Recipe]:
    """By article."""
    articles = plant.tables["articles"]
    routes, article_of, since = route_versions(plant)
    scrap, structures = _Scrap(routes), _structures(plant)
    rules = articles[["lot_minimum", "lot_multiple", "lot_maximum"]].fillna(0).to_numpy().tolist()
    versions: list[list[Version]] = [[] for _ in rules]
    for at, (article, first, lead_time) in enumerate(
        zip(article_of.tolist(), since.tolist(), lead_times(plant, routes, article_of), strict=True)
    ):
        components = [
            Component(part, usage, valid_from, valid_until, scrap.before(at, number, is_output=usage < 0))
            for number, part, usage, valid_from, valid_until in structures.get(article, ())
        ]
        least, multiple, most = rules[article]
        versions[article].append(
            Version(first, components, LotRule(least, multiple, most, scrap.of(at)), lead_time)
        )
    is_made = np.isin(np.arange(len(articles)), [*np.unique(article_of[routes["version"]]), *structures])
    is_phantom = plant.is_phantom.tolist()
    not_before = seconds(last_receipts(plant).mask(is_made), -NEVER)
    policies = articles[["safety_stock", "lot_period_days"]].fillna(0).to_numpy().tolist()
    return [
        Recipe(
            is_made=bool(is_made[article]),
            is_phantom=is_phantom[article],
            versions=versions[article],
            period=max(math.ceil(period), 1),
            not_before=not_before[article],
            free_stock=supplied(opening) - supplied(safety),
            lacks_safety_stock=safety > 0 and supplied(opening) < supplied(safety),
        )
        for article, ((safety, period), opening) in enumerate(
            zip(policies, plant.opening_stock.tolist(), strict=True)
        )
    ]


def route_versions(plant: Plant) -> tuple[pd.DataFrame, Ints, Ints]:
    """The articles' routes by operation number, each row with its `version`; and by that, article and start.

    The first versions have the numbers of their articles, and the later ones follow by date.
    """
    rows = in_versions(plant.operations[plant.operations["order_number"].isna()])
    rows = rows.sort_values("operation_number", ignore_index=True)
    version, size = positions(rows["article_number"], plant.articles), len(plant.articles)
    article_of, since = np.arange(size), np.full(size, -NEVER)
    if has_dates(rows):
        dates, first = np.array(seconds(rows["valid_from"], -NEVER), np.int64), np.full(size, NEVER)
        np.minimum.at(first, version, dates)
        is_later = dates > first[version]
        later, place = np.unique(np.array([version, dates])[:, is_later], axis=1, return_inverse=True)
        version[is_later] = size + place.ravel()
        article_of, since = np.append(article_of, later[0]), np.append(since, later[1])
    return rows.assign(version=version), article_of, since


def last_receipts(plant: Plant) -> "pd.Series[pd.Timestamp]":
    """By article that has no lead time: the date of its last open receipt. Else blank."""
    rows = plant.tables["receipts"]
    dates = (
        rows[: len(rows) - plant.purchases].groupby("article_number")["date"].max().reindex(plant.articles)
    )
    return dates.mask((plant.tables["articles"]["lead_time_days"] > 0).to_numpy())


class _Scrap:
    """The rates along each version of a route."""

    def __init__(self, routes: pd.DataFrame) -> None:
        self._last = dict(zip(routes["version"].tolist(), routes["operation_number"].tolist(), strict=True))
        self._lossy: dict[int, list[tuple[float, float, bool]]] = defaultdict(list)
        rows = routes[routes["scrap_rate"] > 0]
        columns = rows["version"], rows["operation_number"], rows["scrap_rate"], rows["sample_rate"] < 1
        for version, number, rate, is_sampled in zip(*(each.tolist() for each in columns), strict=True):
            self._lossy[version].append((number, rate, is_sampled))

    def of(self, version: int) -> tuple[float, ...]:
        return tuple(rate for _, rate, _ in self._lossy.get(version, ()))

    def before(self, version: int, number: float, *, is_output: bool) -> tuple[float, ...]:
        """A sampled step may be skipped: components are for the most items, by-products for the fewest."""
        return tuple(
            rate
            for at, rate, is_sampled in self._lossy.get(version, ())
            if at < min(number, self._last[version]) and (is_output or not is_sampled)
        )


def _structures(plant: Plant) -> dict[int, list[tuple[float, int, float, int, int]]]:
    """By parent: each row's operation number, article, usage and validity."""
    rows = plant.tables["structures"]
    rows = rows[rows["order_number"].isna()]
    found = defaultdict(list)
    cells = zip(
        rows["operation_number"].fillna(-math.inf).tolist(),
        positions(rows["component_article"], plant.articles).tolist(),
        rows["quantity"].tolist(),
        seconds(rows["valid_from"], -NEVER),
        seconds(end_of_bare_day(rows["valid_to"])),
        strict=True,
    )
    for parent, row in zip(positions(rows["parent_article"], plant.articles).tolist(), cells, strict=True):
        found[parent].append(row)
    return found
