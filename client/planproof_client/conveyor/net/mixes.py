"""Whose items a flow consists of. The paper's fluid has no identity; an order needs one."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass


@dataclass(eq=False, slots=True)
class Consignment:
    """An order's items on their way."""

    way: Collection[object]
    """The transitions that it takes where there is a choice."""
    items: float
    items_to_come: float
    on_arrival: Callable[[float], None]


Mix = dict[Consignment | None, float]
"""Shares that add up to 1. None is the background flow. A mix is never changed once it is made."""

BACKGROUND: Mix = {None: 1.0}
_SAME = 1e-9


def blend(parts: Iterable[tuple[float, Mix]]) -> Mix:
    """Of flows or amounts, each with its mix."""
    parts = [part for part in parts if part[0] > 0]
    if all(mix is parts[0][1] for _, mix in parts):
        return parts[0][1] if parts else BACKGROUND
    total = sum(amount for amount, _ in parts)
    blended: Mix = {}
    for amount, mix in parts:
        for owner, share in mix.items():
            blended[owner] = blended.get(owner, 0) + share * amount / total
    return BACKGROUND if blended.keys() == BACKGROUND.keys() else blended


def is_same(one: Mix, other: Mix) -> bool:
    if one is other:
        return True
    return one.keys() == other.keys() and all(
        abs(share - other[owner]) < _SAME for owner, share in one.items()
    )
