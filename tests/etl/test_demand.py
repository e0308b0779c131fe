"""Sales orders, purchases and by-products in ERP systems' lists. The lists and firms here are invented."""

import random
from datetime import datetime
from pathlib import Path

import pytest

from planproof_etl import Options, read_export
from planproof_schema.findings import Findings
from planproof_schema.tables.export_facts import facts_of
from tests.etl.exports import Read, read, write_xlsx
from tests.etl.test_languages import LANGUAGES, translated
from tests.in_memory import simulated
from tests.plants import write_export

SOLD = ("sales_order", "line", "customer", "article_number", "quantity", "value")
ROUTE = "article_number,operation_number,resource_number,setup_time,cycle_time\nA,10,M,0,6"
SALES = "sales_order,article_number,quantity,due_date\nS1,A,10,2027-03-05"


def march(day):
    return datetime(2027, 3, day)


ODOO_SALES = {
    "labels": "Order Reference,Customer,Status,Delivery Date,Expected Date,Order Lines/Product,Order Lines/Quantity,"
    "Order Lines/Delivery Quantity,Order Lines/Unit of Measure,Order Lines/Subtotal,Order Lines/Product Type",
    "technical": "name,partner_id,state,commitment_date,expected_date,order_line/product_id,order_line/product_uom_qty,"
    "order_line/qty_delivered,order_line/product_uom,order_line/price_subtotal,order_line/product_type",
}


@pytest.mark.parametrize("headers", ODOO_SALES)
def test_odoo_sales_orders(headers):
    result = read(
        a=f"""{ODOO_SALES[headers]}
            S00011,Firm A,Sales Order,2027-03-05,2027-03-01,[TB] Table,10,10,Units,900,Goods
            ,,,,,,0,0,,0,
            ,,,,,[CH] Chair,2,0.5,Dozens,800,Goods
            ,,,,,Freight,1,0,Units,50,Service
            ,,,,,Discount,1,0,Units,-20,Goods
            S00012,Firm B,Quotation,,2027-03-09,[TB] Table,3,0,Units,270,Goods
            ,,,,,[CH] Chair,4,0,Units,100,Goods
            S00013,Firm C,sale,,2027-03-10,[TB] Table,1,0,Units,90,Goods
            S00014,Firm C,Cancelled,,,[TB] Table,1,0,Units,90,Goods""",
        b="Reference,Product,Quantity To Produce,Start,State,Source,Responsible\n"
        "MO/1,[TB] Table,1,2027-03-01,Confirmed,OP/00003 - S00013,Desk 1\nMO/2,[TB] Table,1,2027-03-01,Draft,MO/1,",
    )
    assert result.rows("sales_orders", *SOLD, "due_date", "unit") == [
        ("S00011", "2", "Firm A", "CH", 1.5, 600, march(5), "Dozens"),
        ("S00013", "1", "Firm C", "TB", 1, 90, march(10), "Units"),
    ]
    assert result.rows("orders", "sales_order", "customer", "planner") == [
        ("S00013", "Firm C", "Desk 1"),
        (None, None, None),
    ]
    assert ("CH", "Chair") in result.rows("articles", "article_number", "article_name")
    assert "receipts" not in result.tables


def test_odoo_lists_of_lines_and_purchase_orders():
    result = read(
        a="Order Reference,Customer,Order Status,Product,Quantity,Delivery Quantity,Order Reference/Delivery Date,Subtotal\n"
        "S1,Firm A,Sales Order,[TB] Table,4,1,2027-03-05,400\nS2,Firm A,Quotation Sent,[TB] Table,4,0,2027-03-05,400",
        b="""Order Reference,Vendor,Status,Expected Arrival,Order Lines/Product,Order Lines/Quantity,Order Lines/Received Qty,Order Lines/Expected Arrival
            P1,Mill A,Purchase Order,2027-03-02,[WD] Wood,10,4,
            ,,,,Glue,5,0,2027-03-08
            P2,Mill B,RFQ,2027-03-02,[WD] Wood,10,0,""",
        c="id,name,order_id,partner_id,state,product_id,product_qty,qty_received,date_planned\n"
        "x.1,Wax,P3,Mill C,purchase,Wax,3,1,2027-03-09",
    )
    assert result.rows("sales_orders", "sales_order", "quantity", "value") == [("S1", 3, 300)]
    assert sorted(
        result.rows("receipts", "purchase_order", "supplier", "article_number", "quantity", "date")
    ) == [
        ("P1", "Mill A", "Glue", 5, march(8)),
        ("P1", "Mill A", "WD", 6, march(2)),
        ("P3", "Mill C", "Wax", 2, march(9)),
    ]
    assert "orders" not in result.tables


