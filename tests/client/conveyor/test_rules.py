import pytest

from planproof import InputError
from planproof_client.conveyor.cells import simulate_cells
from planproof_client.conveyor.fluid import simulate_fluid
from tests.client.conveyor.networks import RATES, SEGMENTS, delivered, flow, network


def line(limit="", accumulating="yes", rates="IN,0,1", **more):
    """80 m at 2 m/s, which holds 160 items."""
    return {
        "nodes": f"node,kind,max_items_per_second\nIN,source,\nOUT,sink,{limit}",
        "segments": f"{SEGMENTS}\nS,IN,OUT,80,2,2,{accumulating},",
        "rates": f"{RATES}\n{rates}",
    } | more


def merge(policy, weights, rates, extra=",,"):
    """Two inputs of 20 m that hold 80 items, into a merge that passes one a second."""
    return {
        "nodes": "node,kind,max_items_per_second,policy,slice_seconds,priority_level,hysteresis\n"
        f"IA,source,,,,,\nIB,source,,,,,\nM,merge,1,{policy},{extra}\nOUT,sink,,,,,",
        "segments": f"{SEGMENTS}\nA,IA,M,20,1,4,yes,{weights[0]}\n"
        f"B,IB,M,20,1,4,yes,{weights[1]}\nZ,M,OUT,5,1,4,yes,",
        "rates": f"{RATES}\nIA,0,{rates[0]}\nIB,0,{rates[1]}",
    }


def left(performance):
    return [performance.segments[name].left for name in "AB"]


def test_free_flow_takes_the_travel_time_and_one_event():
    performance = flow(100, **line())
    belt = performance.segments["S"]
    assert (delivered(performance), belt.content, belt.accumulation_m, performance.events) == (60, 40, 0, 1)
    assert performance.mean_seconds_since(performance.arrived) == pytest.approx(40)
    # It fills for 40 s and then holds 40, and could have moved 4 items a second.
    assert (belt.mean_content, belt.utilization) == pytest.approx((32, 60 / 400))


def test_held_back_items_pack_from_the_exit_until_the_source_must_wait():
    # From second 40 it gains 0.25 items a second, each of which packs 1 / (2 − 0.5) m.
    performance = flow(160, **line(0.75))
    assert performance.segments["S"].accumulation_m == pytest.approx(20)
    assert performance.segments["S"].mean_accumulation_m == pytest.approx(20 / 2 * 120 / 160)
    assert performance.nodes["OUT"].utilization == pytest.approx(120 / 160)
    performance = flow(600, **line(0.75))
    assert (performance.segments["S"].content, performance.nodes["IN"].content) == pytest.approx((160, 20))
    # Item n arrives at second n and leaves at 40 + n / 0.75. By now 420 have left.
    assert performance.mean_seconds_since(performance.arrived) == pytest.approx(40 + 210 / 3)


def test_a_belt_that_does_not_accumulate_slows_as_a_whole():
    # Held to a quarter of an item a second, it creeps at 0.5 m/s, and what enters lies four times as close.
    performance = flow(140, **line(0.25, "no"))
    assert performance.segments["S"].content == pytest.approx(50 * 2 + 30 * 0.5)
    assert flow(100, **line(0, "no")).segments["S"].entered == pytest.approx(40)


def test_a_change_of_speed_moves_everything_on_the_belt():
    speeds = "segment,from_second,speed_m_per_second\nS,10,0\nS,50,1"
    # The head is 20 m on when the belt stops, and needs 60 s more once it restarts. It has 0.5 items a metre.
    assert delivered(flow(120, **line(speeds=speeds))) == pytest.approx(5)


@pytest.mark.parametrize(
    ("policy", "weights", "rates", "expected"),
    [
        ("share", (1, 4), (1, 1), [200, 800]),
        ("share", (1, 4), (1, 0.3), [700, 300]),
        ("priority", (2, 1), (0.9, 1), [900, 100]),
        ("priority", (1, 1), (1, 1), [500, 500]),
    ],
)
def test_a_merge_allots_its_flow_by_its_policy(policy, weights, rates, expected):
    assert left(flow(1020, **merge(policy, weights, rates))) == pytest.approx(expected)


