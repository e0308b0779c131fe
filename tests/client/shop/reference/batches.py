"""When a batch with a minimum may start (rule 25)."""

_MOVING = "moving"


def held(shop, waiting):
    """Of the ways that stand in a queue, those that may not lead a batch yet."""
    return [way for way in waiting if way.minimum and _is_held(shop, way, waiting)]


def _is_held(shop, way, waiting):
    group = [each for each in waiting if each.group == way.group]
    if (load := _load(shop, way, group)) >= way.minimum:
        return False
    oldest = min((each for each in group if _terms(each) == _terms(way)), key=_age)
    if (wait := way.row["batch_wait"]) is not None:
        return shop.now < oldest.step.asked + wait
    coming = [each.part.items for each in shop.ways_by_group[way.group] if each.step.asked is None]
    return not oldest.is_let_go and any(load + items <= way.batch_size for items in coming)


def _load(shop, way, group):
    """The items of a batch that an order of this size leads."""
    sizes = [
        each.part.items for each in sorted(group, key=lambda each: shop.floor.rank(each, each.step.asked))
    ]
    sizes.remove(load := way.part.items)
    for items in sizes:
        load += items * (load + items <= way.batch_size)
    return load


def let_go(shop, waiting):
    """Marks the short batches for which nothing more can come."""
    while short := [way for way in held(shop, waiting) if way.row["batch_wait"] is None]:
        graph = _WaitsFor(shop, short)
        reached = {way: graph.batches_reached(way.group) for way in short}
        if hopeless := [way for way in short if reached[way]]:
            first = min(hopeless, key=lambda way: (len(reached[way]), _age(way)))
        elif shop.is_at_rest(but_for=short):
            first = min(short, key=_age)
        else:
            return
        for way in waiting:
            way.is_let_go |= way.group == first.group


def _terms(way):
    return way.part.items, way.minimum, way.row["batch_wait"]


def _age(way):
    return way.step.asked, way.position


class _WaitsFor:
    """Its nodes are the groups of short batches, orders, and `_MOVING` for all that goes on by itself."""

    def __init__(self, shop, short):
        self.shop, self.short = shop, short

    def batches_reached(self, batch):
        """Itself included. None if it reaches something that moves."""
        seen, ahead = {batch}, [batch]
        while ahead:
            node = ahead.pop()
            for other in self._of_batch(node) if isinstance(node, tuple) else self._of_order(node):
                if other is _MOVING:
                    return None
                if other not in seen:
                    seen.add(other)
                    ahead.append(other)
        return [node for node in seen if isinstance(node, tuple)]

    def _of_batch(self, batch):
        return [way.order for way in self.shop.ways_by_group[batch] if way.step.asked is None]

    def _of_order(self, order):
        parts = [part for part in order.open_parts if part.state == "waiting"]
        if stuck := [part for part in parts if all(way in self.short for way in part.ways)]:
            return [way.group for part in stuck for way in part.ways]
        if article := self.shop.first_lacking(order):
            if self.shop.is_receipt_ahead(article):
                return [_MOVING]
            return [each for each in self.shop.open_orders if article in (each.article, *each.by_products)]
        stuck = [part for part in parts if all(self.shop.is_wholly_blocked(way.number) for way in part.ways)]
        units = [unit for part in stuck for way in part.ways for unit in self.shop.units[way.number]]
        return [stage[0].order for unit in units for stage in unit.blocked_by] or [_MOVING]
