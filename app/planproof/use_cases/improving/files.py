"""The files of a search."""

from pathlib import Path

import pandas as pd

from planproof.outputs.caveats import Caveats
from planproof.outputs.files import write_tables, write_text
from planproof.use_cases.improving.improvement import Improvement, numbered
from planproof.use_cases.improving.sentences import MARK
from planproof_client.analysis.totals import day_in_words
from planproof_schema.columns import with_rows
from planproof_schema.errors import InputError

_CHANGES_IN_THE_PAGE = 20


def check_best_file(out: Path) -> None:
    """Before the search, so that nobody waits ten minutes for this."""
    if (path := out / "best.toml").is_file() and not _is_ours(path):
        raise InputError(
            f"{path} was not proposed by PlanProof and would be overwritten; move it, or use another --out"
        )


def write_improvement(found: Improvement, out: Path) -> None:
    """The workbook comes last, as it is the one that somebody may have open."""
    texts = dict(zip(found.front["trial"], found.front["scenario"], strict=True))
    write_text(out / "best.toml", [texts[found.best]])
    for path in filter(_is_ours, (out / "front").glob("trial-*.toml")):
        path.unlink()
    for trial, text in texts.items():
        write_text(out / "front" / f"trial-{trial}.toml", [text])
    write_tables({"trials": found.trials, "cure": found.measures, "cure_changes": found.changes}, out)
    _write_page(found, out / "improve.html")
    write_cure_workbook(found, out / "improve.xlsx")


def write_cure_workbook(found: Improvement, path: Path) -> None:
    from planproof.outputs.workbooks import new_workbook, write_prose, write_sheets

    with new_workbook(path) as book:
        write_prose(book, "to do", [*numbered(found), *Caveats.of(found.basis).lines])
        tables = {"steps": _steps(found), "changes": found.changes.dropna(axis="columns", how="all")}
        write_sheets(book, with_rows(tables | {"front": _front(found), "costs": found.costs}))


def _write_page(found: Improvement, path: Path) -> None:
    from planproof.outputs.plots.figures import write_page
    from planproof.outputs.plots.front import plot_front  # Matplotlib is slow to import.

    changes = _whole(found.changes.head(_CHANGES_IN_THE_PAGE).dropna(axis="columns", how="all"))
    for name in changes.columns.intersection(["date", "new_date"]):
        changes[name] = changes[name].map(day_in_words, na_action="ignore")
    changes = changes.astype({name: object for name in changes if changes[name].hasnans}).fillna("")
    more = f", the first {len(changes)} of {len(found.changes):,}" * (len(changes) < len(found.changes))
    tables = {
        f"Order by order{more}: see also improve.xlsx": changes,
        "The front: each is a file in the folder front": _front(found),
        "Assumptions, which --cost NAME=VALUE sets": found.costs,
    }
    write_page(
        path,
        "Countermeasures",
        [found.sentences[0], *found.sentences[1 + len(found.measures) :]],
        bool(found.front["objective"].min() == 0) and not found.basis["provisional"],
        plot_front(found.trials, found.front, found.best, found.objective, found.currency),
        with_rows(tables),
        Caveats.of(found.basis),
        with_rows({"What to do, saved as best.toml": _steps(found)}),
    )


def _steps(found: Improvement) -> pd.DataFrame:
    rows = found.measures[["step", "measure", "cost", "saves", "missed_after"]].round({"cost": 0, "saves": 1})
    names = {"measure": "what_to_do", "saves": "dates_saved", "missed_after": "still_missed"}
    return _with_currency(_whole(rows).rename(columns=names), found.currency)


def _front(found: Improvement) -> pd.DataFrame:
    own = ["objective"] * (found.objective != "Missed dates")
    rows = found.front[["trial", "cost", "missed", *own, "changes", "measures"]].round({"cost": 0})
    return _with_currency(_whole(rows).rename(columns={"objective": found.objective}), found.currency)


def _with_currency(rows: pd.DataFrame, currency: str | None) -> pd.DataFrame:
    """In a column of its own, so that the costs stay numbers."""
    if currency:
        rows.insert(list(rows).index("cost") + 1, "currency", currency)
    return rows


def _whole(rows: pd.DataFrame) -> pd.DataFrame:
    """Columns of whole numbers are shown without decimals."""
    numbers = rows.select_dtypes("float")
    return rows.astype(dict.fromkeys(numbers.columns[(numbers.fillna(0) % 1 == 0).all()], "Int64"))


def _is_ours(path: Path) -> bool:
    return path.read_bytes().startswith(f"# {MARK}".encode())
