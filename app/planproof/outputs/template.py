"""An empty workbook with PlanProof's own tables, for a planner who has no export."""

from pathlib import Path

from planproof.outputs.workbooks import new_workbook, write_prose
from planproof_etl.sources.workbook import TEMPLATE_SHEET
from planproof_schema.columns import Kind
from planproof_schema.tables.plant import PLANT_TABLES

_TABLES = (
    *("orders", "operations", "sales_orders", "master_plan", "structures", "stock", "receipts"),
    *("articles", "resources", "shifts", "calendar_exceptions", "maintenance"),
)
_NOT_TYPED_IN = ("standard_value", "standard_base", "assumed", "geometry", "erp_id")
_FORMATS = {Kind.KEY: "@", Kind.TEXT: "@", Kind.MOMENT: "yyyy-mm-dd", Kind.DAY_OR_MOMENT: "yyyy-mm-dd"}


def write_template(path: Path) -> None:
    lines = [
        "Your plant, for PlanProof",
        "Fill in operations, and at least one of orders, sales_orders and master_plan.",
        "A sheet that you leave empty is not read.",
        "A column with a bold header must be filled. The others may stay empty. Each header has a note.",
        "Times are in minutes. If you fill in articles or resources, list all that the other sheets name.",
        *(f"{name}: {PLANT_TABLES[name].meaning}" for name in _TABLES),
    ]
    with new_workbook(path) as book:
        write_prose(book, TEMPLATE_SHEET, lines)
        headings = {each: book.add_format({"bold": each, "bottom": 1}) for each in (True, False)}
        formats = {kind: book.add_format({"num_format": each}) for kind, each in _FORMATS.items()}
        for name in _TABLES:
            sheet = book.add_worksheet(name)
            sheet.freeze_panes(1, 0)
            for place, column in enumerate(
                each for each in PLANT_TABLES[name] if not each.name.startswith(_NOT_TYPED_IN)
            ):
                sheet.set_column(place, place, max(len(column.name) + 3, 12), formats.get(column.kind))
                sheet.write_string(0, place, column.name, headings[column.required])
                note = column.meaning + f" In {column.unit}." * bool(column.unit)
                sheet.write_comment(0, place, note.replace("`", ""), {"x_scale": 2})
