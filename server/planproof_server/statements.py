"""Reads the SQL of a query, and writes it anew for the driver, so that the database gets what was vetted."""

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from sqlglot import exp
from sqlglot.dialects.mysql import MySQL
from sqlglot.dialects.sqlite import SQLite
from sqlglot.errors import ParseError, SqlglotError
from sqlglot.tokenizer_core import Token, TokenType

from planproof_schema.errors import InputError
from planproof_server.comparisons import fitted
from planproof_server.vetting import ONE_SELECT, vet

# sqlglot warns of every statement that it does not know; those are refused here, in better words.
logging.getLogger("sqlglot").setLevel(logging.ERROR)

_UNREADABLE = "the SQL cannot be read; check its quotes and brackets"
_QUOTE_OR_COMMENT = re.compile(r"""['"`#\\\0]|--|/\*""")


class _StandardMySQL(MySQL):
    """As in SQLite, double quotes are for names, and a backslash is a character like any other."""

    class Tokenizer(MySQL.Tokenizer):
        QUOTES = ["'"]  # noqa: RUF012
        IDENTIFIERS = ["`", '"']  # noqa: RUF012
        STRING_ESCAPES = ["'"]  # noqa: RUF012


@dataclass(frozen=True)
class Statement:
    sql: str
    """With the driver's own placeholders."""
    values: tuple[object, ...]
    tree: exp.Query


def prepare(
    sql: str, positional: Sequence[object], named: Mapping[str, object], *, is_sqlite: bool
) -> Statement:
    """Raises `InputError` unless this is one SELECT on PlanProof's own tables, with all its parameters."""
    dialect = SQLite() if is_sqlite else _StandardMySQL()
    try:
        tokens = dialect.tokenize(sql)
        trees = [
            tree for tree in dialect.parser().parse(tokens, sql) if not isinstance(tree, exp.Semicolon | None)
        ]
    except ParseError as error:
        near = f" near {error.errors[0]['highlight']!r}" if error.errors else ""
        raise InputError(f"the SQL cannot be read{near}; {ONE_SELECT}") from None
    except (SqlglotError, RecursionError):
        raise InputError(_UNREADABLE) from None
    if len(trees) != 1 or not isinstance(tree := trees[0], exp.Query):
        raise InputError(ONE_SELECT)
    vet(tree, str.lower if is_sqlite else str)
    text, values = _rewrite(sql, tokens, positional, named, is_sqlite=is_sqlite)
    return Statement(text, values, tree)


def _rewrite(
    sql: str,
    tokens: list[Token],
    positional: Sequence[object],
    named: Mapping[str, object],
    *,
    is_sqlite: bool,
) -> tuple[str, tuple[object, ...]]:
    """Placeholders become the driver's, quotes are set anew, and comments go, as MySQL runs some."""
    mark = "?" if is_sqlite else "%s"
    unused = list(reversed(positional))
    pieces: list[str] = []
    values: list[object] = []
    names, bare = set(), ""
    for place, (before, token) in enumerate(pairwise([Token(TokenType.VAR, "", end=-1), *tokens])):
        text, kind = sql[token.start : token.end + 1], token.token_type
        gap = " " * (token.start > before.end + 1)
        if kind is TokenType.PLACEHOLDER:
            if not unused:
                raise InputError("the query has more ? placeholders than parameters")
            values.append(fitted(unused.pop(), tokens, place))
            text = mark
        elif before.token_type is TokenType.COLON:
            if text not in named:
                raise InputError(f"the query needs a parameter named {text}")
            values.append(fitted(named[text], tokens, place))
            names.add(text)
            text = mark
        elif kind is TokenType.STRING and not is_sqlite:
            values.append(token.text)
            text = mark
        elif kind in (TokenType.COLON, TokenType.SEMICOLON, TokenType.HINT):
            text = " " * (kind is not TokenType.COLON)
        else:
            if quote := {TokenType.STRING: "'", TokenType.IDENTIFIER: "`"}.get(kind):
                inner = str(fitted(token.text, tokens, place)) if kind is TokenType.STRING else token.text
                text = quote + inner.replace(quote, 2 * quote) + quote
            elif _QUOTE_OR_COMMENT.search(
                bare := (bare[-1:] if before.end + 1 == token.start else "") + text
            ):
                raise InputError(_UNREADABLE)
            text = text if is_sqlite else text.replace("%", "%%")
        bare = bare if text and bare.endswith(text) else ""
        pieces += (gap, text)
    if unused or named.keys() - names:
        spare = ", ".join(sorted(named.keys() - names)) or "more parameters than ? placeholders"
        raise InputError(f"the query has no placeholder for a parameter: {spare}")
    return "".join(pieces), tuple(values)
