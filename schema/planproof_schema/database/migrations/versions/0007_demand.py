"""Sales orders, customers and suppliers, dated routes, stable keys, and the lists that are handed out."""

from planproof_schema.database.migrations.blocks import (
    INTEGER,
    KEY,
    MOMENT,
    NUMBER,
    TEXT,
    add_plant_columns,
    add_result_columns,
    create_plant_table,
    create_result_table,
)

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    _plant()
    _results()
    _lists()


def _plant() -> None:
    create_plant_table(
        "sales_orders",
        {
            "sales_order": KEY,
            "line": KEY,
            "customer": KEY,
            "article_number": KEY,
            "quantity": NUMBER,
            "due_date": MOMENT,
            "priority": NUMBER,
            "value": NUMBER,
            "unit": KEY,
        },
        required="sales_order article_number quantity due_date",
        defaults={"priority": "0"},
    )
    add_plant_columns("orders", {"customer": KEY, "sales_order": KEY, "planner": KEY, "erp_id": KEY})
    add_plant_columns("operations", {"valid_from": MOMENT, "valid_to": MOMENT, "erp_id": KEY})
    add_plant_columns("articles", {"lot_period_days": NUMBER, "planner": KEY})
    add_plant_columns("receipts", {"purchase_order": KEY, "supplier": KEY})


def _results() -> None:
    add_result_columns("orders", {"stable_key": TEXT, "customer": KEY, "sales_order": KEY, "planner": KEY})
    add_result_columns("planned_orders", {"stable_key": TEXT})
    add_result_columns(
        "deliveries",
        {
            "stable_key": TEXT,
            "sales_order": KEY,
            "line": KEY,
            "customer": KEY,
            "due_date": MOMENT,
            "priority": NUMBER,
            "value": NUMBER,
            "planner": KEY,
        },
    )
    add_result_columns(
        "resources",
        {
            "mean_wait_minutes": NUMBER,
            "longest_wait_minutes": NUMBER,
            "peak_utilization": NUMBER,
            "main_hold_up": KEY,
        },
    )
    add_result_columns("bottlenecks", {"share": NUMBER})


def _lists() -> None:
    create_result_table(
        "dispatch",
        {
            "resource_number": KEY,
            "resource_name": TEXT,
            "position": INTEGER,
            "order_number": KEY,
            "operation_number": NUMBER,
            "operation_name": KEY,
            "article_number": KEY,
            "article_name": TEXT,
            "quantity": NUMBER,
            "unit": KEY,
            "start": MOMENT,
            "end": MOMENT,
            "due_date": MOMENT,
            "status": KEY,
            "material_there": KEY,
            "awaited_article": KEY,
            "comes_from": KEY,
            "resource_unit": INTEGER,
            "origin": KEY,
            "customer": KEY,
            "sales_order": KEY,
            "planner": KEY,
        },
    )
    create_result_table(
        "customers",
        {
            "customer": KEY,
            "sales_order": KEY,
            "line": KEY,
            "order_number": KEY,
            "article_number": KEY,
            "article_name": TEXT,
            "quantity": NUMBER,
            "unit": KEY,
            "promised_date": MOMENT,
            "expected_date": MOMENT,
            "days_late": INTEGER,
            "status": KEY,
            "reason": TEXT,
            "value": NUMBER,
            "news": KEY,
            "expected_before": MOMENT,
            "root_cause": KEY,
            "planner": KEY,
            "stable_key": TEXT,
        },
    )
    create_result_table(
        "purchases",
        {
            "article_number": KEY,
            "article_name": TEXT,
            "action": KEY,
            "by_date": MOMENT,
            "missed": INTEGER,
            "quantity": NUMBER,
            "unit": KEY,
            "purchase_order": KEY,
            "supplier": KEY,
            "arrival_date": MOMENT,
            "needed_date": MOMENT,
            "value": NUMBER,
            "needed_for": TEXT,
            "planner": KEY,
        },
    )
    create_result_table(
        "dates",
        {
            "order_number": KEY,
            "operation_number": NUMBER,
            "article_number": KEY,
            "resource_number": KEY,
            "start": MOMENT,
            "end": MOMENT,
            "old_start_date": MOMENT,
            "old_stop_date": MOMENT,
            "likely_date": MOMENT,
            "erp_id": KEY,
        },
    )
