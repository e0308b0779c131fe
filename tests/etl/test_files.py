"""What may be wrong with a file, or odd about it."""

import zipfile
from datetime import date, time
from pathlib import Path

import pytest
import xlsxwriter

from planproof import InputError
from planproof_etl.sources import limits
from tests.etl.exports import Read, read, write_xls, write_xlsx
from tests.plants import OPERATIONS, ORDERS, write_export

ONE_ORDER = f"{ORDERS}\n1,X,5,2027-03-04,"
HEADERS = ORDERS.split(",")


@pytest.mark.parametrize(
    "row", ["Total,,5,,", "1 Total,,5,,", "1,,5,,", "Grand total:,,5,,", ",,5,,", "*,,5,,", "-----,--"]
)
def test_a_total_is_left_out_and_counted(row):
    result = read(orders=f"{ONE_ORDER}\n{row}")
    assert result.column("orders", "order_number") == ["1"]
    assert "1 row of orders left out" in result.notes


def test_a_total_under_a_stock_list_is_no_article_and_locations_add_up():
    result = read(stock="article_number,quantity\nX,2\nY,1\nX,0.5\nTotal,3.5")
    assert result.rows("stock", "article_number", "quantity") == [("X", 2.5), ("Y", 1)]


@pytest.mark.parametrize("row", ["2,,5,,", ",X,5,2027-03-04,", "2", "Total,X,,2027-03-04,"])
def test_a_broken_row_is_not_mistaken_for_a_total(row):
    assert "row 3" in read(orders=f"{ONE_ORDER}\n{row}\n3,X,1,2027-03-04,").errors


def test_an_order_may_be_called_total():
    assert read(orders=f"{ORDERS}\nTotal,X,5,2027-03-04,").column("orders", "order_number") == ["Total"]


def test_row_numbers_are_those_that_a_spreadsheet_shows():
    orders = f'Open orders\n\n{ORDERS},note\n1,X,5,2027-03-04,,"two\nlines"\n\n2,X,many,2027-03-04,'
    assert read(orders=orders).errors.startswith("orders.csv, row 6, column quantity: 'many'")


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        (f"{ORDERS}\n1,X,1,200,2027-03-04,2027-03-05", "row 2: has more cells than the header"),
        (f'{ONE_ORDER}\n2,"X,5,2027-03-04,\n3,X,5,2027-03-04,', "row 3: has a quote that opens"),
        (f"{ORDERS},Quantity\n1,X,5,2027-03-04,,6", "has both 'quantity' and 'Quantity'"),
        (
            "order_number,article_number,qty,start_date\n1,X,5,2027-03-04",
            "has no column quantity (is it 'qty'?)",
        ),
        (f"{ORDERS}\n4.7E+11,X,5,2027-03-04,", "last digits a spreadsheet has lost"),
        (f"{ORDERS}\n1,#N/A,5,2027-03-04,", "error value"),
        (f"{ORDERS}\n{'9' * 201},X,5,2027-03-04,", "longer than 200 characters"),
        (f"{ORDERS}\n{'9' * 200_000},X,5,2027-03-04,", "has a cell of over"),
        ("", "is empty"),
        ("<html><table>", "is a web page"),
    ],
    ids=lambda text: text[-25:],
)
def test_a_fault_is_named(orders, message):
    assert message in read(orders=orders).errors


def test_a_misspelt_column_is_pointed_out():
    assert (
        "stop_dat (did you mean 'stop_date'?)"
        in read(orders=ONE_ORDER.replace("stop_date", "stop_dat")).warnings
    )


def test_keys_that_differ_only_in_zeros_or_case_are_pointed_out():
    assert "leading zeros" in read(orders=ONE_ORDER, operations=f"{OPERATIONS}\nx,10,M,0,1").warnings


def test_two_files_for_one_table_are_refused_but_an_old_copy_is_passed_over():
    result = read(orders=ONE_ORDER, **{"orders old": f"{ORDERS}\n9,X,5,2027-03-04,"})
    assert (result.column("orders", "order_number"), "orders old.csv" in result.warnings) == (["1"], True)
    Path("export/Orders.txt").write_text(ONE_ORDER)
    assert "each hold the table orders" in Read("export").errors


def test_a_list_that_merely_looks_like_stock_is_not_taken_for_it():
    result = read(orders=ONE_ORDER, forecast="article_number,quantity\nX,900")
    assert "stock" not in result.tables
    assert "forecast.csv: has the columns of the table stock" in result.warnings


def test_inch_marks_in_unquoted_text_stay():
    result = read(articles='article_number\tarticle_name\nP1\t"A" pipe 3"\nP2\t5" pipe')
    assert result.column("articles", "article_name") == ['"A" pipe 3"', '5" pipe']


def test_guards_against_formulas_are_taken_off():
    assert read(articles="article_number\n'=1+1\n=\"007\"\n'x").column("articles", "article_number") == [
        "=1+1",
        "007",
        "'x",
    ]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Öse für Träger"),
        ("cp1251", "Токарный станок и сварочный пост"),
        ("cp1250", "Wał główny, łożysko i śruba"),
    ],
)
def test_a_code_page_is_guessed_and_the_guess_is_stated(tmp_path, encoding, name):
    (tmp_path / "articles.csv").write_bytes(f"article_number;article_name\n1;{name}".encode(encoding))
    assert Read(tmp_path).column("articles", "article_name") == [name]
    assert "--encoding" in Read(tmp_path).warnings
    assert Read(tmp_path, encoding=encoding).warnings == ""


