"""Sales orders, and the columns that say who and when, in the guess. The lists and firms are invented."""

from datetime import datetime
from pathlib import Path

import pytest

from benchmarks.guessing import ASKS_RIGHTLY, RIGHT, outcome_of
from planproof_etl import Options, read_export
from planproof_etl.guessing.choices import SheetChoices
from planproof_etl.guidance import Confirmed, Guidance, Purpose
from planproof_schema.findings import Findings
from tests.etl.exports import assert_same_tables
from tests.etl.test_guess import JOBS, ROUTES, guess, questions
from tests.plants import write_export

LINE = ("sales_order", "line", "customer", "article_number", "quantity", "due_date", "value")
ROWS = """
7001;1;C17;Firm A;PIN;100;40;2027-02-19;12
7001;2;C17;Firm A;NUT;50;50;2027-02-19;2
7002;1;C23;Firm B;NUT;30;0;2027-02-22;2"""
HEADERS = "Order No;Line;Customer No;Customer Name;Part;Qty Ordered;Qty Shipped;Due;Unit Price"
# 60 of the pins are left, at 12 each. All the first order's nuts are delivered.
OPEN = [
    ("7001", "1", "Firm A", "PIN", 60, datetime(2027, 2, 19), 720),
    ("7002", "1", "Firm B", "NUT", 30, datetime(2027, 2, 22), 60),
]


def previewed(folder, **guidance):
    guidance = Guidance(**{"purpose": Purpose.PREVIEW} | guidance)
    return read_export(str(folder), Options(), {}, Findings(), guidance=guidance)


@pytest.mark.parametrize(
    "headers",
    [
        HEADERS,
        "Auftragsnr.;Pos.;Kunde;Name;Teil;Menge;Geliefert;Liefertermin;Einzelpreis",
        "N° commande;Ligne;Code client;Raison sociale;Référence;Qté commandée;Qté livrée;Date de livraison;PU HT",
        "Pedido;Línea;Cód. cliente;Nombre cliente;Artículo;Cantidad;Cantidad servida;Fecha de entrega;Precio",
        "Pedido de venda;Linha;Cód. cliente;Razão social;Produto;Qtde;Qtde entregue;Prazo;Preço unitário",
        "Ordine cliente;Riga;Cod. cliente;Ragione sociale;Articolo;Q.tà;Q.tà evasa;Data consegna;Prezzo",
        "Verkooporder;Regel;Debiteur;Klantnaam;Artikelnr;Aantal;Geleverd;Leverdatum;Prijs",
        "Kundorder;Rad;Kundnr;Kundnamn;Artikel;Antal;Levererat antal;Leveransdatum;À-pris",
        "Zamówienie;Pozycja;Kod klienta;Nazwa klienta;Indeks;Ilość;Ilość wydana;Termin dostawy;Cena",
        "ORNO;PONR;CUNO;CUNM;ITNO;ORQT;DLQT;CODT;SAPR",
    ],
)
def test_what_is_still_open_of_each_sales_line_in_any_language(headers):
    result = guess(a=headers + ROWS, b=JOBS, c=ROUTES)
    assert result.rows("sales_orders", *LINE) == OPEN
    assert result.column("orders", "order_number") == ["J1", "J2"]
    assert questions(result) == []


def test_sales_orders_alone_are_demand_enough():
    result = guess(a=HEADERS + ROWS, c=ROUTES)
    assert result.rows("sales_orders", *LINE) == OPEN
    assert "orders" not in result.tables
    assert "the files have no" not in result.warnings


@pytest.mark.parametrize(
    ("headers", "cells", "value"),
    [
        ("Qty,Outstanding,Net amount", "100,60,1200", 720),
        ("Qty,Outstanding,Open value", "100,60,700", 700),
        ("Open qty,Unit price", "60,12", 720),
        ("Qty,Delivered,Price,Price unit", "100,40,1200,100", 720),
        ("Qty,Unit price,Line total", "60,12,648", 648),  # It has a discount.
        ("Qty,Confirmed qty,Unit price", "60,25,12", 720),  # Confirmed is not delivered.
    ],
)
def test_the_value_is_that_of_the_open_quantity(headers, cells, value):
    result = guess(a=f"Sales order,Customer,Part,Due,{headers}\nS1,Firm,PIN,2027-02-19,{cells}", b=ROUTES)
    assert result.rows("sales_orders", "quantity", "value") == [(60, value)]


