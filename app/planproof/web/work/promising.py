"""Finds the dates for a new order, and keeps one of them as a scenario."""

import json
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from planproof.outputs.csv_format import as_json
from planproof.outputs.files import write_text
from planproof.use_cases.saved_scenarios import ScenarioChoice
from planproof.web.subjects import Promised
from planproof.web.work.running import against, name_after, run_and_store, run_to_compare_with, save
from planproof.web.work.site import Ending, Site, tell
from planproof_client.analysis.comparison import COMPARED_TABLES, Outcome
from planproof_client.analysis.totals import day_in_words
from planproof_client.assumptions import basis_of
from planproof_client.experiments.keeping import Offer, keep
from planproof_client.experiments.promise import Supply, try_ways
from planproof_client.planning import Plan
from planproof_client.scenarios import BASELINE, Scenario


def promise(site: Site, file: str, asked: dict[str, Any]) -> Ending:
    """Writes the answer to `file`, with all that is needed to keep it."""
    tell("plan", 0.05)
    baseline, start = site.baseline(), ScenarioChoice(name=asked["scenario"]).find(site.connection)
    plan = baseline.plan(start)
    found, supplies = try_ways(plan, asked["article"], asked["quantity"], partial(tell, "fit"))
    names = plan.plant.tables["articles"].set_index("article_number")["article_name"].fillna("")
    answer = vars(found) | {
        "asked": asked,
        "article_name": names[asked["article"]],
        "basis": basis_of(plan, site.occasion),
        "has_forecast": _has_forecast(plan, asked["article"]),
        "is_calibrated": bool(baseline.experience.calibration),
        "scenario_changes": start.text,
        "supplies": supplies,
    }
    write_text(Path(file), [json.dumps(answer, default=as_json)])
    return {"url": f"/promise/{Path(file).stem}"}


def _has_forecast(plan: Plan, article: str) -> bool:
    rows = plan.plant.delivery_rows
    return bool((rows["sales_order"].isna() & (rows["article_number"] == article)).any())


def keep_promise(site: Site, file: str, way: str, day: str) -> Ending:
    answer = json.loads(Path(file).read_text("utf-8"))
    asked, text = answer["asked"], answer["scenario_changes"]
    start = Scenario.read(text, f"scenario {asked['scenario']}", asked["scenario"]) if text else BASELINE
    (option,) = (each for each in answer["options"] if each["way"] == way)
    offer = Offer(
        way=way,
        day=date.fromisoformat(day),
        supply=Supply(*answer["supplies"][way]),
        harm=(option["made_late"], option["made_later"]),
        **{name: asked[name] for name in ("article", "quantity", "customer", "sales_order")},
    )
    baseline = site.baseline()
    before, since = run_to_compare_with(site, baseline, start, share=0.3)
    outcome = Outcome(*site.connection.fetch_run(before, COMPARED_TABLES))
    kept = keep(baseline, start, outcome, offer, lambda done: tell("fit", since + (0.7 - since) * done))
    subject = Promised(**kept.sale._asdict(), day=offer.day, tried=option["date"], harm=offer.harm)
    words = (
        f"Promise {offer.quantity:,.10g} × {offer.article}{f' to {offer.customer}' * bool(offer.customer)}"
    )
    name = name_after(start, f"{words} for {day_in_words(day)}")
    scenario = save(site, baseline, name, kept.changes, [subject.as_comment()])
    return against(before, run_and_store(site, baseline, scenario, share=(0.6, 1), analysis=kept.analysis))
