"""Which sheets are our own table of sales orders, and which only look like it."""

import pytest

from tests.etl.exports import Read, read, write_xlsx

ROUTES = "article_number,operation_number,resource_number,cycle_time\nPIN,10,SAW,2"
ORDERS = "order_number,article_number,quantity,start_date\n1,PIN,3,2027-02-01"
SALES = "Sales Order,LINE,Customer,Article number,Quantity,Due date,Value\nS1,10,Firm,PIN,3,2027-02-19,5"


def with_column(text, header, cell):
    headers, row = text.splitlines()
    return f"{headers},{header}\n{row},{cell}"


@pytest.mark.parametrize(
    "name", ["sales_orders", "Sales Orders", "open sales orders", "backlog", "export", "orders"]
)
def test_our_headers_in_any_spelling_under_any_likely_name(name):
    result = read(operations=ROUTES, **{name: SALES})
    assert result.rows("sales_orders", "sales_order", "line", "customer", "value") == [
        ("S1", "10", "Firm", 5)
    ]
    assert result.tables.keys() == {"operations", "sales_orders"}
    assert not result.export.unread


def test_in_a_workbook():
    rows = {"Operations": ROUTES, "SALES ORDERS": SALES}
    write_xlsx(
        "plant.xlsx", **{name: [each.split(",") for each in text.splitlines()] for name, text in rows.items()}
    )
    assert Read("plant.xlsx").rows("sales_orders", "sales_order", "quantity") == [("S1", 3)]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("sales history", SALES),
        ("shipped", SALES),
        ("forecast", SALES),
        ("export", with_column(SALES, "Job no", "J1")),
        ("export", with_column(SALES, "Invoice no", "F1")),
        (
            "export",
            "article_number,planner,supplier,line,value,erp_id,valid_from\nPIN,P1,Mill,1,5,77,2027-01-01",
        ),
        ("export", "No,Name,Part,Qty,Value\n1,Firm,PIN,3,5"),
        ("Sales orders", "No,Client,Part,Qty\n1,Firm,PIN,3"),
    ],
)
def test_a_foreign_sheet_gives_no_table_and_stops_no_load(name, text):
    result = read(operations=ROUTES, orders=ORDERS, **{name: text})
    assert (result.errors, result.tables.keys()) == ("", {"operations", "orders"})
    assert f"{name}.csv" in result.warnings


@pytest.mark.parametrize("name", ["sales_orders", "dispatch"])
def test_production_orders_stay_those_under_the_name_of_another_table(name):
    assert read(operations=ROUTES, **{name: ORDERS}).column("orders", "order_number") == ["1"]


def test_our_own_list_that_lacks_a_column_is_refused():
    result = read(
        operations=ROUTES, orders=ORDERS, sales_orders="sales_order,article_number,quantity\nS1,PIN,3"
    )
    assert "sales_orders.csv: has no column due_date" in result.errors


def test_a_delivered_quantity_beside_our_headers_is_warned_of_and_the_guess_takes_it_off():
    files = {"operations": ROUTES, "sales_orders": with_column(SALES, "Delivered", 1)}
    assert "'Delivered' is not read, so each line counts as open" in read(**files).warnings
    assert read({"profile": "guess"}, **files).column("sales_orders", "quantity") == [2]