def test_a_list_that_does_not_say_what_is_delivered_is_a_doubt():
    result = read(
        a="Order Reference,Customer,Status,Delivery Date,Order Lines/Product,Order Lines/Quantity\n"
        "S1,Firm A,Sales Order,2027-03-05,A,4\nS2,Firm A,To Approve,2027-03-05,A,4"
    )
    (question,) = facts_of(result.export.facts, "question")
    assert "no column Order Lines/Delivery Quantity" in question.value
    assert "'To Approve' under Status is not known" in result.warnings


def test_an_open_line_without_a_date_names_the_field_that_has_one():
    result = read(
        a="Order Reference,Customer,Status,Delivery Date,Order Lines/Product,Order Lines/Quantity,Order Lines/Delivered\n"
        "S1,Firm A,Sales Order,,A,4,4\nS2,Firm A,Sales Order,,A,4,0"
    )
    assert result.errors.count("\n") == 0
    assert "row 3" in result.errors
    assert "export Expected Date too" in result.errors


def test_a_delivered_quantity_that_is_no_number_is_refused_under_its_header():
    result = read(
        a="Order Reference,Customer,Status,Delivery Date,Order Lines/Product,Order Lines/Quantity,Order Lines/Delivered\n"
        "S1,Firm A,Sales Order,2027-03-05,A,4,some"
    )
    assert "Order Lines/Delivered" in result.errors
    assert "some" in result.errors


ODOO_BILL = """Product,Quantity,BoM Lines/Component,BoM Lines/Quantity,By-products/By-product,By-products/Quantity
    FLOUR,10,WHEAT,12,BRAN,2
    ,,,,DUST,0.5"""


@pytest.mark.parametrize(
    ("headers", "cells", "own"),
    [
        ("", "", [("BRAN", -0.2), ("DUST", -0.05)]),
        (",Move Byproduct/Product,Move Byproduct/Demand", ",BRAN,15", [("BRAN", -0.3)]),
    ],
)
def test_odoo_by_products_are_the_orders_own_or_else_the_bills(headers, cells, own):
    result = read(
        a=f"Reference,Product,Quantity To Produce,Start,State,Components/Product,Components/Demand{headers}\n"
        f"MO/1,FLOUR,50,2027-03-01,Confirmed,WHEAT,55{cells}",
        b=ODOO_BILL,
    )
    rows = result.rows("structures", "order_number", "component_article", "quantity")
    assert [row[1:] for row in rows if row[0] is None] == [("WHEAT", 1.2), ("BRAN", -0.2), ("DUST", -0.05)]
    assert [row[1:] for row in rows if row[0]] == [("WHEAT", 1.1), *own]


