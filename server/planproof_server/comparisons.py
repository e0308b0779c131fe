"""Fits a value to the column with which a query compares it, so that each database finds the same rows.

SQLite compares moments as text, and MySQL would compare a key with a number as numbers.
"""

from collections.abc import Iterable
from contextlib import suppress

import sqlalchemy as sa
from sqlglot.tokenizer_core import Token, TokenType

from planproof_schema.database.metadata import METADATA
from planproof_schema.values import as_text, read_moment

_COMPARING = {TokenType[name] for name in ("EQ", "NEQ", "LT", "LTE", "GT", "GTE", "BETWEEN", "IN", "LIKE")}
_IN_BETWEEN = {
    TokenType[name] for name in ("AND", "NOT", "COMMA", "L_PAREN", "STRING", "PLACEHOLDER", "COLON")
}
_MOMENTS, _TEXTS = (
    {
        column.name
        for table in METADATA.tables.values()
        for column in table.columns
        if isinstance(column.type, kind)
    }
    for kind in (sa.DateTime, sa.String)
)


def fitted(value: object, tokens: list[Token], place: int) -> object:
    """`place` is that of the value's token."""
    other = _compared_with(tokens, range(place - 1, -1, -1))
    if other is None and tokens[place + 1 :] and tokens[place + 1].token_type in _COMPARING:
        name = place + (4 if tokens[place + 3 :] and tokens[place + 3].token_type is TokenType.DOT else 2)
        other = tokens[name].text.lower() if tokens[name:] else None
    if isinstance(value, int | float) and other in _TEXTS:
        return as_text(value)
    # With a time of day, it is a moment also beside an expression such as MAX(finished).
    if isinstance(value, str) and (other in _MOMENTS or (other == ")" and ":" in value)):
        with suppress(ValueError):
            return read_moment(value).isoformat(sep=" ")
    return value


def _compared_with(tokens: list[Token], places: Iterable[int]) -> str | None:
    is_compared = False
    for place in places:
        kind = tokens[place].token_type
        if kind in _COMPARING:
            is_compared = True
        elif kind not in _IN_BETWEEN and tokens[place - 1].token_type is not TokenType.COLON:
            return tokens[place].text.lower() if is_compared else None
    return None
