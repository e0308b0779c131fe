"""What orders put into stock beside their own article (rule 8)."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.lookup import NONE, positions
from planproof_client.plant.needs import Needs
from planproof_client.plant.scrap import Flow
from planproof_schema.columns import Tables


class Outputs(NamedTuple):
    """What comes into stock when these orders finish."""

    order: Ints
    article: Ints
    quantity: Floats

    @classmethod
    def of(cls, by_products: Needs, flow: Flow) -> "Outputs":
        return cls(by_products.order, by_products.article, -by_products.items(flow) * by_products.usage)


def negative_rows(*parts: Needs) -> Needs:
    columns = zip(*(vars(each.only(each.usage < 0)).values() for each in parts), strict=True)
    return Needs(*map(np.concatenate, columns))


def by_product_articles(structures: pd.DataFrame, articles: "pd.Index[str]") -> Flags:
    return articles.isin(structures.loc[structures["quantity"] < 0, "component_article"].unique())


def recycled(tables: Tables, articles: "pd.Index[str]") -> Flags:
    """By article: a by-product that goes back into its own making, at any depth, as regrind does."""
    rows = tables["structures"]
    if not (found := by_product_articles(rows, articles)).any():
        return found
    article_of = tables["orders"].set_index("order_number")["article_number"]
    owner = rows["order_number"].map(article_of).astype("str").fillna(rows["parent_article"])
    parent, part = positions(owner, articles), positions(rows["component_article"], articles)
    # An article has two nodes, its stock and its making, since a by-product does not come from its stock.
    making, each, is_out = len(articles) + parent, np.arange(len(articles)), (rows["quantity"] < 0).to_numpy()
    edges = np.array([np.where(is_out, making, part), np.where(is_out, part, making)])[:, parent != NONE]
    circle = circles(np.hstack([edges, [len(articles) + each, each]]), 2 * len(articles))
    found = np.zeros(len(articles), bool)
    found[part[is_out & (parent != NONE) & (circle[making] == circle[part])]] = True
    return found


def circles(edges: Ints, size: int) -> Ints:
    """By node: a number that those share which can reach each other along the two rows of `edges`."""
    from scipy.sparse import coo_array  # Slow to import, and only by-products need it.
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(edges.shape[1]), edges.astype(np.int32)), (size, size))
    return np.asarray(connected_components(graph, connection="strong")[1], np.int64)
