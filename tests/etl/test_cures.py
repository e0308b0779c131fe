"""The tables of cures are read from sheets of their names, and from no list that only resembles them."""

from pathlib import Path

import pytest

from tests.etl.exports import Read, read, write_xlsx

ORDERS = "order_number,article_number,quantity,start_date\nO1,A,1,2027-02-01"
OPERATIONS = "article_number,operation_number,resource_number,cycle_time\nA,10,M,1"
SEQUENCE = "resource_number,position,order_number\nM,1,O1"


@pytest.mark.parametrize(
    ("name", "text", "table"),
    [
        ("sequence", SEQUENCE, "sequence"),
        ("Sequence 2027-02-01", SEQUENCE, "sequence"),
        ("order_changes", "order_number,days_earlier\nO1,2", "order_changes"),
        ("expediting", "article_number,date,new_date\nA,2027-03-01,2027-02-20", "expediting"),
        ("dispatch list", SEQUENCE, None),
        ("urgent", "order_number,priority\nO1,1", None),
        ("notes", "author,text\nme,none", None),
        ("sequence", "name,next_value\norders,17", None),
        ("order changes", "order_number,changed_by\nO1,me", None),
        ("expediting", "purchase order,buyer\n1,me", None),
    ],
)
def test_a_sheet_needs_the_name_and_the_columns(name, text, table):
    result = read(orders=ORDERS, operations=OPERATIONS, **{name: text})
    assert not result.errors
    assert result.tables.keys() - {"orders", "operations"} == {table} - {None}


def test_a_list_with_no_positions_is_told_so():
    result = read(orders=ORDERS, operations=OPERATIONS, sequence="resource_number,order_number\nM,O1")
    assert "has no column position, so it is not read as the table sequence" in result.warnings


@pytest.mark.parametrize(
    "routes",
    [
        OPERATIONS,
        "order_number,position,operation_number,resource_number,setup_time,cycle_time\nO1,1,10,M,0,1",
    ],
)
def test_routes_in_a_file_named_sequence_are_routes(routes):
    result = read(orders=ORDERS, sequence=routes)
    assert (result.errors, set(result.tables)) == ("", {"orders", "operations"})


def test_a_worksheet_gives_the_sequence():
    sheets = {"Orders": ORDERS, "Operations": OPERATIONS, "Sequence": SEQUENCE}
    write_xlsx(
        Path("plant.xlsx"),
        **{name: [row.split(",") for row in text.split()] for name, text in sheets.items()},
    )
    assert Read("plant.xlsx").rows("sequence", "resource_number", "position", "order_number") == [
        ("M", 1, "O1")
    ]
