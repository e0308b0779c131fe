"""A list of sales or purchase orders that does not say what is delivered may well be history."""

from planproof_etl.reading.part import TablePart
from planproof_schema.findings import Findings
from planproof_schema.tables.export_facts import Fact
from planproof_schema.tables.plant import RECEIPTS, SALES_ORDERS


def doubt_open_lines(parts: list[TablePart], findings: Findings) -> list[Fact]:
    facts = []
    for part in (each for each in parts if each.rule.table in (SALES_ORDERS, RECEIPTS) and len(each.rows)):
        if part.rule.done_quantity and not _says_what_is_open(part):
            question = (
                f"are all its lines still open? It has no column {part.rule.done_quantity[0]}, so each "
                "counts in full. Export that column too."
            )
            findings.warn(question, part.file)
            facts.append(Fact("question", question, part.file))
    return facts


def _says_what_is_open(part: TablePart) -> bool:
    rule, selection = part.rule, part.selection
    if any(selection.cells(each) is not None for each in (rule.done_quantity, rule.lines.open_quantity)):
        return True
    has_state = selection.cells(rule.lines.open_certain_with) is not None
    return has_state and not any(len(selection.unknown_states(each)) for each in rule.skip)
