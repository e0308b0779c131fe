"""Who took which supply out of the stock, if each article went first in, first out."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from planproof_client.plant.amounts import ITEM
from planproof_client.plant.clock import Ints
from planproof_client.plant.links import first_in_first_out
from planproof_client.plant.lookup import NONE, join
from planproof_client.shop import Trace


@dataclass(frozen=True)
class Takings:
    """Pairs of entries in the stock register. What the opening stock covers is in no pair."""

    supply: Ints
    take: Ints
    wanted: Ints
    """When the taker began to wait, or else when it took."""

    @classmethod
    def of(cls, trace: Trace) -> "Takings":
        register = trace.stock
        supplies, takes = np.flatnonzero(register.change > 0), np.flatnonzero(register.change < 0)
        supply, take = first_in_first_out(
            trace.plant.opening_stock,
            (register.article[supplies], register.change[supplies] / ITEM),
            (register.article[takes], -register.change[takes] / ITEM),
        )
        take = takes[take]
        served = pd.DataFrame({"party": register.party[take], "until": register.time[take]})
        waits = pd.DataFrame(np.array([each[:3] for each in trace.waits], np.int64).reshape(-1, 3))
        waits = waits.set_axis(["party", "since", "until"], axis="columns").astype({"since": "Int64"})
        waits = waits.groupby(["party", "until"], as_index=False)[["since"]].min()
        wanted = served.merge(waits, "left")["since"].fillna(served["until"])
        return cls(supplies[supply], take, wanted.to_numpy(np.int64))


def downstream(subject: Ints, party: Ints, links: tuple[Ints, Ints], parties: int) -> tuple[Ints, Ints]:
    """These pairs of a subject and a party, and those of the subject and all that the party supplies.

    `links` are suppliers and the parties that they supply. They may form a circle.
    """
    is_link = (links[0] != NONE) & (links[1] != NONE)
    supplier, supplied = np.divmod(np.unique(links[0][is_link] * parties + links[1][is_link]), parties)
    found = newest = np.unique(subject * parties + party)
    while len(newest):
        own, link = join(newest % parties, supplier)
        newest = np.setdiff1d(newest[own] // parties * parties + supplied[link], found)
        found = np.append(found, newest)
    return found // parties, found % parties
