"""Scenarios as users name them: by a file, or by the name under which one is saved."""

import os
from dataclasses import dataclass
from pathlib import Path

from planproof.use_cases.loading import PathLike
from planproof_client.connection import Connection
from planproof_client.scenarios import BASELINE, Scenario
from planproof_schema.errors import InputError
from planproof_schema.toml_files import read_text_file
from planproof_schema.wording import did_you_mean, first_few


@dataclass(frozen=True)
class ScenarioChoice:
    from_file: Scenario | None = None
    name: str | None = None

    @classmethod
    def of(cls, given: PathLike | None) -> "ScenarioChoice":
        """A file is read at once, so that a fault in it stops the command before anything is loaded."""
        if given is None or (isinstance(given, str) and not _is_a_file(given)):
            return cls(name=given)
        return cls(read_scenario(Path(given)))

    def __bool__(self) -> bool:
        return self != ScenarioChoice()

    def find(self, connection: Connection) -> Scenario:
        if self.name is None:
            return self.from_file or BASELINE
        return saved_scenario(saved_texts(connection), self.name)

    def save(self, connection: Connection) -> list[str]:
        """Save it if it came from a file, and give a note if that replaced another."""
        if not self.from_file:
            return []
        name, text = self.from_file.name, self.from_file.text.strip()
        before = saved_texts(connection).get(name)
        connection.save_scenario(name, text)
        return [f"this replaces the saved scenario {name!r}"] * (before not in (None, text))


def read_scenario(path: Path) -> Scenario:
    return Scenario.read(read_text_file(path), path.name, path.stem)


def saved_texts(connection: Connection) -> dict[str, str]:
    rows = connection.list_scenarios()
    return dict(zip(rows["name"], rows["changes"], strict=True))


def saved_scenario(texts: dict[str, str], name: str) -> Scenario:
    require_saved(texts, name)
    return Scenario.read(texts[name], f"scenario {name}", name)


def require_saved(texts: dict[str, str], name: str) -> None:
    if name not in texts:
        choice = f"choose from {first_few(list(texts), 10)}" if texts else "name a scenario file"
        raise InputError(f"there is no saved scenario {name!r}{did_you_mean(name, texts)}; {choice}")


def _is_a_file(given: str) -> bool:
    return given.lower().endswith(".toml") or os.path.isfile(given)  # noqa: PTH113  # Path's raises on a long name.
