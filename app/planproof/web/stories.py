"""What the run of a move or a promise says first: what it gained, and who pays for it."""

import re
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

import pandas as pd

from planproof.web.subjects import Moved, Promised, subject_of
from planproof.web.wording import moment_in_words, name_of, span_in_words
from planproof_client.analysis.comparison import Comparison, Outcome
from planproof_client.analysis.totals import day_in_words
from planproof_client.experiments.keeping import Sale
from planproof_client.experiments.payers import harm_of, who_pays
from planproof_schema.wording import count_of, first_few

Row = dict[Any, Any]

_PART = re.compile(r"@[\d-]{10}(#\d+)?$")
"""The parts of a line are told apart by their due days."""
_PLACES = {"order": ("orders", "finished"), "delivery": ("deliveries", "delivered")}


@dataclass(frozen=True)
class Story:
    headline: str
    details: list[str]
    payers: pd.DataFrame
    is_good: bool


def story_of(before: Outcome, after: Outcome, comparison: Comparison) -> Story | None:
    """None if the later run's scenario is about no one order, or if that is no longer in the plan."""
    subject = subject_of(text := after.summary.get("scenario_changes"))
    if subject is None or text == before.summary.get("scenario_changes"):
        return None
    if isinstance(subject, Promised):
        return _of_promise(subject, after, comparison)
    return _of_move(subject, before, after, comparison)


def harm_in_words(payers: pd.DataFrame) -> str:
    late, later = harm_of(payers)
    harms = [f"{count_of(late, 'other date is', 'other dates are')} newly late"] * bool(late)
    harms += [f"{count_of(later, 'late date slips', 'late dates slip')} further"] * bool(later)
    customers = payers["customer"].dropna().value_counts(sort=False).index.tolist()
    whom = f" That touches {count_of(len(customers), 'customer')}: {first_few(customers, 8)}."
    return f"{', and '.join(harms) or 'No other date suffers'}.{whom * bool(customers)}"


def _of_promise(subject: Promised, after: Outcome, comparison: Comparison) -> Story | None:
    rows = Sale(subject.sales_order, subject.line, subject.orders).rows(after.tables)
    if rows.empty:
        return None
    last, payers = rows.iloc[-1], who_pays(comparison)
    name, day, done = name_of(subject.sales_order, subject.line), day_in_words(str(subject.day)), last["done"]
    delay = done - (datetime.combine(subject.day, time()) + timedelta(days=1))
    holds = pd.notna(done) and delay <= timedelta()
    if holds:
        headline = (
            f"The promise holds: {name} can leave on {day}{', but others pay for it' * bool(len(payers))}."
        )
        ready = (
            "at the start of that day" if done == pd.Timestamp(subject.day) else f"on {moment_in_words(done)}"
        )
        details = [f"In this scenario it is ready {ready}."]
    else:
        outcome = "cannot finish" if pd.isna(done) else f"is ready on {moment_in_words(done)}"
        headline = f"Do not promise {day}: in this scenario {name} {outcome}."
        details = _why(last.to_dict())
    details += [harm_in_words(payers), *_helped(comparison.changes)]
    if not holds or harm_of(payers) != subject.harm:
        late, later = subject.harm
        details.append(
            f"The trial had it ready on {moment_in_words(subject.tried)}, with {count_of(late, 'date')} "
            f"newly late and {later:,} later. It kept the order apart from the plan. Here the order shares "
            "stock and lots with the other work, which can shift their dates too. Go by this run."
        )
    own = after.tables["orders"].query("origin == 'open' and status == 'late'")
    own = own[own["order_number"].str.startswith(f"{subject.sales_order}-")]
    if holds and subject.orders and len(own := own[own["due"] < done]):
        details.append(
            "To keep their turn, its own orders are due before the promise. "
            f"So the verdict counts {len(own):,} of them as late."
        )
    return Story(headline, details, payers, holds)


def _of_move(subject: Moved, before: Outcome, after: Outcome, comparison: Comparison) -> Story | None:
    old, new = (_row(run, subject.kind, "stable_key", subject.key) for run in (before, after))
    if subject.kind == "delivery" and subject.day and _PART.search(subject.key):
        new = _row(after, "delivery", "stable_key", _PART.sub(f"@{subject.day}", subject.key))
    if old is None or new is None:
        return None
    is_order, number = subject.kind == "order", new[f"{subject.kind}_number"]
    name = f"Order {old['order_number']}" if is_order else name_of(new["sales_order"], new["line"])
    payers, changes = (
        rows[(rows["kind"] != subject.kind) | (rows["number"] != number)]
        for rows in (who_pays(comparison), comparison.changes)
    )
    headline = _gain(name, "finishes" if is_order else "leaves", old, new)
    details = [_status(old, new), *_why(new)]
    if is_order:
        details += _of_order(subject, old, new, before, after)
    elif _is_at_once(new) and not _differ(old, new, "done"):
        details.append("No delivery leaves before its due day.")
    if changes.empty and not _differ(old, new, "done", "due"):
        headline = f"This changes nothing. {headline}"
    is_good = payers.empty and new["status"] == "on_time"
    return Story(headline, [*details, harm_in_words(payers), *_helped(changes)], payers, is_good)


