import gc
import os
import shutil
from contextlib import closing

import pytest
import sqlalchemy as sa

from planproof_client.connection import Connection
from planproof_schema.database.engines import parse_url
from planproof_server.hosting import serving
from tests import mariadb as throwaway
from tests.plants import SMALL_SHOP, write_export
from tests.templates import MariaDBTemplate, SQLiteTemplate

pytest.register_assert_rewrite("tests.commands", "tests.etl.exports")

_BROWSERS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
"""The first is the same engine without the windows, and much lighter."""
_CHROMIUM_OPTIONS = ("gpu", "quic", "background-networking", "component-update", "sync")
_WITHOUT_WAITS_FOR_THE_DISK = (
    "--debug-no-sync",
    "--innodb-flush-method=nosync",
    "--innodb-flush-log-at-trx-commit=2",
    "--innodb-file-per-table=0",
)
"""What it has committed still outlasts a killed server, though no longer a power cut."""


def pytest_addoption(parser):
    parser.addoption("--no-skips", action="store_true", help="Fail where MariaDB or Chromium is missing.")


def pytest_collection_finish():
    """Else the collector goes through the libraries' objects again and again."""
    gc.freeze()
    gc.set_threshold(50_000)


def missing(request, what):
    (pytest.fail if request.config.getoption("--no-skips") else pytest.skip)(f"{what} is not installed")


@pytest.fixture(autouse=True)
def _apart_from_the_users_own_data(monkeypatch, tmp_path):
    for name in [name for name in os.environ if name.startswith("PLANPROOF_")]:
        monkeypatch.delenv(name)
    monkeypatch.chdir(tmp_path)
    # Else PyMySQL reads the certificates of all public authorities for each connection.
    monkeypatch.setenv("SSL_CERT_FILE", os.devnull)


@pytest.fixture(scope="session")
def mariadb(request, tmp_path_factory):
    if not (throwaway.SERVER and throwaway.INSTALLER):
        missing(request, "MariaDB (mariadbd), which the MySQL tests start,")
    server = throwaway.MariaDB(tmp_path_factory.mktemp("mariadb"), *_WITHOUT_WAITS_FOR_THE_DISK)
    yield server
    server.stop()


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    return SQLiteTemplate(tmp_path_factory.mktemp("template") / "plant.db")


@pytest.fixture(scope="session")
def mariadb_template(mariadb):
    return MariaDBTemplate(mariadb)


@pytest.fixture(autouse=True)
def _default_database(request, tmp_path, sqlite_template):
    if not request.node.get_closest_marker("unmigrated"):
        sqlite_template.copy_to(tmp_path / "out" / "plant.db")


@pytest.fixture(params=["sqlite", "mariadb"])
def url(request, tmp_path):
    """A database of each kind, with no rows. A test that is marked `unmigrated` gets no tables either."""
    get, path = request.getfixturevalue, tmp_path / "simulation.db"
    if request.node.get_closest_marker("unmigrated"):
        return f"sqlite:///{path}" if request.param == "sqlite" else get("mariadb").new_database()
    if request.param == "sqlite":
        return get("sqlite_template").copy_to(path)
    return get("mariadb_template").copy()


@pytest.fixture
def sql(url):
    """Runs a statement as a user's own SQL tool would, past the service."""
    engine = sa.create_engine(parse_url(url))

    def execute(statement):
        with engine.begin() as connection:
            result = connection.execute(sa.text(statement))
            return [tuple(row) for row in result] if result.returns_rows else None

    yield execute
    engine.dispose()


@pytest.fixture
def connection(url):
    with serving(url, "127.0.0.1:0", grace_seconds=0) as address, closing(Connection(address)) as client:
        yield client


@pytest.fixture
def export(tmp_path):
    return write_export(tmp_path / "export", **SMALL_SHOP)


@pytest.fixture(scope="session")
def browser(request):
    from playwright.sync_api import sync_playwright

    path = next(filter(None, map(shutil.which, _BROWSERS)), None)
    if path is None:
        missing(request, "Chromium, which the page tests drive,")
    with sync_playwright() as playwright:
        options = ["--no-first-run", *(f"--disable-{each}" for each in _CHROMIUM_OPTIONS)]
        yield playwright.chromium.launch(executable_path=path, args=options)


@pytest.fixture
def page(browser):
    """A browser tab. The test fails if a script does."""
    errors = []
    with closing(browser.new_page(viewport={"width": 1366, "height": 800})) as tab:
        tab.on("pageerror", errors.append)
        yield tab
    assert not errors
