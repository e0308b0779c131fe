import json
from pathlib import Path

import pytest

import planproof
from planproof_client.analysis.summary import StoredSummary, Summary
from planproof_client.connection import Connection

SECOND_DRILL = 'name = "drill"\n[[add_units]]\nresource = "DRILL"\ncost = {}'


def test_the_summary_is_a_plain_dict_with_the_keys_of_its_type_wherever_it_stands(export):
    summary = planproof.run(export).summary
    assert (type(summary), summary.keys()) == (dict, Summary.__required_keys__)
    assert json.loads(Path("out/summary.json").read_text("utf-8")) == summary
    stored = json.loads(planproof.query("SELECT summary FROM runs").iat[0, 0])
    assert stored == {key: summary[key] for key in StoredSummary.__required_keys__}


def test_a_scenario_that_replaces_a_saved_one_says_so(export):
    planproof.load(export)
    for cost, notes in ((5, []), (5, []), (7, ["this replaces the saved scenario 'drill'"])):
        Path("drill.toml").write_text(SECOND_DRILL.format(cost))
        assert planproof.run(scenario="drill.toml").summary["notes"] == notes
    assert planproof.scenarios()["changes"].tolist() == [SECOND_DRILL.format(7)]


def test_a_repeat_of_another_releases_run_says_so_and_is_no_baseline(export, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr("planproof.use_cases.running.run.__version__", "0.0.1")
        planproof.run(export)
    summary = planproof.run(repeat=1).summary
    assert summary["warnings"] == ["run 1 was made by PlanProof 0.0.1, so it may differ"]
    assert summary["scenario"] == "repeat of run 1"


def test_a_repeat_that_cannot_be_stored_is_still_reported(export, monkeypatch):
    def refuse(*_, **__):
        raise planproof.ServiceError("the disk is full")

    planproof.run(export)
    monkeypatch.setattr(Connection, "store_run", refuse)
    with pytest.raises(
        planproof.ServiceError, match="results are in out, but the run was not stored: the disk"
    ):
        planproof.run(repeat=1)
    summary = json.loads(Path("out/summary.json").read_text("utf-8"))
    assert (summary["run_id"], summary["late"]) == (None, 1)
