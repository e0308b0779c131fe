"""Loops and conveyors as resources of a plant."""

import pytest

from planproof import InputError
from planproof_client.shop import simulate
from tests.client.conveyor.networks import RATES, SEGMENTS, conveyor_tables
from tests.plants import DAY_SHIFT, OPERATIONS, ORDERS, at, causes, finishes, order, plan, run

LOOPS = "loop,vehicles,load_seconds,unload_seconds,mode"
PORTS = "loop,position,machine,drop_travel_seconds,pick_travel_seconds"
FLOWS = "loop,from_machine,to_machine,moves_per_hour"
ONE_ORDER = f"{ORDERS}\n1,X,1,2027-02-01,"

# Its one vehicle reaches A's pick-up after 2 minutes, and then every 4.
BAY = {
    "orders": ONE_ORDER,
    "operations": f"{OPERATIONS}\nX,10,A,0,5\nX,30,B,0,5",
    "amhs_loops": f"{LOOPS}\nBAY,1,60,60,",
    "amhs_ports": f"{PORTS}\nBAY,1,A,60,60\nBAY,2,B,60,60",
}
TWO_BAYS = BAY | {
    "amhs_loops": f"{LOOPS}\nBAY,1,60,60,\nAISLE,1,60,60,\nFAR,1,60,60,",
    "amhs_ports": f"{PORTS}\nBAY,1,A,60,60\nBAY,2,S1,60,60\nAISLE,1,S1,9,9\nAISLE,2,S2,9,9\n"
    "FAR,1,S2,9,9\nFAR,2,B,9,9",
}


def many(count, due=""):
    return ORDERS + "".join(f"\n{number},X,1,2027-02-01,{due}" for number in range(count))


def test_a_ride_is_inserted_where_both_machines_have_ports():
    result = run(**BAY)
    # It waits until minute 6, and then takes a minute each to load, travel and unload.
    assert causes(result, "1") == {"processing": 10, "transport": 4}
    assert result.moves[["picked_up", "delivered", "delay_minutes"]].to_numpy().tolist() == [
        [at(6), at(9), 1]
    ]
    loop = result.resources.set_index("resource_number").loc["BAY"]
    assert loop[["operations", "busy_minutes", "queue_minutes"]].tolist() == [1, 3, 1]
    assert len(run(**BAY | {"operations": f"{OPERATIONS}\nX,10,A,0,5\nX,20,A,0,1\nX,30,OFF,0,5"}).moves) == 0


def test_a_route_may_name_the_loop_and_an_order_may_stand_there():
    named = BAY | {"operations": f"{BAY['operations']}\nX,20,BAY,,"}
    assert run(**named).operations[["resource_number", "finished"]].to_numpy().tolist() == [
        ["A", at(5)],
        ["BAY", at(9)],
        ["B", at(14)],
    ]
    assert finishes(run(**named | {"orders": f"{ORDERS},current_operation\n1,X,1,2027-02-01,,20"})) == {
        "1": 2 + 3 + 5
    }


def test_bays_connect_through_their_stockers():
    moves = run(**TWO_BAYS).moves
    assert moves[["resource_number", "to_machine"]].to_numpy().tolist() == [
        ["BAY", "S1"],
        ["AISLE", "S2"],
        ["FAR", "B"],
    ]
    assert moves["requested"].tolist()[1:] == moves["delivered"].tolist()[:-1]


def test_an_order_is_fetched_from_the_alternative_that_did_the_work():
    ports = f"{BAY['amhs_ports']}\nBAY,3,A2,60,60"
    result = run(
        **BAY | {"orders": many(2), "amhs_ports": ports, "alternatives": f"{OPERATIONS}\nX,10,A2,0,5"}
    )
    assert result.moves["from_machine"].tolist() == ["A", "A2"]


def test_components_are_taken_after_the_ride():
    result = run(
        **BAY,
        structures="parent_article,component_article,quantity,operation_number\nX,MASK,1,30",
        receipts="article_number,quantity,date\nMASK,1,2027-02-01 00:20",
    )
    assert causes(result, "1") == {"processing": 10, "transport": 4, "material": 11}


