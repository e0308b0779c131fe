"""The tables of cures ask for so few columns that many lists have them, and some bear their names too."""

from planproof_etl.profiles.profile import STANDARD
from planproof_etl.recognition.matching import Match, Rows, label_of, match_rule, names_of
from planproof_schema.columns import squeeze

_TELLING_COLUMNS = {
    "sequence": ("position",),
    "order_changes": ("days_earlier", "hold_until", "priority"),
    "expediting": ("new_date",),
}
"""By table: a sheet must have one of these."""


def is_chance_fit(match: Match, rows: Rows) -> bool:
    """For one of those tables, a sheet needs its name and its columns, and must fit no other table better."""
    if match.table not in _TELLING_COLUMNS or match.sheet.is_verbatim:
        return False
    if not _bears_its_name(match) or lacking_columns(match):
        return True
    others = (match_rule(match.sheet, rule, rows[match.sheet]) for rule in STANDARD.tables)
    return any(not each.missing and each.found > match.found for each in others)


def _bears_its_name(match: Match) -> bool:
    return squeeze(match.table) in (*names_of(match.sheet), squeeze(label_of(match.sheet)))


def lacking_columns(match: Match) -> list[str]:
    telling = _TELLING_COLUMNS[match.table]
    has_one = any(match.places_of((name,)) for name in telling)
    return list(dict.fromkeys([header[0] for header in match.missing] + [*telling] * (not has_one)))
