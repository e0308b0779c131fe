"""From an upload with unknown headers to a verdict, in a real browser."""

from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

import planproof
from tests.etl.exports import write_xlsx
from tests.plants import LATHE_SHOP, ORDERS, write_export

pytestmark = pytest.mark.usefixtures("console")

JOBS = [
    ["Kunde", "Nr", "Teil", "Feld 7", "Anzahl", "Beginn", "Termin"],
    ["<b>Firma</b>", "A-1", "PIN", 30, 10, datetime(2027, 2, 1), datetime(2027, 2, 1)],
    ["Firma", "A-2", "PIN", 6, 5, datetime(2027, 2, 1), datetime(2027, 2, 3)],
]
ROUTES = [["Teil", "AG", "Maschine", "Stückzeit"], ["PIN", 10, "Säge", 6], ["PIN", 20, "Fräse", 2]]


def upload(page, web, *files):
    page.goto(f"{web}/load")
    page.wait_for_selector("body[data-ready]")
    page.set_input_files("[type=file]", files)


def test_a_planner_corrects_the_guess_by_its_totals_and_later_loads_follow(page, web):
    write_xlsx("Plan.xlsx", Aufträge=JOBS, Zeiten=ROUTES)
    upload(page, web, "Plan.xlsx")
    expect(page.locator("#totals")).to_contain_text(
        "Orders2Operations4Hours of work2Start dates1 Feb 2027Due dates1 Feb 2027 to 3 Feb 2027"
    )
    expect(page.locator(".lists tbody td").first).to_have_text("<b>Firma</b>")
    expect(page.locator(".question")).to_contain_text("Is 'Stückzeit' in minutes for each item, or in hours")

    page.get_by_label("Feld 7 in Plan.xlsx, sheet Aufträge").select_option("quantity")
    expect(page.locator("#hours")).to_have_text("Säge3.6Fräse1.2")  # 36 items at 6 and 2 minutes.
    expect(page.get_by_label("Anzahl in Plan.xlsx, sheet Aufträge")).to_have_value("")
    page.get_by_label("Details of Stückzeit").select_option(label="in hours for each item")
    expect(page.locator("#hours")).to_have_text("Säge216Fräse72")
    expect(page.locator(".question")).to_have_count(0)
    page.get_by_role("button", name="Confirm, load and run").click()
    page.get_by_role("link", name="Skip, and see the verdict").click()
    expect(page.locator("h1")).to_contain_text("2 will be late")
    expect(page.locator("#assumptions")).not_to_contain_text("guessed_mapping")

    write_xlsx("Montag.xlsx", A=JOBS, B=ROUTES)
    assert sorted(planproof.run("Montag.xlsx").orders["quantity"]) == [6, 30]
    upload(page, web, "Montag.xlsx")
    expect(page.get_by_label("Feld 7 in Montag.xlsx, sheet A")).to_have_value("quantity")
    expect(page.locator("#hours")).to_have_text("Säge216Fräse72")


def test_a_planner_says_that_a_list_holds_bookings(page, web):
    work = [
        ["Job", "Machine", "Start", "End"],
        ["1", "LATHE", datetime(2025, 3, 3, 8), datetime(2025, 3, 4, 9)],
    ]
    write_xlsx("Floor.xlsx", Floor=work)
    upload(page, web, *write_export(Path("export"), **LATHE_SHOP).iterdir(), "Floor.xlsx")
    expect(page.locator(".question", has_text="Is it a schedule")).to_have_count(1)
    page.get_by_label("What Floor.xlsx").select_option(label="bookings of work done")
    expect(page.locator("#totals")).to_contain_text("Bookings1Booked3 Mar 2025 to 4 Mar 2025")
    expect(page.get_by_label("End in Floor.xlsx")).to_have_value("ended")