@pytest.mark.parametrize("mode", ["detailed", "estimate"])
def test_a_loop_can_be_the_bottleneck(mode):
    quick = {
        "operations": f"{OPERATIONS}\nX,10,A,0,1\nX,30,B,0,1",
        "amhs_loops": f"{LOOPS}\nBAY,1,60,60,{mode}",
    }
    result = run(**BAY | quick | {"orders": many(40, "2027-02-01 02:00")})
    # Each lot costs a lap of 4 minutes and 2 of handling.
    assert max(finishes(result).values()) == pytest.approx(40 * 6, abs=5)
    assert result.summary["bottlenecks"][0] == "BAY"
    assert order(result, "9")["waited_most_at"] == "BAY"


def test_an_idle_loop_costs_no_events(monkeypatch):
    import simpy

    steps, step = [], simpy.Environment.step
    monkeypatch.setattr(simpy.Environment, "step", lambda env: steps.append(step(env)))
    simulate(plan(**BAY | {"orders": f"{ONE_ORDER}\n2,X,1,2037-02-01,"}).plant)
    assert len(steps) < 30


def test_a_loop_with_a_calendar_stands_off_shift():
    result = run(**BAY, resources="resource_number,kind,calendar\nBAY,amhs,DAY\nA,,\nB,,", shifts=DAY_SHIFT)
    assert finishes(result) == {"1": 8 * 60 + 2 + 3 + 5}


@pytest.mark.parametrize("mode", ["detailed", "estimate"])
def test_background_traffic_delays_orders_and_too_much_of_it_strands_them(mode):
    plant = BAY | {
        "orders": ORDERS + "".join(f"\n{day},X,1,2027-02-{day:02}," for day in range(1, 21)),
        "amhs_loops": f"{LOOPS}\nBAY,1,60,60,{mode}",
        "amhs_ports": f"{PORTS}\nBAY,0,UP,60,60\nBAY,1,A,60,60\nBAY,2,B,60,60",
    }
    alone, shared, swamped = (run(**plant, amhs_flows=f"{FLOWS}\nBAY,UP,B,{moves}") for moves in (0, 5, 900))
    assert shared.moves["delay_minutes"].mean() > 2 * alone.moves["delay_minutes"].mean()
    assert order(swamped, "20")["reason"].endswith("on BAY: its flows alone are more than it can carry")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"amhs_loops": f"{LOOPS}\nBAY,0,60,60,"}, r"must be at least 1 \(loop BAY\)"),
        ({"amhs_loops": f"{LOOPS}\nBAY,6,60,60,"}, "would fill the 6 slots of loop BAY"),
        ({"amhs_flows": f"{FLOWS}\nBAY,A,Z,1"}, "'Z' has no port on loop BAY"),
        ({"amhs_ports": f"{PORTS}\nBAY,1,A,60,60"}, "'BAY' has fewer than two machines"),
        ({"amhs_ports": f"{PORTS}\nBAY,1,A,0,0\nBAY,2,B,0,0"}, "has a lap of under a second"),
        ({"amhs_ports": f"{BAY['amhs_ports']}\nBAY,3,A,1,1"}, "'A' has two ports on loop BAY"),
        ({"resources": "resource_number\nBAY\nA\nB"}, "'BAY' is not of the kind amhs"),
        ({"operations": f"{OPERATIONS}\nX,10,A,0,5\nX,20,BAY,,"}, "has nowhere to carry the order to"),
        (
            {"operations": f"{OPERATIONS},valid_to\nX,10,A,0,5,\nX,20,BAY,,,\nX,30,B,0,1,2027-03-01"},
            "has nowhere to carry the order to",
        ),
        (
            {"operations": f"{OPERATIONS}\nX,10,A,0,5\nX,20,BAY,,\nX,30,OFF,0,1"},
            "BAY cannot carry an order from A to OFF",
        ),
        (
            TWO_BAYS | {"amhs_ports": TWO_BAYS["amhs_ports"].replace("FAR,1,S2", "FAR,1,S3")},
            "no loop or chain of loops leads from A to B",
        ),
    ],
)
def test_a_bad_layout_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        plan(**BAY | change)


