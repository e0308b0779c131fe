"""The plant that experiments start from. Each worker gets it once."""

from functools import cached_property, lru_cache

from planproof_client.analysis import Analysis, analyse
from planproof_client.forecasting.experience import Experience
from planproof_client.lists import with_lists
from planproof_client.planning import Plan, break_down
from planproof_client.plant import Plant
from planproof_client.plant.start import Occasion
from planproof_client.scenarios import BASELINE, Scenario
from planproof_client.shop import simulate
from planproof_schema.columns import Tables


class Baseline:
    def __init__(
        self,
        tables: Tables,
        seed: int,
        occasion: Occasion | None = None,
        experience: Experience | None = None,
    ) -> None:
        self.tables, self.seed, self.occasion = tables, seed, occasion or Occasion()
        self.experience = experience or Experience()
        """Workers do not get it. The tables hold what was learned."""
        # The last of each is kept, since replications ask for it again and again.
        self.plant = lru_cache(1)(self._plant)
        self.plan = lru_cache(1)(self._plan)

    def __reduce__(self) -> tuple[type["Baseline"], tuple[Tables, int, Occasion]]:
        return Baseline, (self.tables, self.seed, self.occasion)

    def run(self, scenario: Scenario) -> Analysis:
        plan = self.plan(scenario)
        trace = simulate(plan.plant)
        return with_lists(analyse(plan, trace), plan, trace)

    @cached_property
    def unchanged(self) -> Analysis:
        """With no scenario. A night sets each of its scenarios against it."""
        return self.run(BASELINE)

    def _plant(self, scenario: Scenario) -> Plant:
        return scenario.apply(self.tables, self.seed).on(self.occasion)

    def _plan(self, scenario: Scenario) -> Plan:
        return break_down(self.plant(scenario))
