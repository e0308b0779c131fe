"""Splits a family into its articles, and spreads them over days in a mixed sequence."""

from fractions import Fraction

import numpy as np

from planproof_client.plant.clock import Floats

_MOST_PIECES_A_DAY = 100


def split_by_shares(quantity: float, shares: Floats) -> Floats:
    """Whole items by largest remainder, so the total is kept. Ties go to the larger share, then the first.

    A fraction of an item goes to the largest share.
    """
    whole = int(quantity)
    exact = [Fraction(share).limit_denominator(10**9) for share in (shares / shares.max()).tolist()]
    total = sum(exact)
    counts, remainders = zip(*(divmod(whole * share, total) for share in exact), strict=True)
    by_claim = sorted(range(len(exact)), key=lambda at: (-remainders[at], -exact[at]))
    split = np.array(counts, np.float64)
    split[by_claim[: whole - sum(counts)]] += 1
    split[shares.argmax()] += quantity - whole
    return split


def level(counts: Floats, days: int) -> Floats:
    """Items by article and day. Days get equal totals, and each article recurs at even intervals.

    Item k of n has its place at (k + ½) / n, and the sequence by place is cut into equal days. An
    article with very many items goes in bundles, so the totals are then equal only to a bundle.
    """
    articles, places, sizes = [], [], []
    # Articles with equal counts would all claim the same places, so each is shifted by its own fraction.
    for count in np.unique(counts[counts > 0]):
        equals = np.flatnonzero(counts == count)
        pieces = int(min(np.ceil(count), days * _MOST_PIECES_A_DAY))
        bounds = np.minimum(np.arange(pieces + 1) * np.ceil(count) // pieces, count)
        articles.append(np.repeat(equals, pieces))
        places.append(
            ((np.arange(pieces) + (np.arange(len(equals))[:, None] + 0.5) / len(equals)) / pieces).ravel()
        )
        sizes.append(np.tile(np.diff(bounds), len(equals)))
    by_day = np.zeros((len(counts), days))
    if articles:
        sequence = np.argsort(np.concatenate(places), kind="stable")
        size = np.concatenate(sizes)[sequence]
        day = ((np.cumsum(size) - size / 2) * days / size.sum()).astype(int)
        np.add.at(by_day, (np.concatenate(articles)[sequence], day), size)
    return by_day
