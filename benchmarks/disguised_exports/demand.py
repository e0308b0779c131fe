"""Sales orders and purchases, the lists that look like them, and the columns that say who and when."""

from datetime import date, timedelta

from benchmarks.disguised_exports.dice import Dice
from benchmarks.disguised_exports.plant import FIRST_DAY, Key, Truth, keys
from benchmarks.disguised_exports.sheet import Cell, Row, Sheet

_WITH_ROUTES = ("article_routes", "machine_columns", "demand_plan")


def add_demand(dice: Dice, sheets: list[Sheet], truth: Truth, layout: str) -> None:
    forms = {"beside": 4, "alone": 4 * (layout in _WITH_ROUTES), "history": 1, "none": 1}
    form = dice.pick("sales", forms | {"job_shop": 4 * (layout == "order_operations")})
    if form == "alone":
        del sheets[0]
    elif layout not in ("demand_plan", "joined_report"):
        _name_orders(dice, sheets, truth, is_job_shop=form == "job_shop")
    if form in ("beside", "alone"):
        sheets.append(_sales(dice, truth))
    elif form == "history":
        sheets.append(_invoices(dice, truth))
    if truth.bills and dice.chance("purchases", 0.7):
        sheets.append(_purchases(dice, truth))
    if layout != "item_lookup" and dice.chance("item_master", 0.3):
        sheets.append(_items(dice, truth))
    for sheet in sheets:
        if sheet.kind == "routes" and not sheet.across and dice.chance("validity", 0.3):
            _add_versions(dice, sheet, truth)
        elif sheet.kind == "bill" and "parent" in sheet.rows[0] and dice.chance("by_products", 0.5):
            _add_by_products(dice, sheet, truth)


def _name_orders(dice: Dice, sheets: list[Sheet], truth: Truth, *, is_job_shop: bool) -> None:
    """A job shop works to its customers' orders, and calls them that in every list."""
    draws = {"customer": lambda: dice.word("firms"), "planner": lambda: dice.word("people")}
    if not is_job_shop:
        draws["sales_order"] = lambda: (
            f"{'' if dice.has_numeric_keys else 'SO'}{dice.randrange(880_000, 900_000)}"
        )
    names = [name for name in draws if dice.random() < 0.6 or (is_job_shop and name == "customer")]
    cells = {order.number: {name: draws[name]() for name in names} for order in truth.orders}
    for row in sheets[0].rows:
        row.update(cells[row["order"]])  # type: ignore[index, arg-type]
    sheets[0].once_for_order += names * bool(sheets[0].once_for_order)
    truth.rows["orders"] = [{"order_number": number, **each} for number, each in cells.items()]
    for sheet in sheets[:2] * is_job_shop:
        sheet.renamed["order"] = "sales_order"
    sheets[0].file_name = "sales" if is_job_shop else None


