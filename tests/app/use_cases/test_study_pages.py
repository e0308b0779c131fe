import base64
import re
from xml.etree import ElementTree

import pytest

import planproof
from tests.client.shop.test_transport import BAY, FLOWS, LOOPS
from tests.plants import write_export


def loop_with(tmp_path, moves_per_hour):
    """Its one vehicle needs 270 s for a lap with a move."""
    tables = {"amhs_loops": f"{LOOPS}\nBAY,1,15,15,", "amhs_flows": f"{FLOWS}\nBAY,A,B,{moves_per_hour}"}
    return planproof.amhs(write_export(tmp_path / "bay", amhs_ports=BAY["amhs_ports"], **tables))


def test_the_loops_page_shows_utilisation_and_headroom(tmp_path):
    study = loop_with(tmp_path, 10)
    assert study.summary["headroom"] == pytest.approx(3600 / 270 / 10 - 1, abs=0.002)
    page = study.page.read_text()
    assert "<dt>Headroom</dt><dd>33% more flow</dd>" in page
    assert f"<dt>Utilisation</dt><dd>{study.summary['utilization']:.0%}</dd>" in page


def test_an_overloaded_loop_says_how_far_its_flows_must_fall(tmp_path):
    said = " ".join(loop_with(tmp_path, 20).sentences)
    assert "no headroom: it keeps up only if all flows fall by 33%, to 13.3 moves an hour." in said


def test_a_loop_carries_the_rides_of_a_plant_that_has_only_sales_orders(tmp_path):
    article = BAY["operations"].splitlines()[1].split(",")[0].strip()
    lines = [f"S{day},{article},1,2027-02-{day}" for day in (10, 11, 12)]
    plant = {name: rows for name, rows in BAY.items() if name != "orders"} | {
        "sales_orders": "\n".join(["sales_order,article_number,quantity,due_date", *lines]),
        "settings": "name,value\nplan_start,2027-02-01",
    }
    study = planproof.amhs(write_export(tmp_path / "sold", **plant), method="estimate")
    assert study.summary["requests_per_hour"] == pytest.approx(1 / 24, abs=1e-6)


def test_the_conveyors_drawing_names_every_segment(tmp_path):
    names = ["<b>$x$ 订单", "TWIN", "BACK", "LAST"]
    ends = ["IN,JOIN", "FORK,OUT2", "FORK,JOIN", "FORK,OUT"]
    rows = [
        f"C,{name},{pair},10,1,2" for name, pair in zip([*names, "MAIN"], [*ends, "JOIN,FORK"], strict=True)
    ]
    export = write_export(
        tmp_path / "belts",
        conveyor_nodes="conveyor,node,kind\nC,IN,source\nC,JOIN,merge\nC,FORK,diverge\nC,OUT,sink\nC,OUT2,sink",
        conveyor_segments="\n".join(
            ["conveyor,segment,from_node,to_node,length_m,speed_m_per_second,items_per_m", *rows]
        ),
        conveyor_rates="conveyor,node,from_second,items_per_second\nC,IN,0,0.5",
    )
    page = planproof.conveyor(export, seconds=60).page.read_text()
    drawing = ElementTree.fromstring(base64.b64decode(re.search(r'svg\+xml;base64,([^"]+)', page)[1]))
    assert {*names, "MAIN"} <= set(drawing.itertext())