def test_erpnext_sales_purchases_and_scrap():
    result = read(
        a="""ID,Customer,Customer Name,Status,Delivery Date,Item Code (Items),Quantity (Items),UOM (Items),UOM Conversion Factor (Items),Delivered Qty (Items),Delivery Date (Items),Amount (Items),Amount (Company Currency) (Items),Item Code (Packed Items)
            SO-1,C-1,Firm A,To Deliver and Bill,2027-03-09,STOOL,5,Box,4,2,2027-03-05,100,1000,
            ,,,,,STOOL,3,Nos,1,0,,15,150,
            SO-2,C-2,Firm B,To Bill,2027-03-09,STOOL,5,Nos,1,5,2027-03-05,100,1000,
            SO-3,C-2,Firm B,Draft,2027-03-09,STOOL,5,Nos,1,0,2027-03-05,100,1000,
            SO-4,C-2,Firm B,Closed,2027-03-09,STOOL,5,Nos,1,1,2027-03-05,100,1000,""",
        b="""ID,Supplier,Status,Required By,Item Code (Items),Quantity (Items),Received Qty (Items),Required By (Items),Expected Delivery Date (Items)
            PO-1,Mill A,To Receive,2027-03-01,PINE,10,3,2027-03-02,2027-03-04
            ,,,,GLUE,1,0,2027-03-03,
            PO-2,Mill A,Completed,2027-03-01,PINE,10,10,2027-03-02,""",
        c="""ID,Item,Quantity,Item Code (Items),Qty (Items),Item Code (Scrap Items),Qty (Scrap Items),Item Code (Exploded Items)
            BOM-1,STOOL,2,PINE,3,CHIPS,1,PINE""",
        d="""ID,Status,Item To Manufacture,Qty To Manufacture,Planned Start Date,Sales Order,Item Code (Required Items),Required Qty (Required Items)
            WO-1,Not Started,STOOL,4,2027-03-01,SO-1,PINE,8""",
    )
    # Three boxes of four are open, which is three fifths of the line.
    assert result.rows("sales_orders", *SOLD, "due_date", "unit") == [
        ("SO-1", "1", "Firm A", "STOOL", 12, 600, march(5), None),
        ("SO-1", "2", "Firm A", "STOOL", 3, 150, march(9), None),
    ]
    assert result.rows("receipts", "purchase_order", "supplier", "quantity", "date") == [
        ("PO-1", "Mill A", 7, march(4)),
        ("PO-1", "Mill A", 1, march(3)),
    ]
    assert result.rows("orders", "sales_order", "customer") == [("SO-1", "Firm A")]
    assert set(result.rows("structures", "order_number", "component_article", "quantity")) == {
        ("WO-1", "PINE", 2),
        ("WO-1", "CHIPS", -0.5),
        (None, "PINE", 1.5),
        (None, "CHIPS", -0.5),
    }
    assert not result.export.unread


VA05 = (
    "Sales Document,Sales Document Item,Sales Document Type,Sold-to Party,Sold-To Party Name,Material,Order Quantity (Item),"
    "Sales Unit,Net Value (Item),Document Currency,Delivery Date,Confirmed Quantity (Schedule Line),Reason for Rejection,"
    "Overall Delivery Status (Item)"
)
COOIS = "Order,Material Number,Order quantity (GMEIN),Basic start date,Basic finish date,System Status"


def test_sap_sales_orders_count_each_item_once():
    result = read(
        a=f"""{VA05}
            71,10,OR,5001,Firm A,M1,10,PC,500,EUR,2027-03-01,0,,A
            71,10,OR,5001,Firm A,M1,10,PC,500,EUR,2027-03-08,4,,A
            71,10,OR,5001,Firm A,M1,10,PC,500,EUR,2027-03-15,6,,A
            71,20,OR,5001,Firm A,M1,10,PC,500,EUR,2027-03-02,0,,A
            72,10,OR,5002,,M1,3,PC,90,USD,2027-03-03,3,,B
            73,10,OR,5002,,M1,3,PC,90,EUR,2027-03-03,3,,C
            74,10,OR,5002,,M1,3,PC,90,EUR,2027-03-03,3,02,A
            75,10,QT,5002,,M1,3,PC,90,EUR,2027-03-03,3,,A""",
        b=f"{COOIS},Sales order,MRP controller\n801,M1,5,2027-03-01,2027-03-05,REL,0000000071,P01",
    )
    assert result.rows("sales_orders", *SOLD, "due_date") == [
        ("71", "10", "Firm A", "M1", 4, 200, march(8)),
        ("71", "10", "Firm A", "M1", 6, 300, march(15)),
        ("71", "20", "Firm A", "M1", 10, 500, march(2)),
        ("72", "10", "5002", "M1", 3, 90, march(3)),
    ]
    assert result.rows("orders", "sales_order", "customer", "planner") == [("71", "Firm A", "P01")]
    assert result.rows("articles", "article_number", "planner") == [("M1", "P01")]
    assert "has values in EUR, USD" in result.warnings
    assert "says that a part is delivered" in result.warnings


