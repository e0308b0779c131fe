import pytest
from playwright.sync_api import expect

from tests.processes import background, listening

expect.set_options(timeout=60_000)


@pytest.fixture
def web():
    """The address of the planner's page, on `out/plant.db`."""
    with listening(background("web", "--listen", "127.0.0.1:0")) as process:
        yield process.address
        assert "Traceback" not in process.said()


@pytest.fixture
def console(page):
    """The browser's error messages. The test fails on any that it has not taken out."""
    errors = []
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    yield errors
    assert errors == []
