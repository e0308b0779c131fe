"""Loads an upload or an example, and runs it."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import planproof
from planproof.use_cases.loading import Intake, Remarks, load_export
from planproof.use_cases.storage import Storage
from planproof.web.work.running import run_and_store
from planproof.web.work.site import Ending, Site, tell
from planproof_client.scenarios import BASELINE
from planproof_etl.guessing.choices import choices_of_json
from planproof_etl.guidance import Purpose
from planproof_schema.errors import InputError, Problem

MOST_PROBLEMS = 500


def load(
    site: Site, folder: str, replace_all: bool, example: str | None = None, choices: str = "", **reading: Any
) -> Ending:
    tell("load", 0.05, note="The export may have been loaded already.")
    if example:
        planproof.example(example, folder)
    intake = Intake.of(folder, **reading).to(Purpose.CONFIRM, choices_of_json(choices))
    try:
        with ExitStack() as stack:
            _, loaded = load_export(
                intake,
                Storage.choose(None, None, Path()),
                stack,
                replace_all=replace_all,
                keep_history=not replace_all,
            )
    except InputError as error:
        tell("load", 0.05, note="Nothing was loaded.")
        raise InputError(in_the_upload(error.problems, folder)) from None
    tell("plan", 0.1, note="The export was loaded, but not run.")
    warnings = [each.replace(f"; {intake.rejects} says why", "") for each in loaded.warnings]
    ending = run_and_store(site, site.baseline(), BASELINE, remarks=Remarks(warnings, loaded.notes))
    # With no hours at all, the plant has not been set up, and its verdict is not worth reading yet.
    lacks_hours = "no_hours" in site.connection.fetch_run(ending["run_id"])[0]["assumptions"]
    is_new = lacks_hours and not site.connection.query("SELECT COUNT(*) FROM shifts").field()
    return ending | {"url": "/setup"} if is_new else ending


def in_the_upload(problems: Iterable[Problem], folder: str) -> list[Problem]:
    """The server's folder means nothing to the planner."""
    return [
        replace(
            each,
            message=each.message.replace(folder, "the upload"),
            file=each.file and each.file.replace(folder, "The upload"),
        )
        for each in problems
    ]
