from contextlib import closing
from datetime import date

import pytest

from planproof import InputError, ServiceError
from planproof_schema.database.connection import Database
from tests.commands import command
from tests.plants import SMALL_SHOP, at, tables


@pytest.fixture(autouse=True)
def _loaded(connection):
    connection.load_plant(tables(**SMALL_SHOP))


def test_a_reply_has_an_id_names_types_rows_and_a_count(connection):
    reply = connection.query(
        "SELECT order_number, quantity, stop_date, done_quantity, COUNT(*) AS n FROM orders "
        "GROUP BY order_number ORDER BY 1"
    )
    assert len(reply.message_id) == 32
    assert reply.types == ["text", "number", "moment", "number", "integer"]
    rows = list(reply.rows())
    assert rows == [("A", 4, at(120), None, 1), ("B", 2, at(90), None, 1)]
    assert (rows[0].order_number, reply.row_count) == ("A", 2)


def test_a_reply_without_rows_still_has_its_columns(connection):
    frame = connection.query("SELECT order_number, start_date FROM orders WHERE quantity < 0").frame()
    assert frame.dtypes.astype(str).to_dict() == {"order_number": "str", "start_date": "datetime64[us]"}


def test_parameters_are_values_and_never_sql(connection):
    count = "SELECT COUNT(*) FROM orders WHERE "
    assert connection.query(count + "order_number = ? AND quantity > ?", ["A", 3]).field() == 1
    assert connection.query(count + "start_date = :day", {"day": date(2027, 2, 1)}).field() == 2
    assert connection.query(count + "order_number = ?", ["A' OR '1'='1"]).field() == 0
    assert connection.query(count + "article_number LIKE 'S%' AND ':x?' <> ?", ["y"]).field() == 2
    with pytest.raises(InputError, match="a parameter named day"):
        connection.query(count + "start_date = :day")


def test_a_reply_may_be_far_larger_than_a_grpc_message(connection):
    articles = [{"article_number": "SHELF"}] + [{"article_number": f"{n:0100}"} for n in range(299)]
    connection.load_plant(tables(articles=articles))
    reply = connection.query("SELECT a.article_number, b.article_number FROM articles a, articles b")
    sizes = [len(frame) for frame in reply.frames()]
    assert sum(sizes) == reply.row_count == 300**2
    assert len(sizes) > 10


def test_only_one_select_on_the_simulations_tables_is_answered(connection, sql):
    sql("CREATE TABLE salaries (amount INT)")
    for statement in (
        "DELETE FROM orders",
        "SELECT 1; DELETE FROM orders",
        "WITH gone AS (SELECT 1) DELETE FROM orders",
        "SELECT * FROM orders FOR UPDATE",
        "SELECT * FROM orders LOCK IN SHARE MODE",
        "SELECT * FROM orders INTO OUTFILE 'orders.txt'",
        "SELECT * FROM sqlite_master",
        "SELECT * FROM information_schema.tables",
        "SELECT * FROM pragma_database_list()",
        "SELECT * FROM salaries",
        "SELECT 1 UNION SELECT (SELECT amount FROM `salaries`)",
        "SELECT * FROM salaries, (WITH salaries AS (SELECT 1) SELECT 2) AS decoy",
        "WITH early AS (SELECT * FROM salaries), salaries AS (SELECT 1) SELECT * FROM early",
        "SELECT 1 WHERE 5 IN salaries",
        "SELECT 'a\\', (SELECT amount FROM salaries) -- '",
        'SELECT 1 AS "a\\", (SELECT amount FROM salaries) -- "',
        "SELECT LOAD_FILE('orders.txt')",
        "SELECT GET_LOCK('x', 1)",
        "SELECT SLEEP(1)",
        "SELECT zeroblob(10)",
        "SELECT @@datadir",
        "SELECT @x := 1",
        "SELECT CURRENT_USER()",
        "PRAGMA query_only = OFF",
        "SELECT no_such_column FROM orders",
        "SELEC",
    ):
        with pytest.raises(InputError):
            pytest.fail(f"{statement} gave {connection.query(statement).frame()}")
    assert connection.query("SELECT 1 /*! + (SELECT COUNT(*) FROM orders) */").field() == 1
    assert connection.query("SELECT COUNT(*) FROM orders").field() == 2


def test_ordinary_sql_means_the_same_on_each_database(connection):
    for statement, expected in {
        """SELECT "order_number" || 'it''s \\ 5% #' FROM orders ORDER BY "quantity" """: "Bit's \\ 5% #",
        "WITH a AS (SELECT * FROM orders), b AS (SELECT * FROM a) SELECT SUM(quantity) FROM b; -- all": 6,
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4) "
        "SELECT SUM(i) FROM n": 10,
        "SELECT MAX(COALESCE(done_quantity, ROUND(quantity * 1.3), 0) - -1) FROM orders o": 6,
        "SELECT ROW_NUMBER() OVER (ORDER BY quantity) FROM orders WHERE quantity IN (2, 4) ORDER BY 1": 1,
        "SELECT COUNT(*) FROM orders WHERE DATE(start_date) = '2027-02-01' "
        "AND LOWER(article_number) = 'shelf'": 2,
    }.items():
        assert connection.query(statement).field() == expected


def test_the_database_itself_refuses_to_write_while_reading(url):
    with (
        closing(Database(url)) as database,
        pytest.raises(ServiceError, match=r"(?i)read.?only"),
        database.reading() as raw,
    ):
        raw.exec_driver_sql("DELETE FROM orders")


def test_dates_and_numbers_find_the_same_rows_on_each_database(connection):
    for condition, parameters, count in (
        ("stop_date BETWEEN '2027-02-01T01:00' AND '2027-02-01T01:30:00'", (), 1),
        ("start_date = '2027-02-01' AND '2027-02-01' >= orders.start_date", (), 2),
        ("start_date IN (:one, :other)", {"one": "2027-01-01", "other": "2027-02-01"}, 2),
        ("(SELECT MAX(stop_date) FROM orders) = ?", ["2027-02-01T02:00:00"], 2),
        ("order_number = ?", [0], 0),
    ):
        assert (
            connection.query(f"SELECT COUNT(*) FROM orders WHERE {condition}", parameters).field() == count
        ), condition


def test_a_number_on_the_command_line_is_a_number(url):
    sql = "SELECT article_number FROM orders GROUP BY 1 HAVING SUM(quantity) > :least LIMIT :rows"
    assert command("query", sql, "--param", "least=5.5", "--param", "rows=1", "--db", url).stdout.split()[
        1:
    ] == ["SHELF"]


@pytest.mark.parametrize("url", ["mariadb"], indirect=True)
def test_a_result_that_the_database_cut_short_is_an_error(connection):
    counting = (
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 3000) SELECT * FROM n"
    )
    with pytest.raises(InputError, match="cut the result short"):
        connection.query(counting).frame()


def test_the_tables_of_cures_need_no_quotes(connection):
    connection.load_plant(tables(sequence="resource_number,position,order_number\nSAW,2,A\nSAW,1,B"))
    reply = connection.query("SELECT position, order_number FROM sequence ORDER BY sequence.position")
    assert list(reply.rows()) == [(1, "B"), (2, "A")]
    assert (
        connection.query("SELECT COUNT(*) FROM order_changes, expediting WHERE date > new_date").field() == 0
    )
