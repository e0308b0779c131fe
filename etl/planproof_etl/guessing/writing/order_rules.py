"""The profile's rule for a list of orders."""

from planproof_etl.guessing.writing.draft import Draft, varies
from planproof_etl.guessing.writing.labels import labels
from planproof_etl.guessing.writing.row_keys import order_key, record_of, rows_without_key
from planproof_etl.guessing.writing.states import closed_rows, closes_whole_orders
from planproof_etl.profiles.profile_file import PLAN_START

NO_ARTICLE = "(no article)"


def add_orders(draft: Draft) -> None:
    reading, quantity, priority = draft.reading, draft.own("quantity"), draft.own("priority")
    has_operations = reading.gives("operations")
    first = "first" if has_operations and draft.has("order") else None
    # An order is due with its last operation, but with the first of its sales lines.
    has_sales_lines = not has_operations or varies(reading, "due", within=["order", "step", "resource"])
    columns = {
        "order_number": order_key(draft),
        "article_number": draft.entry("article", default=NO_ARTICLE, take=first) or {"default": NO_ARTICLE},
        "quantity": draft.entry("quantity", take="first" if has_operations else None) or {"default": 1},
        "start_date": draft.entry("start", default=PLAN_START, take="least"),
        "stop_date": draft.entry("due", take="least" if has_sales_lines else "most"),
        "priority": draft.entry("priority", take="first", ranks=priority and not priority.numbers),
        **labels(draft, "first", customer="customer", sales_order="for_sales_order", planner="planner"),
    }
    is_net = quantity and quantity.meaning.must_be("remaining")
    draft.add(
        "orders",
        columns,
        repeats="once",
        record=record_of(draft),
        assembly=draft.has("order") and draft.header("assembly"),
        delivered_quantity=not (is_net or has_operations) and draft.header("done_quantity"),
        quantity_unit=draft.header("unit"),
        skip=[*rows_without_key(draft), *(closed_rows(draft) if closes_whole_orders(draft) else ())],
    )
