"""The shop-floor rules in explanations, replications, the search and the fab example."""

from pathlib import Path

import planproof
from planproof.examples.fab import fab
from tests.in_memory import searched
from tests.plants import OPERATIONS, ORDERS, orders_of, run, write_export

TWO_PRESSES = {
    "orders": f"{ORDERS}\n1,A,48,2027-02-01,2027-02-02\n2,B,48,2027-02-01,2027-02-03",
    "operations": f"{OPERATIONS},tool\nA,10,P1,0,60,T-7\nB,10,P2,0,60,T-7",
    "resources": "resource_number,resource_name,kind\nP1,,\nP2,,\nT-7,mould,tool",
}


def test_an_explanation_names_the_mould():
    planproof.run(write_export(Path("export"), **TWO_PRESSES))
    explanation = planproof.explain("2")
    assert explanation.sentence.endswith("is 1 day late: waited 2 days for mould (T-7).")
    assert explanation.lines[-1] == "    waited 2 days for mould (T-7)"


def test_an_explanation_says_what_an_order_blocked():
    tables = {
        "orders": f"{ORDERS}\n1,A,1,2027-02-01,\n2,A,1,2027-02-01,",
        "operations": f"{OPERATIONS}\nA,10,M1,0,60\nA,20,M2,0,240",
        "resources": "resource_number,queue_limit\nM1,\nM2,0",
    }
    planproof.run(write_export(Path("export"), **tables))
    assert planproof.explain("2").lines[-2:] == [
        "    waited 3 hours for a place, as M2 was full",
        "  blocked M1 from Mon 1 Feb 02:00 to Mon 1 Feb 05:00, as M2 was full",
    ]


def test_an_explanation_shows_each_pass_and_part_in_turn():
    operations = f"{OPERATIONS},split,rework_rate,rework_from\nA,10,M,0,5,2,,\nA,20,T,0,1,,0.5,10"
    tables = {"operations": operations, "resources": "resource_number,capacity\nM,2\nT,1"}
    planproof.run(write_export(Path("export"), orders=f"{ORDERS}\n1,A,2,2027-02-01,", **tables))
    assert [line.partition(":")[0].strip() for line in planproof.explain("1").lines[2:]] == [
        "operation 10, part 1, at M",
        "operation 10, part 2, at M",
        "operation 20 at T",
        "operation 10, pass 2, part 1, at M",
        "operation 10, pass 2, part 2, at M",
        "operation 20, pass 2, at T",
    ]


def test_rework_alone_is_enough_for_replications():
    tables = {"orders": f"{ORDERS}\n1,A,1,2027-02-01,2027-02-01 01:30"}
    export = write_export(Path("export"), **tables, operations=f"{OPERATIONS},rework_rate\nA,10,M,0,60,0.4")
    result = planproof.run(export, replications=100)
    assert result.summary["late"] == 0
    assert 0.4 < result.orders["on_time_probability"].item() < 0.8  # 0.6, give or take four standard errors.


def test_the_search_buys_a_second_mould():
    plant = TWO_PRESSES | {"orders": orders_of(("A", 48, 0, 2881), ("B", 48, 0, 2881))}
    found = searched(plant, {"outsourcing_factor": 1_000})
    assert found.front["missed"].tolist() == [1, 0]
    assert found.sentences[1] == "One more unit at mould (T-7), 1 Feb."


def test_the_fab_has_minimum_batches_samples_rework_and_maintenance():
    rows = {
        name: frame.astype(object).where(frame.notna(), None).to_dict("records")
        for name, frame in fab(1).items()
    }
    result = run(**rows | {"orders": rows["orders"][:60]})
    steps = result.operations
    assert result.summary["unfinished"] == 0
    assert {"batch", "maintenance"} <= set(result.hold_ups["kind"])
    assert steps["pass_number"].max() == 2
    inspected, etched = (steps["resource_number"].str.startswith(bay).sum() for bay in ("MET", "ETCH"))
    assert 0.5 < inspected / etched < 0.7  # Every second lot in each of some ten layers, and all at the end.
