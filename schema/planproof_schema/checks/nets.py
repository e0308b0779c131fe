"""Checks of the places, transitions, sensors and arcs that are added to a conveyor's net."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any

from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.conveyors import (
    CONVEYOR_ARCS,
    CONVEYOR_PLACES,
    CONVEYOR_SENSORS,
    CONVEYOR_TRANSITIONS,
)
from planproof_schema.wording import did_you_mean

_TRANSITIONS = ("immediate", "timed", "batch", "built in")


def check_nets(tables: Tables, findings: Findings) -> None:
    places, transitions, sensors, arcs = (
        tables[each.name] for each in (CONVEYOR_PLACES, CONVEYOR_TRANSITIONS, CONVEYOR_SENSORS, CONVEYOR_ARCS)
    )
    if not (len(places) or len(transitions) or len(sensors) or len(arcs)) or findings.unreadable:
        return
    for kind, column in (("timed", "delay_seconds"), ("batch", "max_items_per_second")):
        blank = transitions[(transitions["kind"] == kind) & transitions[column].isna()]
        findings.refuse(
            CONVEYOR_TRANSITIONS, blank, column, f"is blank, but a {kind} transition needs it; fill it in"
        )
    overfull = places[places["marking"] > places["capacity"]]
    findings.refuse(CONVEYOR_PLACES, overfull, "marking", "is more than its capacity; correct one of them")
    broken = places[(places["kind"] == "discrete") & (places["marking"] % 1 > 0)]
    findings.refuse(CONVEYOR_PLACES, broken, "marking", "must be a whole number of tokens")
    lengths = tables["conveyor_segments"].groupby(["conveyor", "segment"])["length_m"].max()
    beyond = sensors[sensors["position_m"] > sensors.join(lengths, on=["conveyor", "segment"])["length_m"]]
    findings.refuse(CONVEYOR_SENSORS, beyond, "position_m", "lies beyond the segment's exit; correct it")

    kinds: dict[str, dict[str, str]] = defaultdict(dict)
    for conveyor, name, kind in _elements(tables):
        kinds[conveyor][name] = "twice" if name in kinds[conveyor] else kind
    fluid_arcs: Counter[tuple[str, str, bool]] = Counter()
    for label, arc in arcs.dropna(subset=["conveyor", "from_element", "to_element"]).iterrows():
        if fault := _fault_of(arc, kinds[arc["conveyor"]], fluid_arcs):
            findings.refuse(CONVEYOR_ARCS, arcs.loc[[label]], *fault)


def _elements(tables: Tables) -> Iterator[tuple[str, str, str]]:
    for table, key in ((CONVEYOR_PLACES, "place"), (CONVEYOR_TRANSITIONS, "transition")):
        yield from tables[table.name][["conveyor", key, "kind"]].itertuples(index=False)
    for conveyor, sensor in tables["conveyor_sensors"][["conveyor", "sensor"]].itertuples(index=False):
        yield conveyor, sensor, "sensor"
    for conveyor, segment in tables["conveyor_segments"][["conveyor", "segment"]].itertuples(index=False):
        yield from ((conveyor, f"{segment}.{end}", "built in") for end in ("in", "out"))
    for conveyor, node, kind in tables["conveyor_nodes"][["conveyor", "node", "kind"]].itertuples(
        index=False
    ):
        if kind in ("source", "buffer"):
            yield conveyor, node, "continuous"


def _fault_of(
    arc: Any, kinds: dict[str, str], fluid_arcs: Counter[tuple[str, str, bool]]
) -> tuple[str, str] | None:
    for side in ("from_element", "to_element"):
        if arc[side] not in kinds:
            hint = did_you_mean(arc[side], filter(lambda name: isinstance(name, str), kinds))
            return (
                side,
                f"is no place, transition, sensor, source or buffer of {arc['conveyor']}{hint}; correct it",
            )
        if kinds[arc[side]] == "twice":
            return side, f"names two elements of {arc['conveyor']}; rename one"
    origin, target = kinds[arc["from_element"]], kinds[arc["to_element"]]
    if (origin in _TRANSITIONS) == (target in _TRANSITIONS) or target == "sensor":
        return (
            "to_element",
            "cannot end this arc: one leads from a place or sensor to a transition, or on to a place",
        )
    if arc["kind"] == "inhibit":
        return ("kind", "is only for an arc that leads to a transition") if origin in _TRANSITIONS else None
    if origin in ("batch", "built in") and target == "discrete":
        return (
            "to_element",
            "holds tokens, which a batch transition cannot give; use a sensor and an immediate one",
        )
    if "continuous" in (origin, target) and {origin, target} & {"batch", "built in"}:
        side = "to_element" if origin == "continuous" else "from_element"
        fluid_arcs[key := (arc["conveyor"], arc[side], origin == "continuous")] += 1
        if "built in" in (origin, target) or fluid_arcs[key] > 1:
            return side, "has its fluid already: a batch transition takes from one place, and gives to one"
    return None