def sorter(left_limit="", **more):
    """A minute to the diverge at an item a second, and a minute more to each exit."""
    return conveyor_tables(
        nodes=f"node,kind,max_items_per_second,machine\nIN,source,1,PICK\nD,diverge,,\nL,sink,{left_limit},LEFT\nR,sink,,RIGHT",
        segments=f"{SEGMENTS}\nS,IN,D,60,1,1,yes,\nSL,D,L,60,1,1,yes,\nSR,D,R,60,1,1,yes,",
        **more,
    ) | {
        "orders": f"{ORDERS}\n1,XL,120,2027-02-01,\n2,XR,60,2027-02-01,2027-02-01 00:06",
        "operations": f"{OPERATIONS}\nXL,10,PICK,0,0\nXL,20,LEFT,0,0\nXR,10,PICK,1,0\nXR,20,RIGHT,0,0",
    }


def test_orders_share_a_belt_in_turn_and_reach_their_own_exits():
    # Order 2 is picked first, and both are ready after a minute. The last of its items enters at minute 2.
    result = run(**sorter())
    assert finishes(result) == pytest.approx({"2": 1 + 1 + 2, "1": 1 + 3 + 2})
    assert result.moves["delay_minutes"].tolist() == pytest.approx([1, 0], abs=1e-4)


def test_an_order_that_fills_its_lane_blocks_the_one_behind():
    plant = sorter(0.25) | {
        "orders": f"{ORDERS}\n1,XL,120,2027-02-01,\n2,XR,60,2027-02-01 00:01,2027-02-01 00:06"
    }
    result = run(**plant)
    # The lane holds 60, so order 1 clears the diverge when 60 have left: at minute 2 + 4.
    assert finishes(result) == pytest.approx({"1": 2 + 8, "2": 6 + 1 + 1})
    assert result.summary["bottlenecks"] == ["C"]


def test_background_flow_splits_by_weight_while_an_order_keeps_its_way():
    result = run(**sorter(rates=f"{RATES}\nIN,0,0.5") | {"orders": f"{ORDERS}\n1,XL,120,2027-06-01,"})
    assert causes(result, "1") == pytest.approx({"transport": 4})


def test_a_shut_exit_strands_an_order_although_the_background_never_ends():
    arrivals = "node,kind,items_per_second,on_seconds,off_seconds\nIN,on_off,0.1,600,600"
    result = run(**sorter(0, arrivals=arrivals))
    assert order(result, "1")["reason"] == "never gets from PICK to LEFT on C: the way to its exit stays shut"


def test_a_machine_beside_the_line_takes_off_only_its_own_orders():
    result = run(
        orders=f"{ORDERS}\n1,X,60,2027-02-01,\n2,Y,60,2027-02-01 01:00,",
        operations=f"{OPERATIONS}\nX,1,PICK,0,0\nX,2,WEIGH,5,0\nX,3,PACK,0,0\nY,1,PICK,0,0\nY,3,PACK,0,0",
        **conveyor_tables(
            nodes="node,kind,machine\nIN,source,PICK\nW,transfer,WEIGH\nOUT,sink,PACK",
            segments=f"{SEGMENTS}\nS,IN,W,60,1,1,yes,\nT,W,OUT,60,1,1,yes,",
        ),
    )
    assert finishes(result) == pytest.approx({"1": 2 + 5 + 2, "2": 60 + 3})


def test_an_exit_that_no_segments_reach_is_refused():
    nodes = "node,kind,machine\nIN,source,PICK\nL,sink,LEFT\nIN2,source,\nR,sink,RIGHT"
    segments = f"{SEGMENTS}\nS,IN,L,60,1,1,yes,\nT,IN2,R,60,1,1,yes,"
    with pytest.raises(InputError, match="no segments of C lead from PICK to RIGHT"):
        plan(**sorter() | conveyor_tables(nodes=nodes, segments=segments))


def test_an_order_goes_from_a_loop_onto_a_conveyor():
    ports = f"{PORTS}\nBAY,1,A,60,60\nBAY,2,PICK,60,60"
    result = run(
        **sorter() | BAY | {"amhs_ports": ports, "operations": f"{OPERATIONS}\nX,10,A,0,5\nX,30,RIGHT,0,5"}
    )
    assert result.moves["resource_number"].tolist() == ["BAY", "C"]
    assert causes(result, "1") == pytest.approx({"processing": 10, "transport": 4 + 2 + 1 / 60})
