"""Finds in other sheets what a list lacks, such as a time by its article."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations
from math import inf

from planproof_etl.guessing.choices import LOOKED_UP, Choices, SheetChoices
from planproof_etl.guessing.kinds import DEMAND, ORDERS, SALES, Shape
from planproof_etl.guessing.roles import ROLES
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.sheets.sample import Sample
from planproof_etl.guessing.solving.cell_fit import cell_points
from planproof_etl.guessing.solving.links import overlap
from planproof_etl.guessing.solving.reading import Reading
from planproof_etl.guessing.solving.relations import clashes

BORROWED_ROLES = ("run", "setup", "time_unit", "resource", "due", "article", "parent", "customer")

_KEY_CONCEPTS = ("article", "material", "resource", "operation", "route", "bill", "order", "job", "sales")
KeyPair = tuple[SampleColumn, SampleColumn]
"""The list's own column, and the lender's."""


@dataclass(frozen=True)
class Loan:
    lender: Sample
    column: SampleColumn
    keys: tuple[KeyPair, ...]


def find_loans(reading: Reading, all_readings: Sequence[Reading], choices: Choices) -> dict[str, Loan]:
    """By role."""
    others = [
        each for each in all_readings if each.sample is not reading.sample and not each.gives("history")
    ]
    loans: dict[str, Loan] = {}
    for role in _lacking(reading, others):
        offers = [each for other in others for each in _offers(reading, role, other, choices)]
        offers = [
            each for each in offers if all(each[1].column is not loan.column for loan in loans.values())
        ]
        if role == "time_unit":
            offers = [each for each in offers if "run" in loans and each[1].lender is loans["run"].lender]
        if offers:
            loans[role] = max(offers, key=lambda each: each[0])[1]
    return loans


def names_its_machines(orders: Reading, routes: Reading) -> bool:
    """Whether each order names one of its article's rows, so that these are no steps, but choices."""
    if orders.kind is not ORDERS or routes.owner != "article" or {"step", "process"} & routes.columns.keys():
        return False
    machines = routes.columns.get("resource")
    if machines is None or not clashes(routes.columns["article"].filled_down, machines.texts):
        return False
    free = (each for each in orders.sample.filled if each not in orders.columns.values())
    return any(ROLES["resource"].header_points(each) > 4 and each.share_in(machines) > 0.8 for each in free)


def _lacking(reading: Reading, others: Sequence[Reading]) -> list[str]:
    wanted = ["due"] * reading.gives("orders")
    if reading.gives("operations") and reading.kind.shape is Shape.ROWS:
        wanted += ["resource", "setup", "run", "time_unit"]
    lacking = [
        role
        for role in wanted
        if not reading.has_clear(role) and (role in ("resource", "run") or role not in reading.columns)
    ]
    if (owner := reading.owner) in ("article", "parent") and reading.gives("operations", "structures"):
        key, articles = reading.columns[owner], (each.columns.get("article") for each in others)
        if _stands_in(key) and not any(
            each and not _stands_in(each) and overlap(key, each) for each in articles
        ):
            lacking.append(owner)
    if reading.kind is SALES and "customer" not in reading.columns:
        lacking.append("customer")
    return lacking


def _stands_in(key: SampleColumn) -> bool:
    """For an article: the number of its route, its bill or its operation."""
    return key.meaning.must_be("route", "bill", "operation")


def _offers(reading: Reading, role: str, lender: Reading, choices: Choices) -> Iterator[tuple[float, Loan]]:
    chosen = choices.get(lender.sample.label, SheetChoices()).roles
    for column in lender.sample.filled:
        points = (
            inf
            if chosen.get(column.name) == LOOKED_UP + role
            else _points(role, column, lender, chosen.get(column.name, role) != role)
        )
        if points >= 4 and (keys := _keys_for(reading, lender.sample, column)):
            if role == "customer" and [own for own, _ in keys] != [reading.columns.get("sales_order")]:
                continue  # Only the head of its order knows whom a line is for.
            yield points, Loan(lender.sample, column, keys)


def _points(role: str, column: SampleColumn, lender: Reading, is_chosen_otherwise: bool) -> float:
    own_role = lender.roles.get(column)
    if role in ("article", "parent"):
        return 6 * (own_role == "article" and not _stands_in(column) and not lender.gives(*DEMAND))
    is_spare = own_role is None or (
        own_role in (role, *lender.kind.keys) and not lender.gives("operations", "orders")
    )
    if is_chosen_otherwise or not is_spare:
        return 0
    points, fit = ROLES[role].header_points(column), cell_points(ROLES[role], column)
    # With no time anywhere else, one under an unknown header is worth a question.
    if role == "run" and own_role is None and not column.meaning.is_known:
        return 4 * (fit > 0 and not lender.gives("stock", "structures"))
    return max(points + fit if points > 0 else 0, 4 * (own_role == role))


def _keys_for(reading: Reading, lender: Sample, value: SampleColumn) -> tuple[KeyPair, ...]:
    """The fewest pairs of keys that leave the lender with one value."""
    own = [
        each
        for each in reading.sample.filled
        if (
            each.meaning.may_be("name", *_KEY_CONCEPTS)
            or reading.roles.get(each) in ("order", "sales_order", "article", "parent")
        )
        and cell_points(ROLES["article"], each) > -2
    ]
    theirs = [
        each for each in lender.filled if each is not value and cell_points(ROLES["article"], each) > -2
    ]
    shares = {
        (a, b): a.share_in(b) for a in own for b in theirs if overlap(a, b) > 0.4 or _are_named_alike(a, b)
    }
    pairs = sorted((pair for pair in shares if shares[pair] > 0.6), key=lambda pair: -shares[pair])[:4]
    for keys in (*combinations(pairs, 1), *combinations(pairs, 2)):
        rows = zip(*(key.texts for _, key in keys), strict=True)
        if not clashes([row if all(row) else None for row in rows], value.texts):
            return keys
    return ()


def _are_named_alike(one: SampleColumn, other: SampleColumn) -> bool:
    return any(one.meaning.may_be(each) and other.meaning.may_be(each) for each in _KEY_CONCEPTS)
