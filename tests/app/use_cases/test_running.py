import json
from pathlib import Path

import pytest

import planproof
from planproof_client.analysis.summary import StoredSummary, Summary
from planproof_server.access import Access
from planproof_server.hosting import serving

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


@pytest.mark.parametrize("options", [{"repeat": 1}, {"scenario": "drill.toml"}], ids=str)
def test_a_run_that_cannot_be_stored_is_reported_and_has_replaced_no_scenario(export, monkeypatch, options):
    Path("drill.toml").write_text(SECOND_DRILL.format(5))
    planproof.run(export, scenario="drill.toml")
    Path("drill.toml").write_text(SECOND_DRILL.format(7))
    monkeypatch.setenv("PLANPROOF_TOKEN", "for-reading")
    with (
        serving("out/plant.db", "127.0.0.1:0", Access("for-writing", "for-reading")) as address,
        pytest.raises(planproof.ServiceError, match="results are in read, but the run was not stored"),
    ):
        planproof.run(server=address, out="read", **options)
    summary = json.loads(Path("read/summary.json").read_text("utf-8"))
    assert (summary["run_id"], summary["scenario"], summary["notes"]) == (None, "drill", [])