def test_a_file_in_two_encodings_is_refused_at_the_row(tmp_path):
    (tmp_path / "articles.csv").write_bytes(
        "article_number\nÖse\nTräger\n".encode() + "Bügel".encode("cp1252")
    )
    assert "articles.csv, row 4: is not UTF-8" in Read(tmp_path).errors


def test_a_key_stored_as_a_number_finds_its_text():
    write_xlsx(
        "plant.xlsx",
        orders=[HEADERS, [4711, 120, 5, date(2027, 3, 4)], ["A2", "B-7", 5, date(2027, 3, 4)]],
        articles=[["article_number"], ["000120"], ["B-7"]],
    )
    assert Read("plant.xlsx").rows("orders", "order_number", "article_number") == [
        ("4711", "000120"),
        ("A2", "B-7"),
    ]


def test_a_workbooks_formats_merges_and_error_values_are_seen():
    with xlsxwriter.Workbook("plant.xlsx") as book:
        sheet = book.add_worksheet("operations")
        sheet.write_row("B3", [*OPERATIONS.split(","), "Scrap rate (%)"])
        sheet.merge_range("B4:B5", "X", book.add_format())
        sheet.write_row("C4", [10, "M", None, 1, 0.5])
        sheet.write_row("C5", [20, "M", None, 1])
        sheet.write("E5", time(1, 30), book.add_format({"num_format": "h:mm"}))
        sheet.write("G5", 0.02, book.add_format({"num_format": "0.0%"}))
    assert Read("plant.xlsx").rows("operations", "article_number", "setup_time", "scrap_rate") == [
        ("X", None, 0.005),
        ("X", 90, 0.02),
    ]
    with xlsxwriter.Workbook("orders.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADERS)
        sheet.write_row("A2", ["1", "X", 5, "2027-03-04"])
        sheet.write_formula("E2", "=NA()", None, "#N/A")
    assert "row 2, column stop_date: '#N/A' is a spreadsheet's error value" in Read("orders.xlsx").errors


def test_percentages_whose_format_is_unknown_are_refused():
    write_xls(
        "operations.xls", Sheet1=[[*OPERATIONS.split(","), "Scrap rate (%)"], ["X", 10, "M", 0, 1, 0.5]]
    )
    assert "may hold fractions or percentages" in Read("operations.xls").errors


def test_dates_that_a_spreadsheet_has_half_converted_are_refused():
    write_xlsx("orders.xlsx", Sheet1=[HEADERS, ["1", "X", 1, date(2027, 4, 3)], ["2", "X", 1, "25/03/2027"]])
    assert "swapped their day and month" in Read("orders.xlsx").errors


def test_a_cell_in_a_workbooks_far_corner_is_refused_before_it_fills_memory():
    with xlsxwriter.Workbook("orders.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row("A1", HEADERS)
        sheet.write("XFD1048576", "x")
    assert "has more than 2,000 columns" in Read("orders.xlsx").errors


@pytest.mark.parametrize(
    ("limit", "most"),
    [("ROWS", 50), ("COLUMNS", 4), ("CELLS", 400), ("FILE_BYTES", 1000), ("UNPACKED_BYTES", 1000)],
)
def test_past_a_limit_there_is_a_clear_refusal(monkeypatch, limit, most):
    monkeypatch.setattr(limits, limit, limits.Limit(most, getattr(limits, limit).what))
    with zipfile.ZipFile("export.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(
            "orders.csv", ORDERS + "".join(f"\n{number},X,1,2027-03-04," for number in range(100))
        )
    try:
        errors = Read("export.zip").errors
    except InputError as error:
        errors = str(error)
    assert f"has more than {most:,} " in errors


@pytest.mark.parametrize("source", ["nowhere", "nowhere.zip", "nowhere.db", "damaged.zip"])
def test_a_source_that_cannot_be_opened_is_named(source):
    Path("damaged.zip").write_text("PK")
    with pytest.raises(InputError, match=source):
        Read(source)


def test_an_unreadable_file_hides_no_other_problem(tmp_path):
    write_export(tmp_path, orders=ONE_ORDER.replace("5", "five"))
    (tmp_path / "operations.xlsx").write_bytes(b"PK\3\4")
    assert [line.split(":")[0] for line in Read(tmp_path).errors.splitlines()] == [
        "operations.xlsx",
        "orders.csv, row 2, column quantity",
    ]


@pytest.mark.parametrize(
    "rows", ["A,L1,5\nA,L2,3\nA,Total,8\nSUM,L1,2", "A,L1,5\nA,L2,3\nA Total,,8\nSUM,L1,2\nGrand Total,,10"]
)
def test_a_row_that_looks_like_data_is_a_subtotal_only_if_it_adds_up(rows):
    assert read(stock=f"article_number,location,quantity\n{rows}").rows(
        "stock", "article_number", "quantity"
    ) == [("A", 8), ("SUM", 2)]


def test_a_stray_quote_does_not_swallow_a_row():
    orders = 'order_number;article_number;text;quantity;start_date\n1;A;"Pallet;10;2027-03-01\n2;A;Pipe 3";20;2027-03-01'
    assert "row 2: has a stray quote" in read(orders=orders).errors


def test_a_note_that_bears_a_tables_name_is_passed_over():
    read(orders=ONE_ORDER)
    Path("export/settings.txt").write_text("Printer: hall 2")
    assert Read("export").errors == ""