def test_time_slices_alternate_and_skip_an_empty_input():
    assert left(flow(20 + 75, **merge("time_slice", (1, 1), (1, 1), "30,,"))) == pytest.approx([45, 30])
    assert left(flow(20 + 75, **merge("time_slice", (1, 1), (0, 1), "30,,"))) == pytest.approx([0, 75])


@pytest.mark.parametrize("method", [simulate_fluid, simulate_cells])
def test_an_input_past_its_level_gets_the_merge_until_it_has_fallen(method):
    made = network(**merge("priority", (1, 2), (0.2, 1), ",0.75,0.25"))
    # A would starve. It packs 0.2 / 3.8 m a second, so is 15 m long at second 305, then served down to 10 m.
    before, after = (method(made, seconds, 0).segments["A"] for seconds in (295, 340))
    assert before.left <= 1
    assert after.left == pytest.approx(5 * 3.8 / 0.8, abs=0.01 if method is simulate_fluid else 3)


def test_a_full_branch_holds_back_the_other_too():
    performance = flow(
        999,
        nodes="node,kind,max_items_per_second\nIN,source,\nD,diverge,\nOUT,sink,\nSHUT,sink,0",
        segments=f"{SEGMENTS}\nS,IN,D,5,1,2,yes,\nA,D,OUT,5,1,2,yes,3\nB,D,SHUT,5,1,2,yes,1",
        rates=f"{RATES}\nIN,0,1",
    )
    assert (delivered(performance), performance.gridlock) == (pytest.approx(30), [])


def test_a_buffer_fills_before_the_belt_behind_it():
    performance = flow(
        110,
        nodes="node,kind,max_items_per_second,capacity_items\nIN,source,,\nB,buffer,0.5,30\nOUT,sink,,",
        segments=f"{SEGMENTS}\nS,IN,B,10,1,9,yes,\nT,B,OUT,10,1,9,yes,",
        rates=f"{RATES}\nIN,0,1",
    )
    assert (performance.nodes["B"].content, performance.segments["S"].content) == pytest.approx((30, 10 + 20))
    assert performance.nodes["B"].mean_content == pytest.approx((60 * 15 + 40 * 30) / 110)


LOOP = {
    "nodes": "node,kind,policy\nIN,source,\nM,merge,priority\nD,diverge,\nOUT,sink,",
    "rates": f"{RATES}\nIN,0,1",
}


def test_a_loop_carries_the_sum_of_its_echoes():
    segments = (
        f"{SEGMENTS}\nS,IN,M,5,1,9,yes,\nMAIN,M,D,5,1,9,yes,\nBACK,D,M,5,1,9,yes,\nEXIT,D,OUT,5,1,9,yes,"
    )
    performance = flow(100_000, segments=segments, **LOOP)
    assert performance.segments["MAIN"].content == pytest.approx(5 * 2)
    assert performance.events < 200


@pytest.mark.parametrize("method", [simulate_fluid, simulate_cells])
def test_a_loop_that_lets_new_items_go_first_locks_and_is_reported(method):
    segments = (
        f"{SEGMENTS}\nS,IN,M,5,1,2,yes,9\nMAIN,M,D,5,1,1,yes,\nBACK,D,M,5,1,1,yes,\nEXIT,D,OUT,5,1,1,yes,"
    )
    assert method(network(segments=segments, **LOOP), 2000, 0).gridlock == ["BACK", "MAIN"]


@pytest.mark.parametrize(
    ("row", "arrived"), [("batch,25,100,,,", 25 * 4), ("on_off,,,0.5,60,140", 0.5 * (60 + 60 + 50))]
)
def test_arrivals_come_in_batches_or_on_and_off(row, arrived):
    arrivals = f"node,kind,batch_items,interval_seconds,items_per_second,on_seconds,off_seconds\nIN,{row}"
    assert flow(450, **line(rates="IN,0,0", arrivals=arrivals)).arrived.amounts[-1] == pytest.approx(arrived)


