"""The open purchase orders. One comes too late, and one far too early."""

from datetime import timedelta

from planproof.examples.firms import firms
from planproof.examples.trucks.position import START
from planproof.examples.trucks.products import Article, Products, Row

_SUPPLIERS = firms(("Steel", "Electrics", "Components"))
_STEEL = ("Steel", "Round bar", "Casting")
_ELECTRICS = ("Battery", "Controller", "Cable loom", "Display", "Motor")
_DELAYED_UNTIL = START + timedelta(days=11)
_DAYS_IN_STOCK = 3


def open_purchases(products: Products, stock: list[Row], receipts: list[Row]) -> dict[str, list[Row]]:
    """The stock and the receipts, with those two."""
    articles = {each.number: each for each in products.articles}
    awaited = {each["article_number"] for each in receipts}
    others = [articles[each["article_number"]] for each in stock if each["article_number"] not in awaited]
    others = [each for each in others if not each.route]
    # No new lot could come before the delayed one.
    delayed = min(
        (each for each in others if each.name.startswith(_ELECTRICS[:4]) and each.lead_time_days == 14),
        key=lambda each: abs(each.daily - 3),
    )
    early = max((each for each in others if each is not delayed), key=lambda each: each.lot * each.cost)
    left = round(_DAYS_IN_STOCK * delayed.daily)
    (had,) = (each["quantity"] for each in stock if each["article_number"] == delayed.number)
    receipts = [
        *receipts,
        {"article_number": delayed.number, "quantity": had - left, "date": str(_DELAYED_UNTIL)},
        {"article_number": early.number, "quantity": early.lot, "date": str(START + timedelta(days=1))},
    ]
    return {
        "stock": [
            each | {"quantity": left} if each["article_number"] == delayed.number else each for each in stock
        ],
        "receipts": [
            each | {"purchase_order": f"PO-{number}", "supplier": _supplier(articles[each["article_number"]])}
            for number, each in enumerate(receipts, 90_001)
        ],
    }


def _supplier(article: Article) -> str:
    trade = 0 if article.name.startswith(_STEEL) else 1 if article.name.startswith(_ELECTRICS) else 2
    of_the_trade = _SUPPLIERS[trade::3]
    return of_the_trade[int(article.number[2:]) % len(of_the_trade)]
