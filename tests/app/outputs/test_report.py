import random
from dataclasses import replace
from pathlib import Path

import pytest
from playwright.sync_api import expect

import planproof
from planproof.outputs.report.page import Lead, write_report
from planproof.outputs.report.templates import Templates
from planproof_client.analysis.comparison import Outcome, compare_runs
from planproof_client.analysis.totals import in_words
from planproof_client.plant.clock import MINUTE
from planproof_schema.tables.results import BOTTLENECKS, RESOURCE_RESULTS
from planproof_schema.wording import money
from tests.in_memory import simulated
from tests.plants import LATHE_SHOP, OPERATIONS, ORDERS, SMALL_SHOP, at, plan, write_export

MASTER_PLAN = {
    "settings": "name,value\nplan_start,2027-02-01",
    "master_plan": "article_number,quantity,due_date\nCART,10,2027-02-02\nCART,1,2027-02-19",
    "structures": "parent_article,component_article,quantity\nCART,WHEEL,4",
    "operations": f"{OPERATIONS}\nCART,10,FIT,0,30\nWHEEL,10,CAST,0,120",
    "resources": "resource_number,time_cv\nFIT,0.1\nCAST,0.1",
}


@pytest.fixture
def show(page, tmp_path):
    def open_report(replications=0, **tables):
        planproof.run(write_export(tmp_path / "export", **tables), replications=replications)
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto(Path("out/report.html").resolve().as_uri())
        page.wait_for_selector("body[data-ready]")
        assert [url for url in requests if not url.startswith(("blob:", "data:"))] == [page.url]

    return open_report


def test_the_verdict_comes_first_and_late_orders_can_be_filtered(show, page):
    show(**SMALL_SHOP)
    expect(page.locator("main > section").first).to_contain_text("Of 2 orders, 1 will be late.")
    rows = page.locator("#orders .rows tbody tr")
    expect(rows).to_contain_text(["waited 40 min at Bench drill"])
    page.select_option("#orders [name=status]", "")
    expect(rows).to_have_count(2)
    page.fill("#orders input", "no such thing")
    expect(rows).to_have_count(0)


def test_an_order_can_be_followed_in_the_schedule(show, page):
    show(**SMALL_SHOP)
    page.locator("#orders").get_by_role("button", name="A", exact=True).click()
    expect(page.locator("#chain .sentence")).to_contain_text("waited 40 min at Bench drill (DRILL).")
    page.locator("#chain").get_by_role("button", name="A", exact=True).click()
    expect(page.locator("#gantt [name=clear]")).to_contain_text("Order A")
    # The drill is the second row, and works on A for the last two thirds of the time.
    page.locator("#gantt .lanes canvas").hover(position={"x": 1000, "y": 36})
    expect(page.locator("#tip")).to_contain_text("Order A, operation 20")


def test_a_master_plan_shows_deliveries_shortages_and_both_views_of_the_load(show, page):
    show(replications=3, **MASTER_PLAN)
    expect(page.locator("h1")).to_have_text("Of 2 deliveries, 1 will be late.")
    # 80 hours of casting and 5 of fitting end 37 hours after Tuesday.
    expect(page.locator("#deliveries tbody td")).to_contain_text(["CART", "1.5 days", "0%", "lacked WHEEL"])
    page.locator("#deliveries").get_by_role("button", name="D-000001").click()
    expect(page.locator("#chain .head")).to_contain_text(["CART", "WHEEL"])
    page.keyboard.press("Escape")
    page.locator("#stock").get_by_role("button", name="WHEEL").click()
    expect(page.locator("#stock h3")).to_have_text("Stock of WHEEL")
    expect(page.locator("#capacity canvas")).to_have_count(2)


def test_users_text_is_never_markup(show, page):
    text = "</script><img src=x onerror=document.title=1>"
    show(
        orders=f"{ORDERS}\n{text},{text},1,2027-02-01,2027-02-01 00:01",
        operations=f"{OPERATIONS}\n{text},10,{text},0,5",
    )
    expect(page.locator("#orders tbody td").first).to_have_text(text)
    expect(page.locator("img")).to_have_count(0)


@pytest.mark.parametrize(
    "tables",
    [
        {"orders": f"{ORDERS}\n1,X,1,2027-02-01,"},
        {
            "master_plan": "article_number,quantity,due_date\nX,1,2027-02-01",
            "stock": "article_number,quantity\nX,5",
        },
    ],
    ids=["no route", "no order"],
)
def test_a_plant_in_which_nothing_happens_has_a_report_too(show, page, tables):
    show(**tables)
    expect(page.locator("h1")).to_contain_text("No verdict can be given.")


