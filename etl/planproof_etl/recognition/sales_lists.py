"""Production orders, forecasts and invoices name sales orders too, and foreign lists bear that name."""

from planproof_etl.profiles.profile import STANDARD
from planproof_etl.recognition.matching import Match, Rows, label_of, match_rule, names_of
from planproof_etl.vocabulary.meaning import meaning_of
from planproof_schema.columns import squeeze
from planproof_schema.tables.plant import DELIVERY_TABLES, ORDERS, SALES_ORDERS

SALES = SALES_ORDERS.name

_OF_SALES = frozenset(
    {"sales", "customer", "order", "backlog", "remaining", "line", "filler", "current", "id"}
)
_FEWER_COLUMNS = ("master_plan", "receipts", "stock", "articles")
"""A list of sales orders may have all that these ask for."""


def is_named_for_sales(name: str) -> bool:
    """As `Open sales orders` or `Order book` is, but not `Sales history`."""
    meaning = meaning_of(name)
    says_so = meaning.must_be("sales", "backlog") or (meaning.must_be("customer") and meaning.may_be("order"))
    return says_so and any(sense <= _OF_SALES for sense in meaning.senses)


def is_misnamed(match: Match, rows: Rows) -> bool:
    """It lacks columns as `orders` or as `sales_orders`, and has all those of the other."""
    other = {ORDERS.name: SALES, SALES: ORDERS.name}.get(match.table)
    if other is None or not match.missing:
        return False
    rule = next(each for each in STANDARD.tables if each.table.name == other)
    found = match_rule(match.sheet, rule, rows[match.sheet])
    return not found.missing and not (other == SALES and _is_another_list(found))


def is_foreign(match: Match, matches: list[Match]) -> bool:
    """It has our table's name, but not its key, and the export has its demand elsewhere."""
    has_demand = any(each.table in (ORDERS.name, *DELIVERY_TABLES) for each in matches)
    is_ours = match.sheet.is_verbatim or (
        match.places_of(("sales_order",)) and match.places_of(("article_number",))
    )
    return match.table == SALES and has_demand and not is_ours


def settled(fitting: list[Match]) -> list[Match]:
    """Of the tables whose columns a sheet has, either without the sales orders or with those alone."""
    if (sales := next((each for each in fitting if each.table == SALES), None)) is None:
        return fitting
    others, names = [each for each in fitting if each is not sales], names_of(sales.sheet)
    is_another = any(
        each.table not in _FEWER_COLUMNS or any(squeeze(each.table) in name for name in names)
        for each in others
    )
    return others if is_another or _is_another_list(sales) else [sales]


def is_surely_sales(match: Match) -> bool:
    """By its name; or by its customers, if the name says nothing else."""
    name = label_of(match.sheet)
    is_silent = any(sense <= _OF_SALES for sense in meaning_of(name).senses)
    return is_named_for_sales(name) or (
        is_silent and bool(match.places_of(("customer",))) and not unread_states(match)
    )


def unread_states(match: Match) -> list[str]:
    """The headers that may say what is no longer open, which our own layout has no place for."""
    if match.table != SALES or not match.is_standard:
        return []
    concepts = ("status", "done", "remaining", "cancelled")
    return [text for text in _unread(match) if meaning_of(text).must_be(*concepts)]


def _is_another_list(match: Match) -> bool:
    meanings = list(map(meaning_of, _unread(match)))
    has_jobs = any(
        each.must_be("job", "start") or (each.must_be("make") and each.may_be("order")) for each in meanings
    )
    has_others = any(each.must_be("supplier", "invoice") and not each.may_be("quantity") for each in meanings)
    name = label_of(match.sheet)
    is_past = meaning_of(name).must_be("history", "invoice", "done")
    return is_past or has_others or (has_jobs and not is_named_for_sales(name))


def _unread(match: Match) -> list[str]:
    read = {at for header in match.rule.headers() for at in match.places_of(header)}
    return [text for at, text in enumerate(match.headers.texts) if text and at not in read]
