"""The terminating element: it takes finished orders out of the model and puts what they made in stock."""

from collections.abc import Callable

from planproof_client.plant.amounts import supplied, yielded
from planproof_client.plant.by_products import Outputs
from planproof_client.shop.floor import Floor
from planproof_client.shop.stock import Stock

_ORDERS_BETWEEN_REPORTS = 256


class Terminator:
    def __init__(self, floor: Floor, stock: Stock, on_progress: Callable[[float], None] | None) -> None:
        self._floor, self._stock, self._on_progress = floor, stock, on_progress
        self._article: list[int] = floor.plant.orders.article.tolist()
        self._good: list[float] = floor.workload.flow.good.tolist()
        self._job_count = len(floor.plant.jobs)
        self._count = 0
        self._by_products: dict[int, list[tuple[int, int]]] = {}
        if floor.plant.is_by_product.any():
            outputs = Outputs.of(floor.plant.by_products, floor.workload.flow)
            for order, article, quantity in sorted(zip(*(each.tolist() for each in outputs), strict=True)):
                if quantity:
                    self._by_products.setdefault(order, []).append((article, yielded(quantity)))

    def accept(self, step: int) -> None:
        order = step - self._job_count
        self._floor.order_finished[order] = self._floor.now
        self._stock.add(self._article[order], supplied(self._good[order]), order)
        for article, amount in self._by_products.get(order, ()):
            self._stock.add(article, amount, order)
        self._count += 1
        if self._on_progress and self._count % _ORDERS_BETWEEN_REPORTS == 0:
            self._on_progress(self._count / len(self._good))
