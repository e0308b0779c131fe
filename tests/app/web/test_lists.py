"""From the verdict to the morning's work, in a real browser."""

import csv
import re
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

import planproof
from tests.plants import LATHE_SHOP, ORDERS, PUMP_SHOP, write_export

pytestmark = pytest.mark.usefixtures("console")


def visit(page, address):
    page.goto(address)
    page.wait_for_selector("body[data-ready]")


def printed(page):
    """The text of each sheet. The browser's own dialog cannot be driven, so this stops just before it."""
    page.evaluate("() => { window.print = () => (window.hasPrinted = true); }")
    page.locator("#lists").get_by_role("button", name="Print").click()
    assert page.evaluate("window.hasPrinted")
    page.emulate_media(media="print")
    expect(page.locator("main")).to_be_hidden()
    sheets = [" ".join(text.split()) for text in page.locator("#printout > table").all_inner_texts()]
    pages = len(re.findall(rb"/Type\s*/Page\b", page.pdf(prefer_css_page_size=True)))
    page.emulate_media(media="screen")
    return sheets, pages


def downloaded(page):
    with page.expect_download() as download:
        page.locator("#lists").get_by_role("button", name="Download").click()
    with download.value.path().open(encoding="utf-8-sig", newline="") as file:
        return download.value.suggested_filename, list(csv.DictReader(file))


def test_from_the_verdict_to_a_printed_dispatch_list_a_call_list_and_a_promise(page, web, tmp_path):
    planproof.run(write_export(tmp_path / "monday", **PUMP_SHOP))
    later = PUMP_SHOP | {"receipts": PUMP_SHOP["receipts"].replace("02-15", "02-17")}
    planproof.run(write_export(tmp_path / "tuesday", **later))
    visit(page, web)
    expect(page.locator("h1")).to_contain_text("2 will be late")
    expect(page.locator("#hand-out")).to_contain_text(
        "2 promises will be missed, to 1 customer, worth 900 EUR"
    )

    page.locator("#hand-out").get_by_role("link", name="Dispatch list").click()
    rows = page.locator("#lists tbody tr")
    expect(rows).to_have_count(3)
    (saw, mill), pages = printed(page)
    assert pages == 2
    assert saw.startswith("Dispatch list · SAW Saw PlanProof run 2. The plan starts on 1 Feb 2027.")
    assert "1 1 10 PUMP Pump 4 Mon 1 Feb 08:00 Tue 2 Feb 16:00 2 Feb 2027 there Alpha SO-1 2 2 10" in mill
    page.select_option("#lists [name=planner]", "East")
    expect(rows).to_have_count(1)
    (sheet,), _ = printed(page)
    assert sheet.startswith("Dispatch list · MILL Mill · East")
    page.select_option("#lists [name=planner]", "")

    page.select_option("#lists [name=customer]", "Beta")
    page.locator("#lists").get_by_role("link", name="Call list").click()
    expect(page.locator("#lists [name=customer]")).to_have_value("Beta")
    expect(rows).to_contain_text(["As before", "Later than before"])
    page.select_option("#lists [name=news]", "Any change")
    expect(rows.locator("td")).to_contain_text(["Beta", "3 Feb 2027", "17 Feb 202714 days late", "500 EUR"])
    name, (call,) = downloaded(page)
    assert name == "customers-2027-02-01-Beta-Any-change.csv"
    assert (call["Sales order"], call["Promised"], call["Days late"]) == ("SO-2", "2027-02-03", "14")
    rows.get_by_role("button").click()
    expect(page.locator("#chain .sentence")).to_contain_text("Seal (SEAL) until a receipt came")
    page.keyboard.press("Escape")

    page.locator("#lists").get_by_role("link", name="Purchases").click()
    expect(rows.locator("td")).to_contain_text(
        ["SEAL", "Expedite", "to 1 Feb 2027", "PO-7Gamma", "3, SO-2/10"]
    )
    page.locator("#lists").get_by_role("link", name="New dates").click()
    expect(rows).to_have_count(5)

    # The mill is free from Thursday, and a pump takes it four hours.
    page.get_by_role("link", name="Overview").click()
    page.locator("#verdict").get_by_role("link", name="Promise a date").click()
    page.wait_for_selector("#asking")
    page.wait_for_selector("body[data-ready]")
    for label, text in {"Article": "PUMP", "Quantity": "2", "Customer": "Delta"}.items():
        page.get_by_label(label).fill(text)
    page.get_by_role("button", name="Find a date").click()
    expect(page.locator("[data-way=last]")).to_contain_text("4 Feb 2027")
    page.locator("[data-way=last] button").click()
    expect(page.locator("#story h2")).to_contain_text("The promise holds")
    expect(page.locator("#hand-out")).to_contain_text("4 jobs")
    assert len(planproof.scenarios()) == 1


def test_the_report_hands_out_every_row_and_keeps_users_text_as_text(page, tmp_path):
    name = '=1+1, "<b>x</b>"'
    cell = name.replace('"', '""')
    orders = [f'{number},SHAFT,1,2027-02-01,2027-02-01,"{cell}"' for number in range(1, 43)]
    plant = LATHE_SHOP | {"orders": "\n".join([f"{ORDERS},customer", *orders])}
    planproof.run(write_export(tmp_path / "export", **plant))
    visit(page, Path("out/report.html").resolve().as_uri() + "#list-customers")
    expect(page.locator("#lists tbody tr")).to_have_count(25)
    expect(page.locator("#lists tbody td").first).to_have_text(name)
    page.locator("#lists").get_by_role("button", name="Expected").click()
    _, rows = downloaded(page)
    # The lathe does two a day, and the latest now come first.
    assert [row["Order"] for row in rows] == [str(number) for number in range(42, 2, -1)]
    assert rows[0]["Customer"] == f"'{name}"
    (sheet,), _ = printed(page)
    assert sheet.count(name) == 40


def test_new_dates_are_offered_for_import_only_with_the_keys_that_it_needs(page, web, console, tmp_path):
    orders = f"{ORDERS},erp_id\n1,SHAFT,1,2027-02-01,,__export__.mrp_production_1_ab"
    planproof.run(write_export(tmp_path / "without", **LATHE_SHOP))
    planproof.run(write_export(tmp_path / "with", **LATHE_SHOP | {"orders": orders}))
    visit(page, f"{web}/runs/2#list-dates")
    with page.expect_download() as download:
        page.get_by_role("link", name="Odoo").click()
    with zipfile.ZipFile(download.value.path()) as files:
        assert files.read("dates-odoo-1-orders.csv").decode().splitlines()[1:] == [
            "__export__.mrp_production_1_ab,2027-02-01 08:00:00,2027-02-01 12:00:00"
        ]
    for address, words in {
        "1/dates/odoo": "External ID",
        "2/dates/own.toml": "choose odoo or erpnext",
    }.items():
        page.goto(f"{web}/runs/{address}")
        expect(page.locator("main")).to_contain_text(words)
    console.clear()