def test_all_faulty_rows_are_counted_and_offered_and_the_sound_ones_load(page, web):
    faulty = [f"X{number},SHAFT,some,2027-02-01," for number in range(300)]
    folder = write_export(
        Path("export"), **LATHE_SHOP | {"orders": "\n".join([LATHE_SHOP["orders"], *faulty])}
    )
    upload(page, web, *folder.iterdir())
    expect(page.locator(".faults h2")).to_have_text("300 rows cannot be loaded")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download them all").click()
    assert len(download.value.path().read_text("utf-8").splitlines()) == 301
    page.get_by_role("button", name="Load the sound rows and run").click()
    expect(page.locator("h1")).to_contain_text("Of 6 orders, 2 will be late")
    expect(page.locator("#assumptions")).to_contain_text("300 faulty rows")


def test_a_date_that_can_be_read_in_two_ways_stops_the_load_until_it_is_settled(page, web):
    folder = write_export(
        Path("export"), **LATHE_SHOP | {"orders": f"{ORDERS}\n1,SHAFT,1,01/02/2027,03/02/2027"}
    )
    upload(page, web, *folder.iterdir())
    expect(page.locator(".faults")).to_contain_text("can be read as more than one date")
    expect(page.get_by_role("button", name="Load and run")).to_be_disabled()
    page.get_by_text("How to read it", exact=True).click()
    page.get_by_label("Date order").select_option("dmy")
    expect(page.locator("#totals")).to_contain_text("Due dates3 Feb 2027")


def test_the_template_loads_with_only_the_sheets_that_are_filled_in(page, web):
    page.goto(f"{web}/load")
    with page.expect_download() as download:
        page.get_by_role("link", name="empty template workbook").click()
    download.value.save_as("plant.xlsx")
    book = openpyxl.load_workbook("plant.xlsx")
    book["orders"].append(["1", "PIN", 10, "1.2.2027", "2.2.2027"])
    book["operations"].append(["PIN", None, 10, "SAW", 15, None, 2])
    book.save("plant.xlsx")
    result = planproof.run("plant.xlsx", out="other")
    assert result.orders["finished"].tolist() == [datetime(2027, 2, 1, 0, 35)]
    assert "unread_file" not in result.summary["assumptions"]


def test_the_editors_read_dates_and_numbers_as_an_export_is_read(page, web):
    planproof.run(write_export(Path("export"), **LATHE_SHOP))
    page.goto(f"{web}/plan")
    page.wait_for_selector("body[data-ready]")
    plan = page.locator("#master_plan")
    plan.get_by_role("button", name="Add a row").click()
    for name, text in (("article_number", "SHAFT"), ("quantity", "7,5"), ("due_date", "4.3.2027")):
        plan.get_by_label(f"{name}, row 1").fill(text)
    page.locator("[name=save]").click()
    expect(plan.get_by_label("due_date, row 1")).to_have_value("2027-03-04")
    expect(plan.get_by_label("quantity, row 1")).to_have_value("7.5")


def test_the_totals_count_the_open_sales_lines_and_a_menu_corrects_them(page, web):
    sales = [
        ["Kundenauftrag", "Kunde", "Teil", "Menge", "Feld 5", "Liefertermin", "Preis"],
        ["K-1", "Firma", "PIN", 30, 10, datetime(2027, 2, 8), 4],
        ["K-2", "Firma", "PIN", 6, 6, datetime(2027, 2, 9), 4],
    ]
    write_xlsx("Plan.xlsx", Verkauf=sales, Zeiten=ROUTES)
    upload(page, web, "Plan.xlsx")
    expect(page.get_by_label("What Plan.xlsx, sheet Verkauf is read as")).to_have_value("sales")
    expect(page.locator("#totals")).to_contain_text("Sales lines2Sales value144")
    page.get_by_label("Feld 5 in Plan.xlsx, sheet Verkauf").select_option(label="quantity delivered")
    expect(page.locator("#totals")).to_contain_text("Sales lines1Sales value80")
    expect(page.locator("#totals")).to_contain_text("Due dates8 Feb 2027")
