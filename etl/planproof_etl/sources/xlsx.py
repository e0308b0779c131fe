"""What an xlsx file says and the workbook reader does not pass on.

The reader gives a blank for #N/A, knows no percent formats, and sets memory aside for every cell up
to the last one, however far out that lies.
"""

import re
import zipfile
from dataclasses import dataclass, field
from xml.etree import ElementTree

from planproof_etl.sources import limits

Cell = tuple[int, int]
"""Row and column, from 0."""

_CELL = rb'<(?:\w+:)?c r="([A-Z]{1,3})(\d+)"'
_ERROR = re.compile(_CELL + rb'[^>]* t="e"[^>]*>.{0,2000}?v>(#[^<]*)<', re.DOTALL)
_NOT_CALCULATED = re.compile(_CELL + rb'(?![^>]* t="str")[^>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>')
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}


@dataclass
class Marks:
    faults: dict[Cell, str] = field(default_factory=dict)
    """Error values, and formulas with no result."""
    shares: list[Cell] = field(default_factory=list)


def marks_of(archive: zipfile.ZipFile, file: str) -> dict[str, Marks]:
    """By sheet name. Empty for other kinds of workbook."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {each.get("Id"): each.get("Target", "").removeprefix("/xl/") for each in relations}
    styles = _percent_styles(archive)
    marks = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        relation = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        xml = archive.read(f"xl/{targets[relation]}")
        _check_extent(xml, file)
        marks[sheet.get("name", "")] = _marks(xml, styles)
    return marks


def _percent_styles(archive: zipfile.ZipFile) -> list[int]:
    if "xl/styles.xml" not in archive.namelist():
        return []
    root = ElementTree.fromstring(archive.read("xl/styles.xml"))
    formats = _BUILT_IN_PERCENT_FORMATS | {
        each.get("numFmtId")
        for each in root.iterfind(".//{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", each.get("formatCode", ""))
    }
    return [
        at for at, each in enumerate(root.iterfind("{*}cellXfs/{*}xf")) if each.get("numFmtId") in formats
    ]


def _check_extent(xml: bytes, file: str) -> None:
    # Only cells with content count, and only far ones are looked at: near ones can do no harm.
    columns = {match[1] for match in re.finditer(rb' r="([A-Z]{2,3})\d+"[^>]*(?<!/)>', xml)}
    rows = max((int(match[1]) for match in re.finditer(rb' r="[A-Z]+(\d{6,})"[^>]*(?<!/)>', xml)), default=0)
    rows = rows or max((int(match[1]) for match in re.finditer(rb'row r="(\d+)"', xml)), default=0)
    limits.check_shape(rows, max(map(_column_number, columns), default=0) + 1, file)


def _marks(xml: bytes, percent_styles: list[int]) -> Marks:
    marks = Marks()
    if b't="e"' in xml:
        marks.faults |= {_cell(match): match[3].decode() for match in _ERROR.finditer(xml)}
    if b"<f>" in xml:
        marks.faults |= {_cell(match): f"#={match[3].decode()}" for match in _NOT_CALCULATED.finditer(xml)}
    if percent_styles:
        styled = _CELL + rb'[^>]* s="(?:%s)"' % "|".join(map(str, percent_styles)).encode()
        marks.shares = list(map(_cell, re.finditer(styled, xml)))
    return marks


def _cell(match: re.Match[bytes]) -> Cell:
    return int(match[2]) - 1, _column_number(match[1])


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters))) - 1