def test_schedule_lines_add_up_to_what_is_open_of_each_item():
    draw, rows, expected = random.Random(5), [], {}
    for item in range(60):
        parts = [draw.randint(0, 6) for _ in range(draw.randint(1, 4))]
        whole = max(sum(parts) + draw.choice([0, 0, 3]), 1)
        delivered, days = draw.randint(0, whole), sorted(draw.choices(range(1, 6), k=len(parts)))
        rows += [
            f"7,{item},M,{whole},{delivered},{3 * whole},2027-03-0{day},{part}"
            for day, part in zip(days, parts, strict=True)
        ]
        pieces = [days[0]] * (whole - sum(parts)) + [
            day for day, part in zip(days, parts, strict=True) for _ in range(part)
        ]
        for day in pieces[delivered:]:
            expected[str(item), march(day)] = expected.get((str(item), march(day)), 0) + 1
    draw.shuffle(rows)
    headers = "Sales Document,Item,Material,Order quantity,Delivered quantity,Net value,Delivery Date,Confirmed quantity"
    found = read(a="\n".join([headers, *rows])).rows("sales_orders", "line", "due_date", "quantity", "value")
    assert sorted(found) == sorted((*key, count, 3 * count) for key, count in expected.items())


def test_schedule_lines_without_their_quantities_are_due_on_the_first_date():
    result = read(
        a="Sales Document,Item,Material,Order quantity,Delivery Date,Status\n7,10,M,9,2027-03-08,Open\n7,10,M,9,2027-03-02,Open"
    )
    assert result.rows("sales_orders", "quantity", "due_date") == [(9, march(2))]
    assert "has lines with several dates" in result.warnings


@pytest.mark.parametrize("header", ["Kunde", "Auftraggeber", "Sold-to party", "Customer", "Name 1"])
def test_a_sap_order_keeps_its_customer(header):
    result = read(a=f"{COOIS},{header}\n801,M1,5,2027-03-01,,REL,Firm A\n802,M1,5,2027-03-01,,REL,")
    assert result.column("orders", "customer") == ["Firm A", None]


def test_sap_components_purchases_and_lot_periods():
    result = read(
        a=f"{COOIS},Delivered quantity\n801,M1,10,2027-03-01,,REL,2\n802,M1,5,2027-03-01,,TECO,0",
        b="""Order,Material,Requirement quantity (EINHEIT),Quantity withdrawn (EINHEIT),Base Unit of Measure (=EINHEIT),Phantom item,Final issue
            801,STEEL,20,4,KG,,
            801,CHIPS,5-,1,KG,,
            801,KIT,10,0,PC,X,
            801,OIL,10,7,L,,X
            802,STEEL,10,0,KG,,""",
        c="""Purchasing Document,Item,Supplier/Supplying Plant,Material,Order Quantity,Still to be delivered (qty),Order Unit,Delivery Date,Deletion indicator
            451,10,300 Mill A,STEEL,9,2,TO,2027-03-04,
            451,20,300 Mill A,STEEL,9,0,TO,2027-03-04,
            452,10,300 Mill A,STEEL,9,9,TO,2027-03-04,L""",
        d="Material,MRP Controller,Lot Sizing Procedure\nM1,P01,WB\nSTEEL,P02,EX",
    )
    # What is not withdrawn is for the eight that are not delivered.
    assert result.rows("structures", "component_article", "quantity", "unit") == [
        ("STEEL", 2, "KG"),
        ("CHIPS", -0.5, "KG"),
        ("OIL", 0, "L"),
    ]
    assert result.rows("receipts", "purchase_order", "supplier", "quantity", "unit") == [
        ("451", "300 Mill A", 2, "TO")
    ]
    assert {("M1", "P01", 7), ("STEEL", "P02", None)} <= set(
        result.rows("articles", "article_number", "planner", "lot_period_days")
    )