def _of_order(subject: Moved, old: Row, new: Row, before: Outcome, after: Outcome) -> list[str]:
    told = []
    if _differ(old, new, "released"):
        told.append(
            f"It is released on {day_in_words(new['released'])}, instead of {day_in_words(old['released'])}."
        )
    if subject.day and new["released"].date() != subject.day:
        told.append(
            f"It could not start on {day_in_words(str(subject.day))}. No order moves to before the plan's "
            "start, or across a change of its structure."
        )
    if new["order_number"] != old["order_number"]:
        told.append(f"Planned orders are numbered anew in each run. Here it is {new['order_number']}.")
    if new["origin"] == "planned":
        lots = after.tables["orders"].query("origin == 'planned'")["stable_key"]
        if (
            others := int((lots.str.replace(r"#\d+$", "", regex=True) == _without_turn(subject.key)).sum())
            - 1
        ):
            told.append(f"The same is done for {count_of(others, 'more lot')} of its article and day.")
    served = _row(after, "delivery", "delivery_number", new["delivery_number"])
    if served and (was := _row(before, "delivery", "stable_key", served["stable_key"])):
        name = name_of(served["sales_order"], served["line"], served["delivery_number"])
        told.append(_gain(f"Its delivery {name}", "leaves", was, served))
    return told


def _without_turn(key: str) -> str:
    head, mark, turn = key.rpartition("#")
    return head if mark and turn.isdigit() else key


def _row(run: Outcome, kind: str, column: str, value: str) -> Row | None:
    """With the moment at which it is `done`."""
    table, done = _PLACES[kind]
    rows = run.tables[table]
    found = rows[rows[column] == value].head(1).rename(columns={done: "done"}).to_dict("records")
    return found[0] if found else None


def _differ(old: Row, new: Row, *columns: str) -> bool:
    return any(old[name] != new[name] and not (pd.isna(old[name]) and pd.isna(new[name])) for name in columns)


def _gain(name: str, verb: str, old: Row, new: Row) -> str:
    was, now = old["done"], new["done"]
    if pd.isna(now):
        return f"{name} {'still cannot' if pd.isna(was) else 'can no longer'} finish."
    if was != now and _is_at_once(new):
        instead = "" if pd.isna(was) else f", instead of {day_in_words(was)}"
        return f"{name} now leaves on its due day, {day_in_words(now)}{instead}."
    if pd.isna(was) or was == now:
        return f"{name} {'still' if was == now else 'now'} {verb} on {moment_in_words(now)}."
    gain = f"{span_in_words(abs(was - now))} {'earlier' if now < was else 'later'}"
    return f"{name} {verb} {gain}, on {moment_in_words(now)}."


def _is_at_once(row: Row) -> bool:
    """Whether it is a delivery that leaves as its due day begins."""
    return "due_date" in row and row["done"] == row["due_date"].normalize()


def _helped(changes: pd.DataFrame) -> list[str]:
    saved, eased = (int((changes["change"] == each).sum()) for each in ("recovered", "less_late"))
    gains = [f"{count_of(saved, 'late date is', 'late dates are')} now on time"] * bool(saved)
    gains += [f"{count_of(eased, 'late date is', 'late dates are')} less late"] * bool(eased)
    return [f"Others gain: {', and '.join(gains)}."] * bool(gains)


def _status(old: Row, new: Row) -> str:
    def words(row: Row) -> str:
        if row["status"] == "late":
            return f"{span_in_words(timedelta(minutes=row['lateness_minutes']))} late"
        return str(row["status"]).replace("_", " ")

    if _differ(old, new, "due"):
        return f"Against its new date it is {words(new)}. Against the old one it was {words(old)}."
    if words(old) == words(new):
        return f"It stays {words(new)}."
    return f"It was {words(old)}, and is now {words(new)}."


def _why(row: Row) -> list[str]:
    return [f"Why: {row['reason']}."] if isinstance(row["reason"], str) else []
