"""Each sheet with its first rows and what is made of its columns, for a person to look over."""

from dataclasses import dataclass, field

from planproof_etl.choosing import Chosen
from planproof_etl.guessing.choices import LOOKED_UP, UNUSED, Choices
from planproof_etl.guessing.guess import Guess, role_label
from planproof_etl.guessing.kinds import KINDS, NOTHING
from planproof_etl.guessing.sheets.column import SampleColumn
from planproof_etl.guessing.sheets.header_choice import likeliest_headers
from planproof_etl.guessing.solving.borrowing import BORROWED_ROLES
from planproof_etl.guessing.writing.draft import KEY, Draft
from planproof_etl.recognition.detection import Layout
from planproof_etl.recognition.matching import sheet_labels
from planproof_etl.sources import Sheet, Source

_FIRST_ROWS, _MOST_SHEETS, _LONGEST_CELL = 5, 60, 80
_NOT_READ = "not read"
_NEVER_READ = ("location", "plan_key", "purchase")
"""These roles only help to tell what kind of list a sheet is."""

Menu = dict[str, str]
"""What may be chosen, each with its words."""


@dataclass(frozen=True)
class ColumnPreview:
    name: str
    header: str
    words: str
    """What is made of it."""
    role: str | None = None
    """None if it has no menu."""
    detail: str | None = None
    details: Menu = field(default_factory=dict)
    is_asked_about: bool = False


@dataclass(frozen=True)
class SheetPreview:
    label: str
    file: str
    words: str
    columns: list[ColumnPreview]
    rows: list[list[str]]
    kind: str | None = None
    """None if a profile reads it."""
    roles: Menu = field(default_factory=dict)
    questions: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Preview:
    sheets: list[SheetPreview]
    kinds: Menu
    choices: Choices
    """What is settled. A change is made to these."""
    lacks: list[str]


def preview_of(source: Source, chosen: Chosen, *, may_guess: bool) -> Preview:
    guess, labels = chosen.guess, sheet_labels(source)
    drafts = {each.reading.sample.label: each for each in guess.drafts} if guess else {}
    sheets = [
        _guessed(guess, drafts[label])
        if guess and label in drafts
        else _by_profile(sheet, label, chosen.layout)
        for sheet, label in list(labels.items())[:_MOST_SHEETS]
    ]
    kinds = {name: kind.label for name, kind in KINDS.items()} if may_guess else {}
    return Preview(sheets, kinds, chosen.choices, guess.lacks if guess and guess.in_use else [])


def _guessed(guess: Guess, draft: Draft) -> SheetPreview:
    reading = draft.reading
    sample, read = reading.sample, guess.roles_in(reading.sample)
    asked = {column for each in guess.drafts for question in each.questions for column in question.columns}
    roles = [role for role in reading.kind.roles if role not in _NEVER_READ]
    if not reading.gives("orders", "operations", "history"):
        roles = [role for role in roles if role not in ("run", "setup", "time_unit")]
        roles += [LOOKED_UP + role for role in BORROWED_ROLES]
    chosen = draft.choices.roles

    def described(column: SampleColumn) -> ColumnPreview:
        role = read.get(column) or chosen.get(column.name, UNUSED)
        if column.place in reading.periods or role == KEY:
            return ColumnPreview(column.name, column.header, "period" if role != KEY else role_label(role))
        chosen_detail, menu = guess.details.get(column, (None, {}))
        return ColumnPreview(column.name, column.header, "", role, chosen_detail, menu, column in asked)

    shown = [each for each in sample.columns if each.header or each.distinct]
    return SheetPreview(
        sample.label,
        sample.sheet.file,
        guess.summary(draft) if draft in guess.in_use else NOTHING.label,
        list(map(described, shown)),
        [
            [(text or "")[:_LONGEST_CELL] for text in row]
            for row in zip(*(each.texts[:_FIRST_ROWS] for each in shown), strict=True)
        ],
        reading.kind.name,
        {UNUSED: _NOT_READ}
        | {role: role_label(role) for role in dict.fromkeys([*roles, *read.values()]) if role != KEY},
        [each.text for each in draft.questions],
    )


def _by_profile(sheet: Sheet, label: str, layout: Layout) -> SheetPreview:
    matches = [each for each in layout.matches if each.sheet.file == sheet.file]
    headers = matches[0].headers if matches else likeliest_headers(sheet)
    words: dict[int, str] = {}
    for match in sorted(matches, key=lambda each: each.rule.is_partial):
        named = [
            (name.replace("_", " "), (*rule.header, *rule.or_header))
            for name, rule in match.rule.columns.items()
        ]
        for text, header in (*named, *(("also read", each) for each in match.rule.headers())):
            for place in match.places_of(header):
                words.setdefault(place, text)
        words |= dict.fromkeys(match.headers.periods if match.rule.has_periods else (), "period")
    tables = " and ".join(
        dict.fromkeys(each.table.replace("_", " ") for each in matches if not each.rule.is_partial)
    )
    profile = (
        "PlanProof's own layout"
        if all(each.is_standard for each in matches)
        else f"the profile {layout.profile.name}"
    )
    rows = [texts for number, texts in sheet.top.items() if number > headers.number][:_FIRST_ROWS]
    width = len(headers.texts)
    return SheetPreview(
        label,
        sheet.file,
        f"{tables or 'names'}, by {profile}" if matches else NOTHING.label,
        [ColumnPreview(text, text, words.get(at, _NOT_READ)) for at, text in enumerate(headers.texts)],
        [[text[:_LONGEST_CELL] for text in [*texts, *[""] * width][:width]] for texts in rows],
    )
