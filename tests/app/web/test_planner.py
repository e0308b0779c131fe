"""A planner's way through the page, in a real browser."""

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

import planproof
from tests.plants import LATHE_SHOP, OPERATIONS, ORDERS, write_export

pytestmark = pytest.mark.usefixtures("console")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).locator("visible=true").first.click()


@pytest.mark.unmigrated
def test_upload_run_find_the_bottleneck_add_a_shift_and_compare(page, web, console, tmp_path):
    requested = []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(web)
    page.wait_for_selector("body[data-ready]")
    expect(page.locator("h1")).to_have_text("Start with your ERP export")
    bad = write_export(
        tmp_path / "bad", **LATHE_SHOP | {"orders": LATHE_SHOP["orders"].replace("3,SHAFT,1", "3,SHAFT,one")}
    )
    page.set_input_files("[type=file]", list(bad.iterdir()))
    expect(page.locator(".faults tbody td")).to_contain_text(
        ["orders.csv", "4", "quantity", "one", "is not a number"]
    )

    page.set_input_files("[type=file]", list(write_export(tmp_path / "good", **LATHE_SHOP).iterdir()))
    press(page, "Load and run")
    expect(page.locator("h1")).to_have_text("Of 6 orders, 2 will be late.")
    expect(page.locator("#trouble tbody td").first).to_have_text("LATHE")
    press(page, "Add a shift at LATHE")
    expect(page.get_by_label("Start")).to_have_value("16:00")
    page.get_by_label("End").fill("20:00")
    page.keyboard.press("Enter")
    expect(page.locator("#lead")).to_contain_text("Missed dates go down from 2 to 0: 2 recovered.")
    # Four hours on each of three days, at 1.2 times the rate of 100.
    expect(page.locator("#verdict")).to_contain_text("Cost of the scenario1,440")

    with page.expect_download(timeout=90_000) as download:
        press(page, "Download workbook")
    assert (
        len(
            CalamineWorkbook.from_filelike(download.value.path().open("rb"))
            .get_sheet_by_name("orders")
            .to_python()
        )
        == 7
    )
    for view, section in {
        "Orders": "orders",
        "Resources": "capacity",
        "Schedule": "gantt",
        "Layout": "layout",
    }.items():
        page.get_by_role("link", name=view, exact=True).click()
        expect(page.locator(f"#{section} canvas").last).to_be_visible()
        expect(page.locator("#verdict")).to_be_hidden()
    assert [url for url in requested if not url.startswith((web, "blob:", "data:"))] == []


def test_the_layout_shows_the_queue_at_the_sliders_moment(page, web, tmp_path):
    planproof.run(write_export(tmp_path / "export", **LATHE_SHOP))
    page.goto(f"{web}/runs/1#layout")
    page.wait_for_selector("body[data-ready]")
    for hour, words in (
        (9, "1 of 1 busy, 5 waiting"),
        (20, "Off shift, 4 waiting"),
        (61, "1 of 1 busy, 0 waiting"),
    ):
        page.get_by_label("Moment").fill(str(3600 * hour))
        page.mouse.move(0, 0)
        page.locator("#layout canvas").hover()
        expect(page.locator("#tip")).to_contain_text(words)


def test_edits_are_checked_by_cell_and_never_overwrite_a_later_change(page, web, console, tmp_path):
    planproof.run(write_export(tmp_path / "export", **LATHE_SHOP))
    page.goto(f"{web}/plan")
    page.wait_for_selector("body[data-ready]")
    page.locator("#shifts").get_by_label("end, row 1").fill("20:00")
    page.locator("#master_plan").get_by_role("button", name="Add a row").click()
    for name, text in (("article_number", "SHAFTS"), ("quantity", "7"), ("due_date", "2027-02-26")):
        page.get_by_label(f"{name}, row 1").fill(text)
    press(page, "Save")
    expect(page.locator("#task tbody td")).to_contain_text(
        ["master_plan", "1", "article_number", "SHAFTS", "'SHAFT'"]
    )
    assert planproof.query("SELECT * FROM shifts")["end"].tolist() == ["16:00"]
    page.locator("[aria-invalid]").fill("SHAFT")
    press(page, "Save and run")
    expect(page.locator("h1")).to_have_text(
        "Provisionally, its one delivery is on time and all 6 open orders are on time."
    )

    page.goto(f"{web}/plan")
    page.locator("#shifts").get_by_label("end, row 1").fill("21:00")
    planproof.load(tmp_path / "export")
    press(page, "Save")
    expect(page.locator("#task")).to_contain_text("has changed since this page was opened")
    assert all("400" in console.pop() for _ in range(2))


