"""What a planner does in the page: promise, expedite, move, and read the schedule and a price."""

import re
from datetime import timedelta

import pytest
from playwright.sync_api import expect

import planproof
from planproof.web.wording import for_the_page
from tests.plants import DAY_SHIFT, LATHE_SHOP, OPERATIONS, ORDERS, write_export
from tests.processes import background, listening

pytestmark = pytest.mark.usefixtures("console")

# The lathe turns one sale in a day, so of three that are due on Tuesday, the last leaves on Wednesday.
SOLD = {
    "sales_orders": """
        sales_order,line,customer,article_number,quantity,due_date
        SO-1,10,Firm A,AXLE,2,2027-02-02
        SO-2,10,Firm <i>B</i>,BOLT,2,2027-02-02
        SO-3,10,Firm C,CRANK,2,2027-02-02
    """,
    "operations": OPERATIONS
    + "".join(f"\n{name},10,LATHE,0,240" for name in ("AXLE", "BOLT", "CRANK", "DISC")),
    "articles": """
        article_number,article_name,lead_time_days,planner
        AXLE,Front axle,1,P1
        BOLT,Long bolt,1,P1
        CRANK,Crank,1,P2
        DISC,Brake disc,1,P2
    """,
    "resources": LATHE_SHOP["resources"],
    "shifts": DAY_SHIFT,
    "settings": "name,value\nplan_start,2027-02-01\ncurrency,EUR",
}

_KEEP_LABELS = """
    window.labels = new Set();
    const fillText = CanvasRenderingContext2D.prototype.fillText;
    CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
        if (this.canvas.closest("#gantt")) labels.add(text);
        fillText.call(this, text, ...rest);
    };
"""


def press(page, name):
    page.wait_for_selector("body[data-ready]")
    page.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()


def open_run(page, web, folder, plant, view=""):
    planproof.run(write_export(folder / "export", **plant))
    page.goto(f"{web}/runs/1#{view}")
    page.wait_for_selector("body[data-ready]")


def test_a_date_is_promised_and_kept_as_a_scenario(page, web, tmp_path):
    open_run(page, web, tmp_path, SOLD)
    page.locator("#verdict").get_by_role("link", name="Promise a date").click()
    page.wait_for_selector("body[data-ready]")
    page.get_by_label("Article").fill("brake")
    expect(page.locator("#articles option")).to_have_count(1)
    page.get_by_label("Article").fill(page.locator("#articles option").get_attribute("value"))
    for label, text in (("Quantity", "2"), ("Customer", "Firm D"), ("Wished date", "2027-02-01")):
        page.get_by_label(label).fill(text)
    press(page, "Find a date")
    expect(page.locator("#promise h1")).to_have_text(
        "2 × DISC Brake disc can be ready by 1 Feb 2027, as wished, but other dates suffer."
    )
    expect(page.locator("[data-way=last]")).to_contain_text(
        re.compile("4 Feb 2027 16:00.*after the wish", re.S)
    )
    # It takes Monday, so each of the others leaves a day later.
    expect(page.locator("#payers-rush td")).to_contain_text(
        ["SO-2/10", "Firm <i>B</i>", "on time", "16 hours late", "SO-3/10", "16 hours late", "1.7 days late"]
    )
    expect(page.locator("#promise")).to_contain_text("The plan starts on 1 Feb 2027")

    page.wait_for_selector("body[data-ready]")
    page.locator("[data-way=rush] button").click()
    expect(page.locator("#story h2")).to_have_text(
        "The promise holds: NEW-1 can leave on 1 Feb 2027, but others pay for it."
    )
    expect(page.locator("#story")).to_contain_text("it is ready on 1 Feb 2027 at 16:00")
    expect(page.locator("#story")).to_contain_text("2 customers: Firm <i>B</i>, Firm C.")
    expect(page.locator("#lead")).to_contain_text("Against the baseline, run 1")
    assert planproof.scenarios()["name"].tolist() == ["Promise 2 × DISC to Firm D for 1 Feb 2027"]