def test_random_periods_have_their_means_and_are_the_same_for_the_cells():
    arrivals = "node,kind,items_per_second,on_seconds,off_seconds,timing\nIN,on_off,1,10,30,exponential"
    made = network(**line(rates="IN,0,0", arrivals=arrivals))
    assert simulate_fluid(made, 100_000, 1).arrived.amounts[-1] == pytest.approx(25_000, rel=0.08)
    fluid, cells = (method(made, 1000, 1).arrived.amounts[-1] for method in (simulate_fluid, simulate_cells))
    assert fluid == pytest.approx(cells, abs=0.5)


def test_added_elements_release_slugs():
    """The gate opens when 10 m have accumulated, and shuts when 2 m are left."""
    performance = flow(
        60 + 4,
        **line(),
        sensors="sensor,segment,kind,position_m,hysteresis_m\nFULL,S,accumulation,70,8",
        arcs="from_element,to_element\nFULL,S.out",
    )
    # It packs 1 / 1.5 m a second from second 40, so it opens at 55. At 4 items a second it loses 2 m each.
    assert (delivered(performance), performance.added) == (pytest.approx(16), {"FULL": 0})


def test_added_places_and_transitions_move_tokens_and_fluid():
    performance = flow(
        35,
        **line(rates="IN,0,0"),
        places="place,kind,marking,capacity\nTRUCK,continuous,25,\nBIN,continuous,0,10\nEMPTIED,discrete,0,",
        transitions="transition,kind,max_items_per_second,delay_seconds\nFILL,batch,2,\nTIP,timed,,5",
        arcs="from_element,to_element,weight\nTRUCK,FILL,\nFILL,BIN,\nBIN,TIP,10\nTIP,IN,10\nTIP,EMPTIED,",
    )
    assert performance.added == pytest.approx({"TRUCK": 0, "BIN": 5, "EMPTIED": 2, "FILL": 25, "TIP": 2})
    assert performance.segments["S"].entered == pytest.approx(20)


def test_a_net_that_switches_without_end_is_stopped_by_name():
    with pytest.raises(InputError, match=r"conveyor C switches without end at second 0, most often by SPIN"):
        flow(10, **line(), transitions="transition,kind\nSPIN,immediate")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"segments": f"{SEGMENTS}\nS,IN,NOWHERE,80,2,2,yes,"}, "'NOWHERE' is no node of C"),
        (
            {"segments": f"{SEGMENTS}\nS,IN,OUT,0,2,2,yes,"},
            r"length_m: '0' must be at least 0.001 \(segment S\)",
        ),
        (
            {"nodes": "node,kind\nIN,source\nOUT,transfer"},
            "'OUT' is a transfer with no segment leading out of it",
        ),
        (
            {"segments": f"{SEGMENTS}\nS,IN,OUT,8,2,2,yes,\nT,IN,OUT,8,2,2,yes,"},
            "'IN' is a source with too many",
        ),
        ({"nodes": "node,kind,policy\nIN,source,\nOUT,sink,time_slice"}, "slice_seconds: is blank"),
        ({"arrivals": "node,kind,batch_items,interval_seconds\nOUT,batch,1,1"}, "'OUT' is no source of C"),
        ({"arrivals": "node,kind\nIN,on_off"}, "on_seconds: is blank, but on_off needs it"),
        ({"arcs": "from_element,to_element\nIN,S.ot"}, r"did you mean 'S.out'"),
        ({"arcs": "from_element,to_element\nS.in,S.out"}, "cannot end this arc"),
        ({"arcs": "from_element,to_element\nIN,S.out"}, "has its fluid already"),
        ({"sensors": "sensor,segment,kind,position_m\nEYE,S,detection,81"}, "beyond the segment's exit"),
    ],
)
def test_a_bad_network_is_refused_by_name(change, message):
    with pytest.raises(InputError, match=message):
        network(**line() | change)