def test_a_new_resource_asks_for_its_shift_and_place(page, web, tmp_path):
    name = "<img src=x onerror=alert(1)></script>"
    planproof.run(write_export(tmp_path / "export", **LATHE_SHOP))
    longer = {
        "operations": f"{LATHE_SHOP['operations']}\nSHAFT,20,{name},0,500",
        "resources": f"{LATHE_SHOP['resources']}\n{name},,",
    }
    planproof.run(write_export(tmp_path / "export", **LATHE_SHOP | longer))
    page.goto(web)
    expect(page.locator(".notice")).to_contain_text(f"New resources ask for their shift and place: {name}")
    expect(page.locator("#trouble tbody")).to_contain_text(name)
    page.get_by_role("link", name="Give them theirs").click()
    for key, text in (("calendar", "DAY"), ("x", "3"), ("y", "4.5")):
        page.locator("#resources").get_by_label(f"{key}, row 1").fill(text)
    press(page, "Save")
    expect(page.locator(".saving")).to_contain_text("Saved.")
    rows = planproof.query(
        "SELECT calendar, x, y, resource_cost FROM resources ORDER BY resource_number"
    ).fillna(0)
    assert (rows.to_numpy().tolist(), page.locator("img").count()) == (
        [["DAY", 3, 4.5, 0], ["DAY", 0, 0, 100]],
        0,
    )


def test_a_proposal_of_the_search_can_be_adopted(page, web, tmp_path):
    planproof.load(write_export(tmp_path / "export", **LATHE_SHOP))
    page.set_viewport_size({"width": 1280, "height": 400})
    page.goto(f"{web}/scenarios#search")
    page.wait_for_selector("body[data-ready]")
    page.get_by_text("What it may do").click()
    page.get_by_label("Overtime", exact=True).uncheck()
    press(page, "Search")
    expect(page.locator("#proposals h1")).to_contain_text("Missed dates can go from 2 to 0")
    page.wait_for_selector("body[data-ready]")
    assert page.evaluate("scrollY") == 0
    expect(page.locator("#steps")).to_contain_text("at LATHE")
    expect(page.locator("#steps")).not_to_contain_text("Overtime")
    with page.expect_download() as download:
        page.get_by_text("Download the list as a workbook").click()
    to_do = CalamineWorkbook.from_filelike(download.value.path().open("rb")).get_sheet_by_index(0).to_python()
    assert to_do[1][0].startswith("1. ")
    page.wait_for_selector("body[data-ready]")
    press(page, "Adopt and run")
    expect(page.locator("#lead")).to_contain_text("Against the baseline, run 1")
    expect(page.locator("h1")).to_have_text("Provisionally, all 6 orders are on time.")
    assert len(planproof.scenarios()) == 1


def test_a_run_can_be_cancelled_and_the_page_answers_meanwhile(page, web, tmp_path):
    orders = "\n".join([ORDERS, *(f"{number},X,1,2027-02-01," for number in range(20_000))])
    plant = {
        "orders": orders,
        "operations": f"{OPERATIONS}\nX,10,M,0,1",
        "resources": "resource_number,time_cv\nM,1",
    }
    planproof.load(write_export(tmp_path / "export", **plant))
    assert page.request.post(f"{web}/api/run", data={"replications": 10_000}, headers={"X-PlanProof": "1"}).ok
    page.goto(f"{web}/scenarios")
    expect(page.locator("#task")).to_contain_text("weighing the risk")
    press(page, "Cancel")
    expect(page.locator("#task")).to_contain_text("cancelled")
    assert planproof.runs().empty