def test_what_is_made_for_a_sales_order_is_not_planned_again(tmp_path):
    """Of 10, three lie in the sales order's stock, two are confirmed, and four are in an open order."""
    lists = {
        "a": f"{COOIS}\n801,A,4,2027-03-01,2027-03-05,REL\n802,A,2,2027-03-01,2027-03-05,CNF REL",
        "b": "Material,Special Stock,Unrestricted\nA,E,3",
        "operations": ROUTE,
    }
    alone = Read(write_export(tmp_path / "alone", **lists))
    assert alone.column("orders", "order_number") == ["801"]
    sales = "Sales Document,Item,Material,Order quantity,Delivery Date,Status\n7,10,A,10,2027-03-20,Open"
    result = simulated(write_export(tmp_path / "sold", c=sales, **lists))
    assert result.planned_orders["quantity"].tolist() == [1]


@pytest.mark.parametrize("language", LANGUAGES)
def test_odoo_in_other_languages(language):
    sales = [
        "Order Reference;Customer;Status;Delivery Date;Order Lines/Product;Order Lines/Quantity;Order Lines/Delivery Quantity",
        "S1;Firm A;Sales Order;2027-03-05;A;4;1",
        "S2;Firm A;Quotation;2027-03-05;A;4;0",
    ]
    purchases = [
        "Order Reference;Vendor;Status;Expected Arrival;Order Lines/Product;Order Lines/Quantity;Order Lines/Received Qty",
        "P1;Mill A;Purchase Order;2027-03-05;B;4;2",
        "P2;Mill A;RFQ;2027-03-05;B;4;0",
    ]
    result = read(a=translated("odoo", language, sales), b=translated("odoo", language, purchases))
    assert result.rows("sales_orders", "sales_order", "customer", "quantity") == [("S1", "Firm A", 3)]
    assert result.rows("receipts", "purchase_order", "supplier", "quantity") == [("P1", "Mill A", 2)]
    assert "is not known" not in result.warnings


@pytest.mark.parametrize("language", LANGUAGES)
def test_sap_in_other_languages(language):
    sales = [
        "Sales Document;Item;Sold-to party;Material Number;Order quantity;Delivery Date;Delivery status",
        "71;10;Firm A;M1;4;15.03.2027;A",
        "72;10;Firm A;M1;4;15.03.2027;C",
    ]
    orders = [
        "Order;Material Number;Order quantity;Basic start date;Sales order;MRP controller",
        "801;M1;4;15.02.2027;71;P01",
    ]
    result = read(a=translated("sap", language, sales), b=translated("sap", language, orders))
    assert result.rows("sales_orders", "sales_order", "line", "quantity") == [("71", "10", 4)]
    assert result.rows("orders", "customer", "planner") == [("Firm A", "P01")]


def test_a_profile_reads_open_quantities_and_dated_operations():
    Path("own.toml").write_text(
        """
        [sales_orders]
        open_quantity = "Left"
        columns = { sales_order = "SO", article_number = "Part", quantity = "Ordered", due_date = "Due", value = "Net" }
        [operations]
        repeats = "first"
        stage = "Stage"
        columns = { article_number = "Part", operation_number = "Op", resource_number = "WC", valid_from = "From", valid_to = "To" }
        """
    )
    result = read(
        {"profile": "own.toml"},
        a="SO,Part,Ordered,Left,Due,Net\n1,A,8,2,2027-03-05,100\n2,A,8,,,100",
        b="Part,Op,WC,Stage,From,To\nA,10,OLD,1,,2027-03-09\nA,10,NEW,1,2027-03-10,\nA,20,SIDE,1,2027-03-10,\nA,30,END,2,,",
    )
    assert result.rows("sales_orders", "quantity", "value") == [(2, 25)]
    assert result.rows("operations", "resource_number", "parallel") == [
        ("OLD", None),
        ("NEW", None),
        ("SIDE", "yes"),
        ("END", None),
    ]


