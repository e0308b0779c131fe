"""What a query may say: one SELECT on the simulation's own tables, with functions that only compute."""

from collections.abc import Callable, Iterator

from sqlglot import exp

from planproof_schema.database.metadata import METADATA
from planproof_schema.errors import InputError
from planproof_schema.wording import did_you_mean

ONE_SELECT = "a query must be one SELECT; change the tables with `planproof load` or an SQL tool"

_CHANGES = (exp.Into, exp.Lock, exp.DML, exp.DDL, exp.Command, exp.NextValueFor, exp.PropertyEQ)
_ABOUT_THE_SERVER = (
    *(exp.SessionParameter, exp.Parameter, exp.Dot),
    *(exp.CurrentUser, exp.SessionUser, exp.CurrentRole, exp.CurrentSchema, exp.CurrentVersion),
)
_FURTHER_FUNCTIONS = frozenset(
    """adddate addtime date datetime dayname field find_in_set from_days julianday makedate maketime
    microsecond mid mod now period_diff sec_to_time std strcmp strftime subdate subtime time time_format
    time_to_sec timediff timestampadd total truncate unix_timestamp unixepoch weekday yearweek""".split()  # noqa: SIM905
)
"""The parser knows the standard functions. Of those that it does not know, only these are allowed."""


def vet(tree: exp.Query, fold: Callable[[str], str]) -> None:
    """`fold` makes those names equal that the database is sure to take for one."""
    if tree.find(*_CHANGES):
        raise InputError(ONE_SELECT)
    for table in tree.find_all(exp.Table):
        if table.db or not (
            table.name.lower() in METADATA.tables or fold(table.name) in map(fold, _names_in_scope(table))
        ):
            name, hint = table.sql().partition(" AS ")[0], did_you_mean(table.name, METADATA.tables)
            raise InputError(f"{name} is not a table of the simulation{hint}")
    for function in tree.find_all(exp.Anonymous):
        if function.name.lower() not in _FURTHER_FUNCTIONS:
            raise InputError(f"a query may not call {function.name}; use the functions of standard SQL")
    if found := tree.find(*_ABOUT_THE_SERVER):
        raise InputError(
            f"a query may not ask for {found.sql('mysql')}; it reads only the simulation's tables"
        )
    if any(test.args.get("field") for test in tree.find_all(exp.In)):
        raise InputError("IN needs a list or a SELECT in brackets")


def _names_in_scope(node: exp.Expr) -> Iterator[str]:
    """Those that a WITH gives, as far as they can be seen from here."""
    while parent := node.parent:
        if isinstance(parent, exp.With):
            seen = (node.index or 0) + bool(parent.args.get("recursive"))
            yield from (each.alias for each in parent.expressions[:seen])
        elif isinstance(parent, exp.Query) and not isinstance(node, exp.With):
            yield from (each.alias for each in parent.ctes)
        node = parent
