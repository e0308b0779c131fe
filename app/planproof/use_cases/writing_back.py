"""`planproof dates`: a run's new dates as files for the ERP system's import. Nothing is sent anywhere."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from planproof.outputs.files import write_text
from planproof.use_cases.loading import Intake
from planproof_client.connection import Connection
from planproof_etl.guidance import CONFIRMED
from planproof_etl.profiles.profile import STANDARD, Profile
from planproof_etl.profiles.profile_file import GUESS, find_profile, read_profile, shipped_profiles
from planproof_etl.write_back import NewDates, write_file
from planproof_schema.checks.settings import read_settings
from planproof_schema.columns import Tables
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.tables.export_facts import facts_of
from planproof_schema.tables.lists import DATES
from planproof_schema.toml_files import parse_toml

_LOADS_OF_ORDERS = """
    SELECT loads.profile, loads.loaded_at FROM loads JOIN load_notes ON load_notes.load_id = loads.load_id
    WHERE load_notes.kind = 'loaded' AND load_notes.table_name = 'orders' ORDER BY loads.load_id DESC
"""


@dataclass(frozen=True)
class ImportFiles:
    """New dates, in the form that an ERP system imports."""

    texts: Mapping[str, str | None] = field(default_factory=dict)
    """By file name, in the sequence in which to import them. None for a file with no row to import."""
    notes: list[str] = field(default_factory=list)
    """What each file holds and leaves out, and how to import it."""
    warnings: list[str] = field(default_factory=list)
    summary: Mapping[str, Any] = field(default_factory=dict)
    """Of the run."""
    paths: list[Path] = field(default_factory=list)
    """The files, once they are written."""

    def write(self, out: Path) -> "ImportFiles":
        """An earlier run's file must not stay, or it would be imported as this one's."""
        for name, text in self.texts.items():
            if text is not None:
                write_text(out / name, [text])
                continue
            try:
                (out / name).unlink(missing_ok=True)
            except OSError as error:
                why = f"holds old dates, and cannot be removed ({error.strerror}); close it"
                raise InputError(f"{out / name} {why}") from None
        return replace(self, paths=[out / name for name, text in self.texts.items() if text is not None])


def files_of_run(connection: Connection, run_id: int, profile: str | None = None) -> ImportFiles:
    """Of a stored run. Without a profile, by the one that read its orders."""
    summary, _ = connection.fetch_run(run_id)
    runs = connection.list_runs()
    stored_at = runs.loc[runs["run_id"] == run_id, "stored_at"].max()
    loads = connection.query(_LOADS_OF_ORDERS).frame()
    is_newer = loads["loaded_at"].astype("datetime64[us]") > stored_at
    names = loads.loc[~is_newer, "profile"].dropna()
    name = profile or (names.iloc[0] if len(names) else STANDARD.name)
    found = find_profile(profile) if profile else _known_as(name, connection)
    if found is None or not found.write_back:
        shipped = " or ".join(each for each, known in shipped_profiles().items() if known.write_back)
        problem = (
            f"run {run_id} was read with the profile {name}, which the database does not keep"
            if found is None
            else f"the profile {name} does not say how to write dates back"
        )
        raise InputError(f"{problem}; pass --profile with {shipped}, or with a file that has [[write_back]]")
    needs_minutes = any("work_minutes" in each.sources for each in found.write_back)
    _, results = connection.fetch_run(run_id, [DATES.name, *["operations"] * needs_minutes])
    inputs = connection.fetch_plant(run_id)
    if results[DATES.name].empty and len(inputs["orders"]):
        raise InputError(
            f"run {run_id} is older than the table of new dates; make a new one with `planproof run`"
        )
    warnings = []
    if scenario := summary.get("scenario"):
        warnings.append(
            f"run {run_id} is the scenario {scenario!r}, so these dates hold only once its changes are made"
        )
    if is_newer.any():
        warnings.append(f"newer orders were loaded after run {run_id}, so its dates may be out of date")
    return replace(_files(found, results, inputs), warnings=warnings, summary=summary)


def files_beside_run(
    connection: Connection, intake: Intake | None, results: Tables, inputs: Tables, scenario: str | None
) -> ImportFiles:
    """For the run that has just been made, if its profile says how. A scenario gets none."""
    profile = intake.options.profile if intake else None
    found = find_profile(profile) if profile and profile.casefold() != GUESS else None
    is_from_erp_list = bool(facts_of(inputs["export_facts"], "field"))
    if is_from_erp_list and not (found and found.write_back):
        names = connection.query(f"{_LOADS_OF_ORDERS} LIMIT 1").frame()["profile"].dropna()
        name = str(names.iloc[0]) if len(names) else STANDARD.name
        # A copy of a shipped profile may bear its name.
        found = None if found and found.name == name else _known_as(name, connection)
    if found is None or not found.write_back:
        return ImportFiles()
    if scenario:
        note = "a scenario's dates are not written for the ERP system; `planproof dates --run RUN` does that"
        return ImportFiles(dict.fromkeys(each.name for each in found.write_back), [note])
    return _files(found, results, inputs)


def _known_as(name: str, connection: Connection) -> Profile | None:
    """A load may have used several profiles, as in `confirmed and odoo`. None if one was a user's file."""
    known = {STANDARD.name: STANDARD, GUESS: STANDARD, CONFIRMED: STANDARD} | shipped_profiles()
    names = name.split(" and ")
    texts = connection.list_profiles()["profile"] if CONFIRMED in names else ()
    profiles = [read_profile(parse_toml(text, f"the profile {CONFIRMED}"), CONFIRMED) for text in texts]
    profiles += [known[each] for each in names if each in known]
    otherwise = STANDARD if all(each in known for each in names) else None
    return next((each for each in profiles if each.write_back), otherwise)


def _files(profile: Profile, results: Tables, inputs: Tables) -> ImportFiles:
    zone = read_settings(inputs["settings"], Findings()).timezone
    new = NewDates(DATES.complete(results[DATES.name]), inputs["orders"], results.get("operations"), zone)
    written = {each.name: write_file(each, new) for each in profile.write_back}
    return ImportFiles(
        {name: each.text for name, each in written.items()},
        [note for each in written.values() for note in each.notes],
    )
