"""Checks that each conveyor network is whole."""

import pandas as pd

from planproof_schema.checks.keys import is_among
from planproof_schema.columns import Table, Tables
from planproof_schema.findings import Findings
from planproof_schema.tables import conveyors as declared
from planproof_schema.tables.conveyors import CONVEYOR_ARRIVALS, CONVEYOR_NODES, CONVEYOR_SEGMENTS

_MANY = 10**9
_SEGMENTS_OF = {
    # The least and the most that lead in, and that lead out.
    "source": (0, 0, 1, 1),
    "sink": (1, _MANY, 0, 0),
    "transfer": (1, 1, 1, 1),
    "buffer": (1, 1, 1, 1),
    "merge": (1, _MANY, 1, 1),
    "diverge": (1, 1, 1, _MANY),
}
_NEEDED_FOR = {
    "batch": ("batch_items", "interval_seconds"),
    "on_off": ("items_per_second", "on_seconds", "off_seconds"),
}


def check_conveyors(tables: Tables, findings: Findings) -> None:
    nodes, segments, arrivals = (
        tables[each.name] for each in (CONVEYOR_NODES, CONVEYOR_SEGMENTS, CONVEYOR_ARRIVALS)
    )
    if findings.unreadable & {"conveyor_nodes", "conveyor_segments"}:
        return

    def refuse_unknown(table: Table, column: str, known: pd.DataFrame, key: str, what: str = "") -> None:
        rows = tables[table.name]
        unknown = rows[~is_among(rows, ["conveyor", column], known, ["conveyor", key])]
        findings.refuse(
            table,
            unknown,
            column,
            lambda at: f"is no {what or key} of {rows['conveyor'][at]}; correct it or add it",
        )

    for side in ("from_node", "to_node"):
        refuse_unknown(CONVEYOR_SEGMENTS, side, nodes, "node")
    refuse_unknown(declared.CONVEYOR_RATES, "node", nodes, "node")
    refuse_unknown(CONVEYOR_ARRIVALS, "node", nodes[nodes["kind"] == "source"], "node", "source")
    refuse_unknown(declared.CONVEYOR_SPEEDS, "segment", segments, "segment")
    refuse_unknown(declared.CONVEYOR_SENSORS, "segment", segments, "segment")
    for kind, columns in _NEEDED_FOR.items():
        for column in columns:
            blank = arrivals[(arrivals["kind"] == kind) & arrivals[column].isna()]
            findings.refuse(CONVEYOR_ARRIVALS, blank, column, f"is blank, but {kind} needs it; fill it in")
    if len(nodes):
        _check_nodes(nodes, findings)
        if not findings.refused_rows(CONVEYOR_SEGMENTS, "from_node", "to_node"):
            _check_connections(nodes, segments, findings)


def _check_nodes(nodes: pd.DataFrame, findings: Findings) -> None:
    kind = nodes["kind"]
    for is_wrong, column, why in (
        (
            (nodes["policy"] == "time_slice") & nodes["slice_seconds"].isna(),
            "slice_seconds",
            "is blank; fill it in",
        ),
        (
            (kind != "buffer") & (nodes["capacity_items"] > 0),
            "capacity_items",
            "is only for a buffer; clear it",
        ),
        (
            kind.isin(["merge", "diverge"]) & nodes["machine"].notna(),
            "machine",
            "cannot stand at a merge or diverge; give it a transfer node beside it",
        ),
    ):
        findings.refuse(CONVEYOR_NODES, nodes[is_wrong], column, why)


def _check_connections(nodes: pd.DataFrame, segments: pd.DataFrame, findings: Findings) -> None:
    keys = pd.MultiIndex.from_frame(nodes[["conveyor", "node"]])

    def total(side: str, values: "pd.Series[float]") -> list[float]:
        return (
            values.groupby([segments["conveyor"], segments[side]]).sum().reindex(keys, fill_value=0).tolist()
        )

    ones, faults = pd.Series(1.0, segments.index), {}
    for label, kind, inputs, outputs, split in zip(
        nodes.index,
        nodes["kind"],
        total("to_node", ones),
        total("from_node", ones),
        total("from_node", segments["weight"]),
        strict=True,
    ):
        least_in, most_in, least_out, most_out = _SEGMENTS_OF.get(kind, (0, _MANY, 0, _MANY))
        if inputs < least_in or outputs < least_out:
            way = "into" if inputs < least_in else "out of"
            faults[label] = f"is a {kind} with no segment leading {way} it; add one, or change its kind"
        elif inputs > most_in or outputs > most_out:
            way, cure = ("into", "merge") if inputs > most_in else ("out of", "diverge")
            faults[label] = f"is a {kind} with too many segments leading {way} it; add a {cure}"
        elif outputs > 1 and split == 0:
            faults[label] = "is a diverge whose branches all have the weight 0; give one a weight"
    findings.refuse(CONVEYOR_NODES, nodes.loc[list(faults)], "node", faults.__getitem__)
