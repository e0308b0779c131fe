"""Searches for countermeasures, and adopts a proposal."""

import json
from functools import partial
from pathlib import Path
from typing import Any

from planproof.outputs.csv_format import as_json
from planproof.outputs.files import write_text
from planproof.use_cases.improving import search, write_cure_workbook
from planproof.web.work.running import save_and_run
from planproof.web.work.site import Ending, Site, tell
from planproof_client.experiments.search import Budget, Costs, Wishes
from planproof_client.experiments.workers import Computing, Workers
from planproof_client.scenarios import BASELINE, Scenario

_CHANGES_SHOWN = 300


def improve(
    site: Site, file: str, costs: dict[str, float], limits: dict[str, Any], without: str, **wished: Any
) -> Ending:
    from planproof.outputs.plots.front import plot_front

    terms = Costs.of(costs), Budget(**limits), Wishes(without=Wishes.levers(without), **wished)
    baseline = site.baseline()
    with Workers(baseline, Computing()) as workers:
        found = search(workers, BASELINE, *terms, partial(tell, "search"))
    (plot,) = plot_front(found.trials, found.front, found.best, found.objective, found.currency)
    write_cure_workbook(found, Path(file).with_suffix(".xlsx"))
    shown = {
        "plot": vars(plot),
        "changes": found.changes.head(_CHANGES_SHOWN),
        "currency": baseline.plant(BASELINE).settings.currency,
        "all_changes": len(found.changes),
    }
    write_text(Path(file), [json.dumps(vars(found) | shown, default=as_json)])
    return {"url": "/scenarios"}


def adopt(site: Site, name: str, text: str) -> Ending:
    return save_and_run(site, site.baseline(), BASELINE, name, Scenario.read(text, "the proposal").changes)
