"""The search for countermeasures: diagnose, propose, simulate, combine, and drop what no longer helps."""

from planproof_client.experiments.search.costs import Costs
from planproof_client.experiments.search.rounds import Search
from planproof_client.experiments.search.trials import Trial
from planproof_client.experiments.search.wishes import Budget, Wishes

__all__ = ["Budget", "Costs", "Search", "Trial", "Wishes"]
