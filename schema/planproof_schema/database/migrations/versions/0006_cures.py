"""Changes to single orders, expedited receipts, and set sequences."""

from planproof_schema.database.migrations.blocks import INTEGER, KEY, MOMENT, NUMBER, create_plant_table

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    create_plant_table(
        "order_changes",
        {
            "order_number": KEY,
            "article_number": KEY,
            "valid_from": MOMENT,
            "valid_to": MOMENT,
            "days_earlier": INTEGER,
            "not_before": MOMENT,
            "hold_until": MOMENT,
            "priority": NUMBER,
        },
    )
    create_plant_table(
        "expediting",
        {"article_number": KEY, "date": MOMENT, "new_date": MOMENT},
        required="article_number date new_date",
    )
    create_plant_table(
        "sequence",
        {
            "resource_number": KEY,
            "position": NUMBER,
            "order_number": KEY,
            "operation_number": NUMBER,
            "article_number": KEY,
            "keep_free": KEY,
        },
        required="resource_number order_number",
    )
