"""Which sheets there are, and in what sequence."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from planproof.outputs.hand_outs import origin_of
from planproof.outputs.results_workbook.listings import listings
from planproof.outputs.results_workbook.sheets import write_listing, write_summary
from planproof.outputs.verdict import give_verdict
from planproof.outputs.workbooks import new_workbook, write_prose, write_sheets
from planproof_client.analysis import Result
from planproof_client.plant import Plant
from planproof_schema.tables.lists import LISTS


def write_results(result: Result, plant: Plant, path: Path, advice: Sequence[str] = ()) -> None:
    verdict, origin, shown = give_verdict(result), origin_of(result.summary), listings(result, plant)
    caveats = replace(verdict.caveats, main=verdict.caveats.main | verdict.caveats.further, further={})
    verdict = replace(verdict, caveats=caveats)
    listed = {table.name for table in LISTS}
    tables = {name: rows for name, rows in result.tables.items() if name not in listed}
    with new_workbook(path) as book:
        write_summary(book, verdict, origin, shown, advice)
        for listing in shown:
            write_listing(book, listing, origin)
        write_sheets(book, {name: rows for name, rows in tables.items() if len(rows) or name == "orders"})
        if advice:
            write_prose(book, "to do", list(advice))
        write_prose(book, "verdict", verdict.lines)
