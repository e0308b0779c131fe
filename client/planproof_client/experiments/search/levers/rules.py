"""Other dispatch rules, for the plant and at its bottlenecks."""

from collections.abc import Iterator

from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Lever, Proposal
from planproof_client.experiments.search.measure import Measure
from planproof_client.plant.resources import Resource
from planproof_client.scenarios import Change
from planproof_schema.tables.plant import KINDS_WITH_UNITS
from planproof_schema.tables.settings import DISPATCH_RULES

_LIKELIEST_FIRST = ("edd", "operation_due", "atc")


class Rules(Lever):
    names = ("rules",)

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        plant = findings.plan.plant
        rules = sorted(DISPATCH_RULES, key=lambda rule: (*_LIKELIEST_FIRST, rule).index(rule))
        yield [_proposal(rule) for rule in rules if rule != self.ground.plan.plant.settings.dispatch_rule]
        yield [
            _proposal(rule, resource)
            for resource in (plant.resources[each] for each in findings.suspects[:2])
            for rule in rules
            if resource.kind in KINDS_WITH_UNITS and rule != resource.dispatch_rule
        ]


def _proposal(rule: str, resource: Resource | None = None) -> Proposal:
    entries = {"rule": rule} | ({"resource": resource.number} if resource else {})
    where = f"at {resource.label}" if resource else "as the plant's rule"
    changes = (Change("set_dispatch_rule", entries),)
    measure = Measure("rules", f"Dispatch by {rule} {where}", subject=f"rule {where}", changes=changes)
    return Proposal(frozenset([measure]), resource.number if resource else "")
