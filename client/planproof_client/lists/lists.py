"""Adds the lists to an analysis. The search and the replications do without them."""

from dataclasses import replace

from planproof_client.analysis import Analysis
from planproof_client.lists.customers import call_list
from planproof_client.lists.dates import new_dates, with_likely_ends
from planproof_client.lists.dispatch import dispatch_list
from planproof_client.lists.purchases import purchase_list
from planproof_client.lists.takings import Takings
from planproof_client.planning import Plan
from planproof_client.plant import Plant
from planproof_client.shop import Trace


def with_lists(analysis: Analysis, plan: Plan, trace: Trace) -> Analysis:
    """Those that need the trace."""
    takings = Takings.of(trace)
    lists = {
        "dispatch": dispatch_list(trace, takings, analysis.tables["orders"]),
        "purchases": purchase_list(plan, trace, takings),
        "dates": new_dates(trace),
    }
    return replace(analysis, tables=analysis.tables | lists)


def with_expected_dates(analysis: Analysis, plant: Plant) -> Analysis:
    """What has to wait for the likely dates."""
    tables = analysis.tables
    lists = {
        "customers": call_list(tables, plant),
        "dates": with_likely_ends(tables["dates"], tables["orders"]),
    }
    return replace(analysis, tables=tables | lists)
