"""The sequence in which articles are netted: each after all that need it or bring it as a by-product."""

from graphlib import TopologicalSorter

import numpy as np

from planproof_client.planning.recipes import Recipe
from planproof_client.plant.by_products import circles


def netting_order(recipes: list[Recipe]) -> list[int]:
    """In a circle of by-products, the first article cannot count on the others' planned orders."""
    after = {
        article: sorted(each.article for each in recipe.components if each.usage >= 0)
        for article, recipe in enumerate(recipes)
    }
    sequence = _first_to_last(after)
    outputs = sorted(
        {
            (article, each.article)
            for article, recipe in enumerate(recipes)
            for each in recipe.components
            if each.usage < 0
        }
    )
    if not outputs:
        return sequence
    edges = [*outputs, *((article, part) for article, parts in after.items() for part in parts)]
    circle, place = circles(np.array(edges).T, len(recipes)), np.argsort(sequence)
    for article, by_product in outputs:
        if circle[article] != circle[by_product] or place[article] < place[by_product]:
            after[article].append(by_product)
    return _first_to_last(after)


def _first_to_last(after: dict[int, list[int]]) -> list[int]:
    return list(TopologicalSorter(after).static_order())[::-1]