def test_a_sales_line_is_expedited_from_its_row_and_another_moved_on_top(page, web, tmp_path):
    open_run(page, web, tmp_path, SOLD, "deliveries")
    page.select_option("#deliveries [name=status]", "")
    page.fill("#deliveries input", "p2")
    expect(page.locator("#deliveries tbody td")).to_contain_text(["SO-3/10", "Firm C", "P2", "CRANK"])
    expect(page.locator("#deliveries tbody tr")).to_have_count(1)
    press(page, "Expedite SO-3/10")
    press(page, "Run it")
    expect(page.locator("#story h2")).to_have_text(
        "SO-3/10 now leaves on its due day, 2 Feb 2027, instead of 3 Feb 2027."
    )
    expect(page.locator("#story td")).to_contain_text(
        ["SO-2/10", "Firm <i>B</i>", "on time", "16 hours late"]
    )

    press(page, "SO-2/10")
    expect(page.locator("#chain h2")).to_contain_text("Sales order SO-2/10")
    press(page, "Move SO-2/10")
    expect(page.get_by_label("Due on")).to_have_value("2027-02-02")
    page.get_by_label("Due on").fill("2027-02-03")
    press(page, "Run it")
    expect(page.locator("#story")).to_contain_text("Against its new date it is on time.")
    expect(page.locator("#story")).to_contain_text("Against run 2.")
    assert planproof.runs()["missed"].tolist() == [0, 1, 1]


def test_the_schedule_opens_at_the_start_jumps_and_expedites_a_bar(page, web, tmp_path):
    page.add_init_script(_KEEP_LABELS)
    late = "\n7,SHAFT,4,2027-03-15,2027-03-15"
    open_run(page, web, tmp_path, LATHE_SHOP | {"orders": LATHE_SHOP["orders"] + late}, "gantt")
    page.wait_for_function("() => labels.has('From 1 Feb 2027') && labels.has('1 · SHAFT')")
    assert "7 · SHAFT" not in page.evaluate("() => [...labels]")
    page.get_by_label("Go to").fill("2027-03-15")
    page.wait_for_function("() => labels.has('From 15 Mar 2027') && labels.has('7 · SHAFT')")
    canvas = page.locator("#gantt .lanes canvas")
    canvas.click(position={"x": 230 + (canvas.bounding_box()["width"] - 230) / 4, "y": 12})
    press(page, "Expedite order 7")
    press(page, "Run it")
    expect(page.locator("#story h2")).to_have_text(
        "This changes nothing. Order 7 still finishes on 16 Mar 2027 at 16:00."
    )


def test_a_price_follows_the_fields_and_times_are_the_browsers(page, web, tmp_path):
    page.context.new_cdp_session(page).send("Emulation.setTimezoneOverride", {"timezoneId": "Asia/Tokyo"})
    open_run(page, web, tmp_path, SOLD)
    local = planproof.runs()["stored_at"][0] + timedelta(hours=9)
    expect(page.locator("#run option")).to_have_text(f"Run 1 · {local.day} {local:%b %H:%M} · baseline")
    price = page.locator("#measure output")
    press(page, "Add a shift at LATHE")
    page.get_by_label("End", exact=True).fill("18:00")
    expect(price).to_contain_text(f"Price: {3 * 2 * 120} EUR")
    page.get_by_label("Last day").fill("2027-02-01")
    expect(price).to_contain_text(f"Price: {2 * 120} EUR")
    page.get_by_label("Days", exact=True).fill("Sat")
    expect(price).to_contain_text("That would change nothing at LATHE")
    press(page, "Close")
    press(page, "Add a unit at LATHE")
    expect(price).to_contain_text(f"Price: {10_000 + 3 * 8 * 100:,} EUR")


def test_readers_and_the_report_get_no_buttons_but_long_tables(page, tmp_path):
    orders = ORDERS + "".join(f"\n{number},SHAFT,1,2027-02-01,2027-02-01" for number in range(22))
    planproof.run(write_export(tmp_path / "export", **LATHE_SHOP | {"orders": orders}))
    tokens = {"PLANPROOF_TOKEN": "for-writing", "PLANPROOF_READ_TOKEN": "for-reading"}
    page.set_extra_http_headers({"Authorization": "Bearer for-reading"})
    with listening(background("web", "--listen", "127.0.0.1:0", **tokens)) as web:
        for address in (f"{web.address}/runs/1", (tmp_path / "out/report.html").as_uri()):
            page.goto(f"{address}#orders")
            expect(page.locator("#orders tbody tr")).to_have_count(20)
            press(page, "21")
            expect(page.locator("#chain")).to_be_visible()
            expect(page.get_by_text(re.compile("^(Expedite|Move|Promise a date)"))).to_have_count(0)


def test_the_searchs_hints_name_the_forms_fields():
    assert (
        for_the_page("No further measure within --max-cost helps. Use more replications.")
        == "No further measure within “Cost at most” helps. Use more risk runs."
    )
