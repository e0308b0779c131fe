"""Reading an export in a test, and writing one in each form."""

import csv
import io
import zipfile
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import sqlalchemy as sa
import xlsxwriter
import xlwt

from planproof_etl import Options, read_export
from planproof_schema.columns import as_list
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import PLANT_TABLES
from tests.plants import write_export


class Read:
    """What `read_export` made of a source."""

    def __init__(self, source, stored=None, **options):
        findings = Findings()
        self.export = read_export(str(source), Options(**options), stored or {}, findings)
        self.tables = self.export.tables
        self.errors, self.warnings, self.notes = (
            "\n".join(map(str, each)) for each in (findings.errors, findings.warnings, findings.notes)
        )

    def column(self, table, name):
        assert not self.errors
        return as_list(self.tables[table][name])

    def rows(self, table, *names):
        return list(zip(*(self.column(table, name) for name in names), strict=True))


def read(options=None, **texts):
    return Read(write_export(Path("export"), **texts), **(options or {}))


def in_standard_order(tables):
    """Completing gives both sides the same columns and dtypes."""
    complete = {name: PLANT_TABLES[name].complete(frame) for name, frame in tables.items() if len(frame)}
    return {name: sorted(rows_of(frame)[1:], key=str) for name, frame in complete.items()}


def assert_same_tables(one, other):
    assert in_standard_order(one) == in_standard_order(other)


def rows_of(frame):
    return [list(frame), *map(list, zip(*(as_list(frame[name]) for name in frame), strict=True))]


def delimited(rows, separator=",", number=str, moment=str, **options):
    def text(cell):
        if isinstance(cell, datetime):
            return moment(cell)
        return number(int(cell) if cell % 1 == 0 else cell) if isinstance(cell, int | float) else cell or ""

    file = io.StringIO()
    csv.writer(file, delimiter=separator, **options).writerows([map(text, row) for row in rows])
    return file.getvalue()


def framed(rows):
    cells = list(csv.reader(io.StringIO(delimited(rows))))
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    lines = ["|" + "|".join(map(str.ljust, row, widths)) + "|" for row in cells]
    rule = "-" * len(lines[0])
    return "\n".join(
        ["01.02.2027    Dynamic List Display    1", rule, lines[0], f"|{rule[2:]}|", *lines[1:], rule]
    )


def write_xlsx(path, **sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd hh:mm"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)


def write_xls(path, **sheets):
    book, moment = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd hh:mm")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for number, row in enumerate(rows):
            for place, cell in enumerate(row):
                sheet.write(number, place, cell, *([moment] if isinstance(cell, date) else []))
    book.save(str(path))


def write_ods(path, **sheets):
    with pd.ExcelWriter(path, engine="odf") as book:
        for name, rows in sheets.items():
            padded = [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]
            pd.DataFrame(padded, dtype=object).to_excel(book, sheet_name=name, header=False, index=False)


def write_database(url, tables):
    engine = sa.create_engine(url)
    for name, frame in tables.items():
        frame.to_sql(name, engine, index=False)
    engine.dispose()


def zipped(folder):
    with zipfile.ZipFile(path := folder.with_suffix(".ZIP"), "w", zipfile.ZIP_DEFLATED) as archive:
        for file in folder.iterdir():
            archive.write(file, f"Nightly export/{file.name}")
            archive.writestr(f"__MACOSX/Nightly export/._{file.name}", b"\0\5")
    return path
