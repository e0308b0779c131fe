"""From a diagnosis to what is worth trying next."""

from collections.abc import Iterator
from itertools import count, islice, pairwise, zip_longest

from planproof_client.experiments.search.diagnosis import Suspect
from planproof_client.experiments.search.measures import OUTSOURCED_SHARE, Measure, Measures
from planproof_client.plant.resources import Resource
from planproof_schema.tables.settings import DISPATCH_RULES

Package = frozenset[Measure]

_MOST_WEEKS = 26


def free_proposals(suspects: list[Suspect], measures: Measures) -> Iterator[tuple[str, Package]]:
    """Each with the resource that it is for. Those for different ones can be combined."""
    plant = measures.plant
    for rule in DISPATCH_RULES:
        if rule != plant.settings.dispatch_rule:
            yield "", frozenset([measures.rule(rule)])
    for suspect in suspects[:2]:
        if (resource := measures.resources[suspect.resource]).kind != "amhs":
            for rule in DISPATCH_RULES:
                if rule != resource.dispatch_rule:
                    yield resource.number, frozenset([measures.rule(rule, resource)])
            for articles in (suspect.articles[:1], suspect.articles):
                yield resource.number, frozenset([measures.priority(articles)])


def paid_proposals(
    suspects: list[Suspect], measures: Measures, taken: Package
) -> Iterator[tuple[str, Package]]:
    for place, suspect in enumerate(suspects):
        resource = measures.resources[suspect.resource]
        for proposal in _for_one(resource, suspect.weeks[:_MOST_WEEKS], measures, taken, is_main=place < 2):
            if package := frozenset(each for each in proposal if each.changes):
                yield resource.number, package


def joint_proposals(suspects: list[Suspect], measures: Measures, taken: Package) -> list[Package]:
    """The same kind of measure at every resource, and then each kind with the next.

    Where two bottlenecks set the same dates, relieving either alone gains nothing.
    """
    each = [
        list(
            _for_one(measures.resources[one.resource], one.weeks[:_MOST_WEEKS], measures, taken, is_main=True)
        )
        for one in suspects
    ]
    kinds = [
        frozenset(measure for proposal in same for measure in proposal if measure.changes)
        for same in zip_longest(*each, fillvalue=[])
    ]
    return kinds + [one | other for one, other in pairwise(kinds)]


def _for_one(
    resource: Resource, weeks: list[int], measures: Measures, taken: Package, *, is_main: bool
) -> Iterator[list[Measure]]:
    def first_new(candidates: Iterator[Measure]) -> list[Measure]:
        return list(islice((each for each in candidates if each.changes and each not in taken), 1))

    # A queue builds up before it makes anything late, so the week before may be the one that helps.
    with_run_up = sorted({*weeks, *(week - 1 for week in weeks if week)})
    hours = measures.free_hours(resource)
    for chosen in (weeks, with_run_up, weeks[:1]) if is_main else (weeks,):
        for slots in (hours.evenings, hours.days_off):
            yield [
                measure
                for week in chosen
                for measure in first_new(measures.overtime(resource, slot, week) for slot in slots)
            ]
    if not is_main and hours.shifts:
        return
    yield first_new(measures.shift(resource, slot) for slot in hours.shifts)
    turns = count() if resource.kind != "amhs" else range(_free_slots(resource, measures))
    yield first_new(measures.unit(resource, turn) for turn in turns)
    if resource.kind == "machine":
        span = measures.days_of(with_run_up[0], with_run_up[-1])
        yield first_new(
            measures.outsourcing(resource, span, turn) for turn in range(int(1 / OUTSOURCED_SHARE))
        )


def _free_slots(loop: Resource, measures: Measures) -> int:
    ports = measures.plant.tables["amhs_ports"]
    slots = ports.loc[ports["loop"] == loop.number, ["drop_slots", "pick_slots"]].sum().sum()
    return int(slots) - (loop.capacity or 0) - 1
