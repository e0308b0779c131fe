"""The page's editor and set-up, on a plant whose only demand is sales orders."""

from playwright.sync_api import expect

import planproof
from tests.plants import LATHE_SHOP, write_export

SALES = "sales_order,article_number,quantity,due_date\nSO-1,SHAFT,1,2027-02-02\nSO-2,SHAFT,1,2027-02-03"


def test_the_set_up_asks_its_questions_and_the_editor_says_that_sales_consume_the_plan(page, web, tmp_path):
    plant = {name: rows for name, rows in LATHE_SHOP.items() if name != "orders"}
    planproof.load(write_export(tmp_path / "export", **plant, sales_orders=SALES))
    page.goto(f"{web}/setup")
    expect(page.locator("h1")).to_have_text("What your ERP system did not say")
    page.goto(f"{web}/plan")
    page.wait_for_selector("body[data-ready]")
    expect(page.locator("#master_plan")).to_contain_text("Sales orders (2 lines) consume the rows")
