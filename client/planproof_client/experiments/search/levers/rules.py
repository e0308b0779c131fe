"""Other dispatch rules, for the plant and at its bottlenecks."""

from collections.abc import Iterator

from planproof_client.experiments.search.findings import Findings
from planproof_client.experiments.search.levers.lever import Lever, Proposal
from planproof_client.experiments.search.measure import Measure
from planproof_client.plant.resources import Resource
from planproof_client.scenarios import Change
from planproof_schema.tables.plant import KINDS_WITH_UNITS

_TAKES_FIRST = {
    "edd": "the earliest due date",
    "atc": "what is short and urgent",
    "operation_due": "the operation that is due soonest",
    "critical_ratio": "the least time for the work left",
    "least_setup": "the shortest setup",
    "spt": "the shortest operation",
    "fifo": "the earliest to arrive",
}
"""By rule, the likeliest to help first."""


class Rules(Lever):
    names = ("rules",)

    def proposals(self, findings: Findings) -> Iterator[list[Proposal]]:
        plant = findings.plan.plant
        yield [
            _proposal(rule) for rule in _TAKES_FIRST if rule != self.ground.plan.plant.settings.dispatch_rule
        ]
        yield [
            _proposal(rule, resource)
            for resource in (plant.resources[each] for each in findings.suspects[:2])
            for rule in _TAKES_FIRST
            if resource.kind in KINDS_WITH_UNITS and rule != resource.dispatch_rule
        ]


def _proposal(rule: str, resource: Resource | None = None) -> Proposal:
    entries = {"rule": rule} | ({"resource": resource.number} if resource else {})
    where = f"at {resource.label}" if resource else "as the plant's rule"
    changes = (Change("set_dispatch_rule", entries),)
    measure = Measure(
        "rules",
        f"Dispatch by {rule} {where}, which takes {_TAKES_FIRST[rule]} first",
        subject=f"rule {where}",
        changes=changes,
    )
    return Proposal(frozenset([measure]), resource.number if resource else "")