def test_values_in_several_currencies_are_not_added_up():
    sales = "Sales order,Part,Qty,Due,Amount,Currency\nS1,PIN,1,2027-02-19,9,EUR\nS2,NUT,2,2027-02-19,95,SEK"
    result = guess(a=sales, b=ROUTES)
    assert "value" not in result.tables["sales_orders"]
    assert "is 'Amount' in one currency?" in questions(result)[0]


def test_only_open_orders_for_articles_count_and_are_due_as_promised():
    result = guess(
        a="""Document Type,Document No.,Customer,Type,Item,Qty,Requested date,Confirmed date,Line status,Cancel reason
        Order,S1,Firm A,Item,PIN,10,2027-02-19,2027-02-24,Open,
        Order,S2,Firm A,Item,NUT,20,2027-02-19,,Open,
        Order,S2,Firm A,G/L Account,6110,1,2027-02-19,,Open,
        Order,S3,Firm B,Item,NUT,30,2027-02-19,,Invoiced,
        Order,S4,Firm B,Item,NUT,40,2027-02-19,,Open,Too dear
        Order,S5,Firm B,Item,NUT,-5,2027-02-19,,Open,
        Quote,S6,Firm B,Item,PIN,60,2027-02-19,,Open,""",
        b=ROUTES,
    )
    assert result.rows("sales_orders", "sales_order", "due_date") == [
        ("S1", datetime(2027, 2, 24)),
        ("S2", datetime(2027, 2, 19)),
    ]


@pytest.mark.parametrize(
    "files",
    [
        {"a": "SO,Customer,Part,Qty,Ship by\nS1,Firm A,PIN,9,2027-02-19\n,,NUT,3,2027-02-22\nS2,Firm B,PIN,2,2027-02-22"},
        {
            "a": "Order No,Customer,Order date\nS1,Firm A,2027-01-04\nS2,Firm B,2027-01-05",
            "b": "Order No,Line,Part,Qty,Due,Price\nS1,1,PIN,9,2027-02-19,4\nS1,2,NUT,3,2027-02-22,1\nS2,1,PIN,2,2027-02-22,4",
        },
    ],
)  # fmt: skip
def test_an_orders_head_may_stand_on_its_first_line_or_in_another_sheet(files):
    assert guess(**files, c=ROUTES).rows("sales_orders", "sales_order", "customer", "quantity") == [
        ("S1", "Firm A", 9),
        ("S1", "Firm A", 3),
        ("S2", "Firm B", 2),
    ]


def test_it_asks_whether_keys_under_an_unknown_header_are_those_of_jobs():
    rows = "Col A,Sales order,Customer,Part,Qty,Due\nW-1,S1,Firm A,PIN,9,2027-02-19\nW-2,S2,Firm B,NUT,3,2027-02-19"
    assert "does 'Col A' number production orders?" in guess(a=rows, b=ROUTES).warnings


def test_a_line_with_no_number_keeps_its_name_when_a_row_comes_before_it():
    book, row = "Customer,Part,Qty,Due\n", "Firm A,PIN,9,2027-02-19"
    today = guess(a=book + row, b=ROUTES).column("sales_orders", "sales_order")
    tomorrow = guess(a=f"{book}Firm B,NUT,1,2027-02-18\n{row}", b=ROUTES).column(
        "sales_orders", "sales_order"
    )
    assert today == tomorrow[1:] == ["PIN/Firm A/2027-02-19"]