def test_blocking_and_maintenance_are_shown(show, page):
    show(
        orders=ORDERS + "".join(f"\n{number},A,1,2027-02-01,2027-02-01 06:00" for number in (1, 2)),
        operations=f"{OPERATIONS}\nA,10,SAW,0,60\nA,20,DRILL,0,240",
        resources="resource_number,queue_limit\nSAW,\nDRILL,0",
        maintenance="resource_number,every,counted_in,duration_hours\nSAW,2,items,4",
    )
    # Of nine hours, the saw is blocked from the second to the fifth, and is serviced for the rest.
    expect(page.locator("#resources tbody tr", has_text="SAW")).to_contain_text("44%33%")
    page.locator("#orders").get_by_role("button", name="2", exact=True).click()
    expect(page.locator("#chain .why").last).to_contain_text("for a place, as DRILL was full")
    page.locator("#chain").get_by_role("button", name="2", exact=True).click()
    canvas = page.locator("#gantt .lanes canvas")
    for share, words in ((0.4, "Blocked by order 2, as DRILL is full"), (0.8, "Maintenance")):
        canvas.hover(position={"x": 230 + share * (canvas.bounding_box()["width"] - 230), "y": 12})
        expect(page.locator("#tip")).to_contain_text(words)


def cells_of(page, section, title):
    """Of the column with this title."""
    place = page.locator(f"{section} th").all_inner_texts().index(title) + 1
    return page.locator(f"{section} tbody td:nth-child({place})")


def test_a_resources_row_agrees_with_the_reasons_and_has_the_currency(show, page):
    show(**LATHE_SHOP, settings="name,value\ncurrency,<i>kr")
    expect(page.locator("#verdict")).to_contain_text("waited 2.2 days at LATHE")
    expect(cells_of(page, "#resources", "Longest wait")).to_have_text("2.2 days")
    expect(cells_of(page, "#resources", "Cost")).to_have_text("2,400 <i>kr")
    expect(page.locator("#verdict .figures")).to_contain_text("2,400 <i>kr")


def test_many_busy_resources_share_the_time_and_all_rows_can_be_seen(show, page):
    """Thirty machines work for an hour each, and each begins when the one before is half done."""
    starts = [at(30 * each) for each in range(30)]
    show(
        orders="\n".join([ORDERS, *(f"{each},A{each},1,{start}," for each, start in enumerate(starts))]),
        operations="\n".join([OPERATIONS, *(f"A{each},10,M{each},0,60" for each in range(30))]),
    )
    rows = page.locator("#resources tbody tr")
    expect(rows).to_have_count(25)
    page.locator("#resources").get_by_label("Rows on a page").select_option(label="All rows")
    expect(rows).to_have_count(30)
    page.locator("#shifting").get_by_role("button", name="Show all").click()
    shares = [int(each.removesuffix("%")) for each in page.locator("#shifting td[title]").all_inner_texts()]
    assert 90 <= sum(shares) <= 100


def test_the_page_writes_durations_and_money_as_the_sentences_do(page):
    draw = random.Random(1)
    values = [
        *(each / 2 for each in range(2, 9000, 3)),
        *(round(draw.uniform(1, 1e6), 3) for _ in range(300)),
    ]
    page.add_script_tag(content=str(Templates().asset("format.js")))
    written = page.evaluate(
        "values => values.map((each) => [duration(each), money(each / 8, '$'), money(-each, 'kr')])", values
    )
    assert written == [[in_words(each * MINUTE), money(each / 8, "$"), money(-each, "kr")] for each in values]


def test_a_run_of_an_older_format_says_what_its_figures_measure(page, tmp_path):
    result = simulated(write_export(tmp_path / "export", **SMALL_SHOP))
    added = ["mean_wait_minutes", "longest_wait_minutes", "peak_utilization", "main_hold_up"]
    older = replace(
        result,
        summary={name: value for name, value in result.summary.items() if name != "currency"},
        resources=RESOURCE_RESULTS.complete(result.resources.drop(columns=added)),
        bottlenecks=BOTTLENECKS.complete(result.bottlenecks.drop(columns="share")),
    )
    write_report(older, plan(**SMALL_SHOP).plant, tmp_path / "report.html")
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    expect(cells_of(page, "#resources", "Longest queue, on shift").first).to_have_text("0.7 hours")
    # Of 190 minutes the saw has 10 alone and the drill 160, and they share 20.
    expect(page.locator("#shifting td[title]")).to_have_text(["89%", "10%"])


def test_changes_name_the_customer_and_none_is_cut_off(page, tmp_path):
    lines = [f"S{each},10,<b>Firm {each},X,1,2027-02-01" for each in range(30)]
    plant = {
        "settings": "name,value\nplan_start,2027-02-01",
        "sales_orders": "\n".join(["sales_order,line,customer,article_number,quantity,due_date", *lines]),
    }
    quick, slow = (plant | {"operations": f"{OPERATIONS}\nX,10,M,0,{minutes}"} for minutes in (1, 2000))
    runs = [simulated(write_export(tmp_path / "export", **each)) for each in (quick, slow)]
    changes = compare_runs(*(Outcome(each.summary, each.tables) for each in runs))
    write_report(runs[1], plan(**slow).plant, tmp_path / "report.html", Lead("Since last night", changes))
    page.goto((tmp_path / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")
    rows = page.locator("#changes tr:has(td):visible")
    expect(rows).to_have_count(25)
    page.get_by_text("Show the other 5").click()
    expect(rows).to_have_count(30)
    expect(rows.filter(has_text="S29/10")).to_contain_text("<b>Firm 29")
