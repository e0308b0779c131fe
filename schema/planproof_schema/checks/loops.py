"""Checks that each vehicle loop can run."""

import pandas as pd

from planproof_schema.checks.keys import is_among
from planproof_schema.columns import Tables
from planproof_schema.findings import Findings
from planproof_schema.tables.loops import AMHS_FLOWS, AMHS_LOOPS, AMHS_PORTS
from planproof_schema.wording import first_few


def check_loops(tables: Tables, findings: Findings) -> None:
    loops, ports, flows = (tables[table.name] for table in (AMHS_LOOPS, AMHS_PORTS, AMHS_FLOWS))
    if (loops.empty and ports.empty and flows.empty) or findings.unreadable & {"amhs_loops", "amhs_ports"}:
        return
    for table, rows in ((AMHS_PORTS, ports), (AMHS_FLOWS, flows)):
        why = f"is not in {findings.place_of(AMHS_LOOPS)}; correct it or add it there"
        findings.refuse(table, rows[~rows["loop"].isin(loops["loop"])], "loop", why)
    twice = ports[ports.duplicated(["loop", "machine"])]
    findings.refuse(
        AMHS_PORTS, twice, "machine", lambda at: f"has two ports on loop {ports['loop'][at]}; remove one"
    )
    for side in ("from_machine", "to_machine"):
        portless = flows[~is_among(flows, ["loop", side], ports, ["loop", "machine"])]
        findings.refuse(
            AMHS_FLOWS,
            portless,
            side,
            lambda at: f"has no port on loop {flows['loop'][at]}; correct it or add one",
        )

    def total(values: "pd.Series[float]") -> "pd.Series[float]":
        return loops["loop"].map(values.astype(float).groupby(ports["loop"]).sum()).astype(float).fillna(0)

    slots = total(ports["drop_slots"] + ports["pick_slots"])
    why = f"has fewer than two machines in {findings.place_of(AMHS_PORTS)}; add them"
    is_bare = total(pd.Series(1.0, ports.index)) < 2
    findings.refuse(AMHS_LOOPS, loops[is_bare], "loop", why)
    is_instant = total(ports["drop_travel_seconds"] + ports["pick_travel_seconds"]) < 1
    findings.refuse(
        AMHS_LOOPS, loops[is_instant], "loop", "has a lap of under a second; check its travel times"
    )
    findings.refuse(
        AMHS_LOOPS,
        loops[(loops["vehicles"] >= slots).fillna(False) & ~is_bare],
        "vehicles",
        lambda at: f"would fill the {slots[at]:.0f} slots of loop {loops['loop'][at]} and lock it; use fewer",
    )

    is_stocker = ~ports["machine"].isin(tables["resources"]["resource_number"])
    is_used = ports["machine"].duplicated(keep=False) | ports["machine"].isin(
        pd.concat([flows["from_machine"], flows["to_machine"], tables["conveyor_nodes"]["machine"]])
    )
    if len(lonely := ports.loc[is_stocker & ~is_used, "machine"].dropna()) and len(tables["operations"]):
        findings.warn(f"these ports are of no resource, and connect no loops: {first_few(lonely)}")
