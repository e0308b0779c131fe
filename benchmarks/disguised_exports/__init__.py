"""Invented plants, written as a planner's own files, and a judge of what was read from them."""

from pathlib import Path

from benchmarks.disguised_exports.decoys import add_decoys, unrelated_sheet
from benchmarks.disguised_exports.demand import add_demand
from benchmarks.disguised_exports.dice import Dice
from benchmarks.disguised_exports.files import write_files
from benchmarks.disguised_exports.headers import add_headers
from benchmarks.disguised_exports.judging import judge
from benchmarks.disguised_exports.layouts import LAYOUTS, lay_out
from benchmarks.disguised_exports.plant import Truth
from benchmarks.disguised_exports.sheet import Cell

__all__ = ["Truth", "judge", "write_disguised"]

_MOST_ORDERS_IN_A_WORKBOOK = 5_000  # A workbook is slow to write.


def write_disguised(
    seed: int, folder: Path, orders: int | None = None, *, with_demand: bool = False
) -> Truth:
    """A seed has one layout and one language at any size. In a demand plan, `orders` counts deliveries."""
    dice = Dice(seed, has_demand=with_demand)
    layout, usual_count = dice.pick("layout", LAYOUTS), round(dice.spread(5, 120))
    count = usual_count if orders is None else orders
    is_workbook = dice.random() < 0.4 and count <= _MOST_ORDERS_IN_A_WORKBOOK
    sheets, truth = lay_out(dice, layout, count)
    if with_demand:
        add_demand(dice, sheets, truth, layout)
    drawn: dict[tuple[str, Cell], Cell] = {}
    for sheet in sheets:
        add_decoys(dice, sheet, drawn)
    if dice.chance("unrelated_sheet", 0.2):
        sheets.append(unrelated_sheet(dice))
    add_headers(dice, sheets)
    write_files(dice, sheets, folder, is_workbook=is_workbook)
    return truth