def test_sales_orders_alone_are_an_export_with_a_date():
    result = read(
        sales_orders=f"{SALES.replace('due_date', 'due_date,Created on')},2026-02-03", operations=ROUTE
    )
    assert [each.value for each in facts_of(result.export.facts, "date")] == ["2026-02-03"]
    assert not result.export.unread
    assert not read(orders="order_number,article_number,quantity,start_date").export.unread


def test_a_total_may_add_up_the_lines_numbers():
    rows = "S1,10,A,4,2027-03-05\nS1,20,A,6,2027-03-05\nTotal,30,,10,"
    result = read(sales_orders=f"sales_order,line,article_number,quantity,due_date\n{rows}")
    assert result.column("sales_orders", "quantity") == [4, 6]


def test_a_rejected_route_takes_the_sales_that_need_it_but_not_those_that_yield_it(tmp_path):
    export = write_export(
        tmp_path / "export",
        sales_orders=f"{SALES}\nS2,TOP,1,2027-03-05\nS3,MILL,1,2027-03-05",
        operations=f"{ROUTE}\nA,20,M,0,slow",
        structures="parent_article,component_article,quantity\nTOP,A,1\nMILL,A,-1",
    )
    findings = Findings(limit=None)
    found = read_export(str(export), Options(), {}, findings, reject=True)
    assert not findings.errors
    assert found.tables["sales_orders"]["sales_order"].tolist() == ["S3"]


def test_a_sales_order_that_became_a_number_gets_its_zeros_back(tmp_path):
    write_xlsx(
        tmp_path / "export.xlsx",
        sales_orders=[["sales_order", "article_number", "quantity", "due_date"], [71, 12, 1, "2027-03-05"]],
        orders=[
            ["order_number", "article_number", "quantity", "start_date", "sales_order"],
            ["1", "012", 1, "2027-03-01", "0071"],
        ],
    )
    assert Read(tmp_path / "export.xlsx").rows("sales_orders", "sales_order", "article_number") == [
        ("0071", "012")
    ]


@pytest.mark.parametrize(
    ("header", "cell", "lines", "why"),
    [
        ("delivered_quantity", "4", 1, "delivered_quantity is not read"),
        ("delivered_quantity", "0", 1, None),
        ("Status", "Shipped", 1, "Status is not read"),
        ("Status", "open", 1, None),
        ("Created on", "2026-01-05", 5, "5 of them were due more than 180 days before"),
        ("Created on", "2025-04-01", 5, None),
    ],
)
def test_our_own_list_may_be_history_too(header, cell, lines, why):
    rows = [f"S{each},A,10,2025-03-05,{cell}" for each in range(lines)]
    result = read(sales_orders="\n".join([f"sales_order,article_number,quantity,due_date,{header}", *rows]))
    assert (why or "") in result.warnings
    assert ("still open?" in result.warnings) == bool(why)


def test_a_rejected_order_takes_its_copy_of_the_bills_by_products(tmp_path):
    orders = (
        "Reference,Product,Quantity To Produce,Start,State,Components/Product,Components/Demand\n"
        "MO/1,FLOUR,50,soon,Confirmed,WHEAT,55\nMO/2,FLOUR,50,2027-03-01,Confirmed,WHEAT,55"
    )
    findings = Findings(limit=None)
    found = read_export(
        str(write_export(tmp_path / "a", a=orders, b=ODOO_BILL)), Options(), {}, findings, reject=True
    )
    assert not findings.errors
    assert found.tables["structures"]["order_number"].dropna().tolist() == ["MO/2"] * 3


def test_a_list_of_purchases_that_lacks_its_dates_is_named_and_does_not_stop_the_orders():
    result = read(
        a=f"{COOIS}\n801,M1,10,2027-03-01,,REL",
        c="Purchasing Document,Supplier/Supplying Plant,Material,Still to be delivered (qty),Order Unit\n451,Mill A,STEEL,2,TO",
    )
    assert result.rows("orders", "order_number") == [("801",)]
    assert "has no column Delivery Date, so it is not read as the table receipts" in result.warnings
