"""The search for countermeasures: diagnose, propose, simulate, combine, and drop what no longer helps."""

from planproof_client.experiments.search.costs import Costs
from planproof_client.experiments.search.rounds import Budget, Search, Trial

__all__ = ["Budget", "Costs", "Search", "Trial"]
