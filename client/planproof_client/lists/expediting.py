"""The purchases that come too late."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from planproof_client.lists.advice import Advice, days_of
from planproof_client.lists.dispatch import days_ahead
from planproof_client.lists.takings import Takings, downstream
from planproof_client.planning import Plan
from planproof_client.plant.clock import NEVER, Ints
from planproof_client.plant.links import first_in_first_out
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace


class _Blame(NamedTuple):
    """Each is a receipt, when it is wanted, and a commitment that is missed if it does not come by then."""

    receipt: Ints
    wanted: Ints
    commitment: Ints


def to_expedite(
    plan: Plan, trace: Trace, takings: Takings, needs: pd.DataFrame, receipts: pd.DataFrame
) -> Advice:
    plant = plan.plant
    if receipts.empty:
        return Advice()
    awaited, certain = _awaited(plan, trace, takings), _beyond_doubt(plan, trace, needs, receipts)
    # The run knows better when work wants it.
    known, found = (each.receipt * len(plant.due) + each.commitment for each in (awaited, certain))
    is_new = ~np.isin(found, known)
    blame = _Blame(*(np.append(own, more[is_new]) for own, more in zip(awaited, certain, strict=True)))
    listed, row = np.unique(_to_chase(receipts)[blame.receipt], return_inverse=True)
    wanted = np.full(len(listed), NEVER)
    np.minimum.at(wanted, row, blame.wanted)
    needed = plant.clock.wall(wanted)
    rows = receipts.iloc[listed].assign(needed_date=needed, by_date=days_of(needed))
    return Advice(rows, *np.unique([row, blame.commitment], axis=1))


def _to_chase(receipts: pd.DataFrame) -> Ints:
    """By receipt: itself. For a purchase that is not yet placed, the article's next one that is, if any."""
    own = pd.Series(np.arange(len(receipts)))
    placed = own.where(receipts["is_open"]).groupby(receipts["article_number"]).bfill()
    return placed.fillna(own).to_numpy(np.int64)


def _awaited(plan: Plan, trace: Trace, takings: Takings) -> _Blame:
    """A late commitment has waited for the receipt, or for an order that did.

    That receipt alone must be enough to make it late. And the wait must be half its lateness or more,
    unless the receipt comes only after the commitment's date.
    """
    plant, register = plan.plant, trace.stock
    came, took = register.time[takings.supply], register.time[takings.take]
    supplier, party = register.party[takings.supply], register.party[takings.take]
    is_awaited = (takings.wanted < came) & (came <= took)
    receipt = (np.cumsum(register.party == NONE) - 1)[takings.supply]
    at = np.flatnonzero(is_awaited & (supplier == NONE))

    links = supplier[is_awaited], party[is_awaited]
    pair, missed = downstream(np.arange(len(at)), party[at], links, len(plant.due))
    at, lateness = at[pair], (trace.done - plant.due)[missed]
    counts = plan.is_commitment[missed] & (trace.done[missed] < NEVER) & (took[at] - came[at] < lateness)
    counts &= (2 * (took - takings.wanted)[at] >= lateness) | (came[at] > plant.due[missed])
    return _Blame(receipt[at[counts]], takings.wanted[at[counts]], missed[counts])


def _beyond_doubt(plan: Plan, trace: Trace, needs: pd.DataFrame, receipts: pd.DataFrame) -> _Blame:
    """What a commitment needs comes only after its date, even if something else held it up for longer.

    Or it is overdue and needed within days. The run takes it to come at once, so the buyer must see to that.
    """
    plant = plan.plant
    needs = needs[~needs["article"].isin(plant.makers)]
    receipt, need = first_in_first_out(
        plant.opening_stock,
        (plant.receipts.article, plant.receipts.quantity),
        (needs["article"].to_numpy(), needs["quantity"].to_numpy()),
    )
    came, wanted, party = plant.receipts.time[receipt], *needs[["time", "party"]].to_numpy()[need].T
    is_overdue = (receipts["arrival_date"].to_numpy() < days_of(plant.clock.start))[receipt]
    is_overdue &= plant.clock.wall(wanted) < days_ahead(plant, 0)
    if not len(at := np.flatnonzero((came > wanted) | is_overdue)):
        return _Blame(at, at, at)
    pair, missed = downstream(np.arange(len(at)), party[at], plant.links[:2], len(plant.due))
    at = at[pair]
    is_after = (plant.due[missed] < came[at]) & (came[at] <= trace.done[missed])
    counts = plan.is_commitment[missed] & (is_overdue[at] | is_after)
    return _Blame(receipt[at[counts]], wanted[at[counts]], missed[counts])
