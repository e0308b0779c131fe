"""Writes results to the output folder, and never over an export."""

import codecs
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from planproof.outputs.csv_format import csv_text
from planproof_schema.columns import Tables
from planproof_schema.errors import InputError
from planproof_schema.tables.plant import PLANT_TABLES
from planproof_schema.tables.results import RESULT_TABLES


def check_output_folder(out: Path, source: str | None) -> None:
    """Results and exports share file names such as orders.csv, so one could overwrite the other."""
    if out.exists() and not out.is_dir():
        raise InputError(f"{out} is a file; name a folder for the results with --out")
    if source is not None and out.resolve() == Path(source).resolve():
        raise InputError(f"the results would overwrite the export in {out}; name another folder with --out")
    for name in RESULT_TABLES.keys() & PLANT_TABLES.keys():
        path = out / f"{name}.csv"
        if path.is_file() and not _is_result_file(path, name):
            raise InputError(
                f"{path} is not a result of PlanProof and would be overwritten; use another --out"
            )


def _is_result_file(path: Path, name: str) -> bool:
    with path.open("rb") as file:
        header = file.readline(10_000)
    only_in_results = set(RESULT_TABLES[name].names) - set(PLANT_TABLES[name].names)
    return any(column.encode() in header for column in only_in_results)


def write_tables(tables: Tables, out: Path) -> None:
    for name, frame in tables.items():
        # The byte-order mark is what tells Excel that the file is UTF-8.
        write_text(out / f"{name}.csv", csv_text(frame), "utf-8-sig")


def write_summary(summary: Mapping[str, Any], out: Path) -> None:
    write_text(out / "summary.json", [json.dumps(summary, indent=2, ensure_ascii=False), "\n"])


def write_text(path: Path, pieces: Iterable[str], encoding: str = "utf-8") -> None:
    encoder = codecs.getincrementalencoder(encoding)()
    write_bytes(path, map(encoder.encode, pieces))


def write_bytes(path: Path, pieces: Iterable[bytes]) -> None:
    """Whoever reads the file finds the old one or the new one, never half of it."""
    partial = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            with partial.open("wb") as file:
                file.writelines(pieces)
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{path} cannot be written ({error.strerror}); close it, or use another folder"
        ) from None