def _sales(dice: Dice, truth: Truth) -> Sheet:
    progress = dice.pick("delivered", {"no": 2, "shipped": 3, "rest": 2})
    money = dice.pick("money", {"no": 1, "unit_price": 2, "line_value": 2})
    has_line, has_code = dice.chance("sales_line", 0.7), dice.chance("customer_code", 0.4)
    has_state, number = (
        dice.chance("sales_state", 0.4),
        dice.choice(["sales_order", "sales_order", "bare_order"]),
    )
    prices = {article: round(dice.spread(0.5, 900), 2) for article in truth.routes}
    rows: list[Row] = []
    lines = truth.rows["sales_orders"] = []
    key, place, firm, stride = 700_000, 0, "", dice.choice([1, 10])
    for order in truth.orders:
        if not rows or dice.random() < 0.5:
            key, place, firm = key + dice.randint(1, 9), 0, dice.word("firms")
        place += stride
        name: Key = key if dice.has_numeric_keys else f"S{key}"
        shipped = dice.choice([0, 0, 0, order.quantity // 2, order.quantity]) * (
            progress != "no" and bool(rows)
        )
        is_cancelled, price = has_state and bool(rows) and dice.random() < 0.1, prices[order.article]
        cells: dict[str, Cell] = {
            "sales_line": place if has_line else None,
            "customer_code": 20_000 + dice.words["firms"].index(firm) if has_code else None,
            "customer_name" if has_code else "customer": firm,
            "article": order.article,
            "sold": order.quantity,
            progress: {"shipped": shipped, "rest": order.quantity - shipped}.get(progress),
            money: {"unit_price": price, "line_value": round(price * order.quantity, 2)}.get(money),
            "promised": order.due,
            "state": dice.words["states"][is_cancelled] if has_state else None,
        }
        rows.append({number: name, **{column: cell for column, cell in cells.items() if cell is not None}})
        if (left := order.quantity - shipped) and not is_cancelled:
            line = {"sales_order": name, "line": cells["sales_line"], "customer": firm, "due_date": order.due}
            value = None if money == "no" else price * left
            lines.append(line | {"article_number": order.article, "quantity": left, "value": value})
    return Sheet("sales", rows)


def _invoices(dice: Dice, truth: Truth) -> Sheet:
    has_invoices = dice.random() < 0.6
    rows: list[Row] = []
    for at, order in enumerate(truth.orders):
        row: Row = {
            "sales_order": f"S{600_000 + at}",
            "customer": dice.word("firms"),
            "article": order.article,
        }
        row |= {"sold": order.quantity, "line_value": round(dice.spread(50, 9_000), 2)}
        day = FIRST_DAY - timedelta(dice.randint(100, 400))
        invoiced: Row = {"invoice": f"F{90_000 + at}", "promised": day}
        rows.append(row | invoiced if has_invoices else row | {"order_day": day})
    return Sheet("invoices", rows)


def _purchases(dice: Dice, truth: Truth) -> Sheet:
    parts = sorted({part for bill in truth.bills.values() for part in bill if part not in truth.bills})
    number = dice.choice(["purchase_order", "purchase_order", "bare_order"])
    rows: list[Row] = []
    lines = truth.rows["receipts"] = []
    for key in keys(dice, dice.randint(3, 20), ["PO", "B-"], 450_000):
        part, firm, amount = dice.choice(parts), dice.word("firms"), 10 * dice.randint(1, 90)
        day = FIRST_DAY + timedelta(dice.randrange(60) if rows else 14)
        rows.append({number: key, "supplier": firm, "article": part, "sold": amount, "promised": day})
        lines.append(
            {"purchase_order": key, "supplier": firm, "article_number": part, "quantity": amount, "date": day}
        )
    return Sheet("purchases", rows)


def _items(dice: Dice, truth: Truth) -> Sheet:
    articles = dict.fromkeys(
        [*truth.routes, *truth.stock, *(part for bill in truth.bills.values() for part in bill)]
    )
    cells = [(key, dice.word("people"), dice.choice([1, 5, 7, 14, 30])) for key in articles]
    truth.rows["articles"] = [{"article_number": a, "planner": b, "lot_period_days": c} for a, b, c in cells]
    return Sheet("items", [{"article": a, "planner": b, "lot_period": c} for a, b, c in cells])


def _add_versions(dice: Dice, sheet: Sheet, truth: Truth) -> None:
    """Some operations ran elsewhere until a day before every order."""
    since, changed, never = date(2020, 1, 15), date(2026, 6, 15), dice.choice([None, date(2099, 12, 31)])
    rows: list[Row] = []
    for at, row in enumerate(sheet.rows):
        if has_changed := at == 0 or dice.random() < 0.15:
            old = {"resource": dice.choice(sheet.rows)["resource"], "valid_from": since}
            rows.append({**row, **old, "valid_to": changed - timedelta(1)})  # type: ignore[dict-item]
        rows.append({**row, "valid_from": changed if has_changed else since, "valid_to": never})
    sheet.rows = rows


def _add_by_products(dice: Dice, sheet: Sheet, truth: Truth) -> None:
    part: Key = 990_001 if dice.has_numeric_keys else "BP-0001"
    for parent in dice.sample(list(truth.routes), 1 + len(truth.routes) // 4):
        truth.bills[parent][part] = usage = -dice.choice([0.1, 0.25, 1, 2])
        last = max(at for at, row in enumerate(sheet.rows) if row["parent"] == parent)
        sheet.rows.insert(last + 1, {"parent": parent, "component": part, "usage": usage})