@pytest.mark.parametrize(
    ("name", "headers", "table"),
    [
        ("a", "Job,Customer,Part,Qty,Due,Value", "orders"),
        ("a", "Order No,Customer,Part,Qty,Due,Weight", "orders"),
        ("a", "Sales order,Customer,Part,Qty,Due,Value", "sales_orders"),
        ("backlog", "Order No,Customer,Part,Qty,Due,Weight", "sales_orders"),
        ("a", "Order No,Supplier,Part,Qty,Due,Price", "receipts"),
        ("a", "Version,Customer,Part,Forecast qty,Required date,Value", "master_plan"),
        ("forecast", "Version,Customer,Part,Qty,Date,Value", "master_plan"),
    ],
)
def test_lists_with_the_same_cells_are_told_apart(name, headers, table):
    rows = "\n7001,Firm A,PIN,100,2027-02-19,12\n7005,Firm B,NUT,30,2027-02-22,3"
    tables = guess(**{name: headers + rows}, routes=ROUTES).tables
    assert tables.keys() - {"operations", "articles"} == {table}


@pytest.mark.parametrize(
    ("headers", "table", "question"),
    [
        ("Invoice no,Customer,Part,Qty,Delivery date", None, "It seems to list what was delivered"),
        ("Order no,Customer,Part,Qty,Order date", None, "It has no due date"),
        ("Sales order,Customer,Part,Qty,Delivery date", "sales_orders", "are its lines still open?"),
    ],
)
def test_past_sales_are_not_demand_and_not_stock_without_a_question(headers, table, question):
    rows = "\nF-7001,Firm A,PIN,100,2026-02-19\nF-7005,Firm B,NUT,30,2026-03-22"
    result = guess(a=headers + rows, jobs=JOBS, routes=ROUTES)
    assert result.tables.keys() - {"orders", "operations", "articles"} == {table} - {None}
    assert question in result.warnings


@pytest.mark.parametrize("number", ["Customer order", "Sales order"])
@pytest.mark.parametrize(
    "files",
    [
        {"work": "{},Op,Machine,Min/pc\nK1,10,SAW,2\nK2,10,SAW,1"},
        {
            "routes": ROUTES,
            "bookings": "{},Machine,Actual start,Actual end\nK1,SAW,2027-01-04 08:00,2027-01-04 10:00",
        },
    ],
)
def test_customers_orders_are_the_production_orders_if_the_work_bears_their_numbers(number, files):
    orders = (
        f"{number},Customer,Part,Qty,Due,Price\nK1,Firm A,PIN,9,2027-02-19,4\nK2,Firm B,NUT,3,2027-02-19,1"
    )
    result = guess(customer_orders=orders, **{name: text.format(number) for name, text in files.items()})
    assert result.rows("orders", "order_number", "customer") == [("K1", "Firm A"), ("K2", "Firm B")]
    assert "sales_orders" not in result.tables


def test_who_an_order_an_article_and_a_purchase_are_for():
    result = guess(
        a="""Job,Part,Qty,Start,Due,Customer no,Customer name,Customer PO,Sales order,Planner
        J1,PIN,10,2027-02-01,2027-02-15,C17,Firm A,88120,7001,P1
        J2,NUT,40,2027-02-02,2027-02-16,,,,0,P2""",
        b="Item,Description,Planner code,Lot accumulation period\nPIN,Pin,P1,2W\nNUT,Nut,P3,5D",
        c="PO,Vendor,Name,Item,Open qty,Due\nB7,V10,Mill A,BAR,5,2027-03-02\nB8,V10,Mill A,OIL,8,2027-03-02",
        d=ROUTES,
    )
    assert result.rows("orders", "customer", "sales_order", "planner") == [
        ("Firm A", "7001", "P1"),
        (None, None, "P2"),
    ]
    articles = result.rows("articles", "article_number", "planner", "lot_period_days")
    assert {("NUT", "P3", 5), ("PIN", "P1", 14)} <= set(articles)
    assert result.rows("receipts", "purchase_order", "supplier") == [("B7", "Mill A"), ("B8", "Mill A")]


