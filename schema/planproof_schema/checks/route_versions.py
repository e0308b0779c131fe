"""Routes that change on a date: their versions, and that no operation has two rows at once."""

import numpy as np
import pandas as pd

from planproof_schema.checks.calendars import check_validity
from planproof_schema.columns import is_blank
from planproof_schema.findings import Findings
from planproof_schema.tables.plant import OPERATIONS
from planproof_schema.values import as_text
from planproof_schema.wording import count_of, first_few

_DAY = pd.Timedelta(days=1)
_EVER, _NEVER = pd.Timestamp("1000-01-01"), pd.Timestamp("9999-01-01")


def has_dates(operations: pd.DataFrame) -> bool:
    return not (is_blank(operations["valid_from"]) and is_blank(operations["valid_to"]))


def in_versions(operations: pd.DataFrame) -> pd.DataFrame:
    """The same routes, with a whole set of rows for each span between two changes.

    The rows of one version then have the same `valid_from` and `valid_to`. A copy keeps its row's label.
    """
    if not has_dates(operations):
        return operations
    spans = _spans(operations).reset_index(drop=True)
    edges = spans.melt("route", ["since", "until"], value_name="first")[["route", "first"]]
    edges = edges.drop_duplicates().sort_values("first")
    edges["end"] = edges.groupby("route")["first"].shift(-1)
    pairs = spans.reset_index(names="row").merge(edges, on="route").sort_values(["row", "first"])
    pairs = pairs[(pairs["since"] <= pairs["first"]) & (pairs["end"] <= pairs["until"])]
    first, end = pairs["first"].where(pairs["first"] > _EVER), pairs["end"].where(pairs["end"] < _NEVER)
    return operations.iloc[pairs["row"]].assign(
        valid_from=first.to_numpy("datetime64[us]"),
        valid_to=end.mask(end == end.dt.normalize(), end - _DAY).to_numpy("datetime64[us]"),
    )


def check_route_versions(operations: pd.DataFrame, findings: Findings) -> None:
    if not has_dates(operations):
        return
    check_validity(OPERATIONS, operations, findings)
    spans = _spans(operations).assign(number=operations["operation_number"])
    is_empty = spans["until"] <= spans["since"]
    findings.refuse(
        OPERATIONS, operations[is_empty], "valid_to", "is not after valid_from; correct one of them"
    )
    key = ["route", "number"]
    # Rows that begin together have the same key, and are refused for that.
    spans = spans[~is_empty].dropna(subset=key).sort_values("since", kind="stable")
    spans = spans.drop_duplicates([*key, "since"])
    taken = spans.assign(until=spans.groupby(key)["until"].cummax()).groupby(key)["until"].shift()
    names = spans["route"] + ", operation " + spans["number"].map(as_text).astype("str")

    def why(label: int) -> str:
        end, since = taken[label], spans["since"][label]
        last = end - _DAY if end == end.normalize() else end
        holds = "has no valid_to" if end == _NEVER else f"holds up to and including {as_text(last)}"
        cure = since - _DAY if since == since.normalize() else since
        return (
            f"overlaps an earlier row of {names[label]}, which {holds}; "
            f"give that row the valid_to {as_text(cure)}, or begin this one later"
        )

    findings.refuse(OPERATIONS, operations.loc[spans.index[spans["since"] < taken]], "valid_from", why)
    if len(gaps := names[spans["since"] > taken]):
        findings.warn(
            f"{count_of(gaps.nunique(), 'operation has', 'operations have')} a gap between two rows' dates, "
            f"in which orders skip it: {first_few([f'({each})' for each in np.unique(gaps)])}; "
            "check valid_from and valid_to"
        )


def _spans(operations: pd.DataFrame) -> pd.DataFrame:
    """By row: its `route`, and `since` and `until` when it holds, with no blanks."""
    last = operations["valid_to"]
    return pd.DataFrame(
        {
            "route": ("order " + operations["order_number"]).fillna(
                "article " + operations["article_number"]
            ),
            "since": operations["valid_from"].fillna(_EVER),
            "until": last.mask(last == last.dt.normalize(), last + _DAY).fillna(_NEVER),
        }
    )
