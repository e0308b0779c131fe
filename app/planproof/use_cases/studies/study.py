"""What the two studies share."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from planproof.use_cases.context import CommandContext
from planproof_client.plant.plant import checked
from planproof_schema.columns import Tables
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.wording import did_you_mean, first_few


@dataclass(frozen=True)
class Study:
    summary: dict[str, Any]
    """What `--json` prints."""
    tables: dict[str, pd.DataFrame]
    sentences: list[str]
    """The finding in words."""
    page: Path


def fetch(context: CommandContext) -> tuple[Tables, list[str]]:
    """The checked tables, and the warnings on the way."""
    findings = Findings()
    with ExitStack() as stack:
        connection, remarks = context.connect(stack)
        tables = checked(connection.fetch_plant(), findings)
    return tables, remarks.warnings_with(map(str, findings.warnings))


def choose(what: str, wanted: str | None, names: list[str]) -> str:
    """It need not be named where there is only one."""
    if wanted in names or (wanted is None and len(names) == 1):
        return wanted or names[0]
    if not names:
        raise InputError(f"the plant has no {what}; load its tables first")
    fault = (
        f"name a {what}" if wanted is None else f"there is no {what} {wanted!r}{did_you_mean(wanted, names)}"
    )
    raise InputError(f"{fault}; choose from {first_few(names, 20)}")


def rounded(value: float | None) -> float | None:
    return None if value is None else round(float(value), 6)