@pytest.mark.parametrize(
    "headers", ["Valid from,Valid to", "Ważne od,Ważne do", "Valido dal,Valido al", "DATUV,DATUB"]
)
def test_the_versions_of_an_operation_are_no_alternatives(headers):
    routes = f"Part,Op,Machine,Min/pc,{headers}\nPIN,10,OLD,2,,2027-02-28\nPIN,10,NEW,1,2027-03-01,\nNUT,10,OLD,1,,"
    result = guess(jobs=JOBS, routes=routes)
    assert result.rows("operations", "resource_number", "valid_from", "valid_to")[:2] == [
        ("OLD", None, datetime(2027, 2, 28)),
        ("NEW", datetime(2027, 3, 1), None),
    ]
    assert "alternatives" not in result.tables
    assert questions(result) == []


def test_the_day_on_which_a_route_was_entered_is_not_read():
    routes = "Part,Op,Machine,Min/pc,Valid from\nPIN,10,SAW,2,2027-02-10\nNUT,10,SAW,1,2025-01-01"
    assert "valid_from" not in guess(jobs=JOBS, routes=routes).tables["operations"]


@pytest.mark.parametrize(
    ("bill", "rows"),
    [
        ("Parent,Component,Qty per\nPIN,BAR,1.5\nPIN,CHIPS,-0.5", [("BAR", 1.5), ("CHIPS", -0.5)]),
        ("Parent,Component,Qty per\nPIN,BAR,-1.5\nPIN,OIL,-0.5", [("BAR", 1.5), ("OIL", 0.5)]),
        ("operation,item,quantity\nPIN,PIN,1\nPIN,BAR,-1.5", [("BAR", 1.5)]),
    ],
)
def test_a_negative_quantity_is_a_by_product_unless_all_that_is_taken_is_negative(bill, rows):
    assert (
        guess(jobs=JOBS, routes=ROUTES, bom=bill).rows("structures", "component_article", "quantity") == rows
    )


@pytest.mark.parametrize(
    "sales",
    [
        HEADERS + ROWS,
        "SO,Part,Qty,Outstanding,Open value,Requested,Promised\nS1,PIN,100,60,700,2027-02-19,2027-02-24",
    ],
)
def test_a_confirmed_guess_opens_again_as_it_was(sales):
    folder = write_export(Path("export"), a=sales, b=JOBS, c=ROUTES)
    first = previewed(folder)
    kept = [Confirmed(first.proposal.text, first.proposal.choices)]
    assert len(first.tables["sales_orders"])
    for purpose in (Purpose.PREVIEW, Purpose.LOAD):
        assert_same_tables(previewed(folder, confirmed=kept, purpose=purpose).tables, first.tables)


def test_sales_that_were_confirmed_as_a_plan_stay_one():
    folder = write_export(Path("export"), a=HEADERS + ROWS, c=ROUTES)
    first = previewed(folder, choices={"a": SheetChoices("plan")})
    again = previewed(folder, confirmed=[Confirmed(first.proposal.text, first.proposal.choices)])
    assert again.tables["master_plan"]["quantity"].tolist() == [100, 50, 30]
    assert "sales_orders" not in again.tables


def test_a_person_may_call_any_list_sales_orders():
    folder = write_export(Path("export"), a="Job,Who,Part,Qty,Due\nJ1,Firm A,PIN,10,2027-02-15", c=ROUTES)
    export = previewed(
        folder, choices={"a": SheetChoices("sales", {"Job": "sales_order", "Who": "customer"})}
    )
    assert export.tables["sales_orders"][["sales_order", "customer"]].to_numpy().tolist() == [
        ["J1", "Firm A"]
    ]
    assert {"value", "price", "shipped", "open_quantity"} < export.preview.sheets[0].roles.keys()


@pytest.mark.parametrize("seed", [0, 2, 7, 10, 15, 22])
def test_disguised_exports_with_sales_and_purchases(seed):
    assert outcome_of(seed, with_demand=True) in (RIGHT, ASKS_RIGHTLY)
