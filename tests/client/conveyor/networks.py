"""Small conveyor networks, written out or drawn at random."""

import random

from planproof_client.conveyor.fluid import simulate_fluid
from planproof_client.conveyor.network import networks_of
from planproof_client.plant.plant import checked
from planproof_schema.findings import Findings
from tests.plants import csv, tables

SEGMENTS = "segment,from_node,to_node,length_m,speed_m_per_second,items_per_m,accumulating,weight"
RATES = "node,from_second,items_per_second"


def conveyor_tables(**given):
    """Each table is named without its prefix, and without the column that says which conveyor."""

    def with_name(rows):
        if isinstance(rows, str):
            header, *lines = csv(rows).splitlines()
            return "\n".join([f"conveyor,{header}", *(f"C,{line}" for line in lines)])
        return [{"conveyor": "C"} | row for row in rows]

    return {f"conveyor_{name}": with_name(rows) for name, rows in given.items()}


def network(**given):
    return networks_of(checked(tables(**conveyor_tables(**given)), Findings()))["C"]


def flow(seconds, **given):
    return simulate_fluid(network(**given), seconds, 0)


def delivered(performance, sink="OUT"):
    return performance.nodes[sink].passed


def random_network(seed, *, is_wild=True):
    """Lines are merged, split, buffered and looped back. A tame one has no loop, and belts of many items."""
    draw = random.Random(seed)
    rows = {name: [] for name in ("nodes", "segments", "rates", "speeds", "arrivals")}

    def node(kind, **more):
        name = f"N{len(rows['nodes'])}"
        limit = draw.choice([None, None, round(draw.uniform(0.3, 2), 2)])
        rows["nodes"].append({"node": name, "kind": kind, "max_items_per_second": limit} | more)
        if kind != "source" and draw.random() < 0.3:
            shut = draw.randint(50, 500)
            for second, rate in ((shut, 0), (shut + draw.randint(20, 200), draw.choice([0.5, 3]))):
                rows["rates"].append({"node": name, "from_second": second, "items_per_second": rate})
        return name

    def connect(origin, target):
        name = f"S{len(rows['segments'])}"
        rows["segments"].append(
            {
                "segment": name,
                "from_node": origin,
                "to_node": target,
                "length_m": draw.choice([1, 10, 25, 37.3] if is_wild else [20, 30, 45]),
                "speed_m_per_second": draw.choice([0.5, 1, 1.3]),
                "items_per_m": draw.choice([1, 2, 3]),
                "accumulating": draw.choice(["yes", "yes", "no"] if is_wild else ["yes"]),
                "weight": draw.randint(1, 3),
            }
        )
        if draw.random() < 0.2:
            stop = draw.randint(50, 500)
            for second, speed in ((stop, draw.choice([0, 0.3])), (stop + 60, 1.5)):
                rows["speeds"].append({"segment": name, "from_second": second, "speed_m_per_second": speed})
        return target

    def source():
        name, rate, timing = (
            node("source"),
            round(draw.uniform(0.1, 1.5), 2),
            draw.choice(["fixed", "exponential"]),
        )
        arrivals = draw.choice(
            [
                None,
                {"kind": "batch", "batch_items": 40, "interval_seconds": 90},
                {"kind": "on_off", "items_per_second": rate, "on_seconds": 70, "off_seconds": 50},
            ]
        )
        if arrivals:
            rows["arrivals"].append({"node": name, "timing": timing} | arrivals)
        else:
            rows["rates"].append({"node": name, "from_second": 0, "items_per_second": rate})
        return name

    def merge():
        policy = draw.choice(["share", "priority", "time_slice"] if is_wild else ["share", "priority"])
        return node(
            "merge",
            policy=policy,
            slice_seconds=20,
            priority_level=draw.choice([None, 0.75, 1 if is_wild else None]),
        )

    ends, merges = [source() for _ in range(draw.randint(1, 3))], []
    for _ in range(draw.randint(1, 7)):
        end, step = (
            ends.pop(draw.randrange(len(ends))),
            draw.choice(["merge", "diverge", "buffer", "transfer", "loop"]),
        )
        if step == "merge":
            merges.append(connect(end, merge()))
            connect(ends.pop() if ends else source(), merges[-1])
            ends.append(merges[-1])
        elif step == "diverge":
            ends += [connect(end, node("diverge"))] * 2
        elif step == "loop" and merges and is_wild:
            ends.append(connect(end, node("diverge")))
            connect(ends[-1], draw.choice(merges))
        else:
            ends.append(
                connect(
                    end,
                    node("buffer", capacity_items=draw.choice([5, 30, None]))
                    if step == "buffer"
                    else node("transfer"),
                )
            )
    for end in ends:
        connect(end, node("sink"))
    return rows
