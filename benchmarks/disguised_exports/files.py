"""Writes the sheets as their country does."""

import csv
from datetime import date
from itertools import groupby
from pathlib import Path

import xlsxwriter

from benchmarks.disguised_exports.dice import Dice
from benchmarks.disguised_exports.sheet import Cell, Sheet


def write_files(dice: Dice, sheets: list[Sheet], folder: Path, *, is_workbook: bool) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    dice.traits.add("format:xlsx" if is_workbook else "format:csv")
    dice.shuffle(sheets)
    stem = dice.word("untelling") if dice.chance("untelling_names", 0.4) else None
    named = {
        f"{stem}{n}" if stem else dice.word(sheet.file_name or sheet.kind): sheet
        for n, sheet in enumerate(sheets, 1)
    }
    if dice.chance("title", 0.15):
        firm, gap = dice.word("firms"), dice.randint(0, 1)
        for name, sheet in named.items():
            sheet.headers[:0] = [[dice.word("title") if stem else f"{firm} - {name}"], *[[]] * gap]
    if is_workbook:
        _write_workbook(dice, named, folder / f"{stem or dice.word('title')}.xlsx")
    else:
        _write_csv_files(dice, named, folder)


def _write_csv_files(dice: Dice, sheets: dict[str, Sheet], folder: Path) -> None:
    separator, mark, date_form = dice.word("separator"), dice.word("decimal_mark"), dice.word("date_form")
    encoding = dice.choice(["utf-8", "utf-8-sig"])

    def text(cell: Cell) -> Cell:
        if isinstance(cell, float):
            return f"{cell:.10g}".replace(".", mark)
        return cell.strftime(date_form) if isinstance(cell, date) else cell

    for name, sheet in sheets.items():
        with (folder / f"{name}.csv").open("w", encoding=encoding, newline="") as file:
            rows = (row + [None] * (len(sheet.columns) - len(row)) for row in _grid(sheet))
            csv.writer(file, delimiter=separator).writerows(map(text, row) for row in rows)


def _write_workbook(dice: Dice, sheets: dict[str, Sheet], path: Path) -> None:
    date_form = dice.word("date_form")
    for code, in_excel in {"%d": "dd", "%m": "mm", "%b": "mmm", "%Y": "yyyy"}.items():
        date_form = date_form.replace(code, in_excel)
    with xlsxwriter.Workbook(path, {"default_date_format": date_form}) as workbook:
        for name, sheet in sheets.items():
            page = workbook.add_worksheet(name)
            if sheet.once_for_order and dice.chance("merged_cells", 0.6):
                top = len(sheet.headers)
                for _, rows in groupby(row["order"] for row in sheet.rows):
                    end = top + len(list(rows))
                    for place, column in enumerate(sheet.columns):
                        if column in sheet.once_for_order:
                            page.merge_range(top, place, end - 1, place, None)
                    top = end
            for number, row in enumerate(_grid(sheet)):
                page.write_row(number, 0, row)


def _grid(sheet: Sheet) -> list[list[Cell]]:
    grid, order = list(sheet.headers), None
    for row in sheet.rows:
        left_out = sheet.once_for_order if row.get("order") == order else []
        grid.append([None if column in left_out else row.get(column) for column in sheet.columns])
        order = row.get("order")
    return grid
