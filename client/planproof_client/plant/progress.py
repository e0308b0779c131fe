"""How far the history says that each open order has come. What `orders` says goes first."""

from datetime import datetime, timedelta

import numpy as np
import pandas as pd

from planproof_client.plant.bookings import (
    Routed,
    chances_of,
    items_of,
    lay_on_routes,
    opens_group,
    stages_of,
)
from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.lookup import NONE, among
from planproof_client.plant.orders import real_starts

_NEARLY_ALL = 0.9


def known_at(history: pd.DataFrame, start: datetime | None) -> pd.DataFrame:
    """An export of the start's own day has that day's bookings."""
    return history if start is None else history[history["start"] < start + timedelta(days=1)]


def with_progress(
    orders: pd.DataFrame, operations: pd.DataFrame, history: pd.DataFrame, start: datetime | None
) -> pd.DataFrame:
    """With their blanks filled in, `began` and `waiting_since`. With no start, a wait is not followed."""
    if history.empty or orders.empty:
        return orders
    history = known_at(history, start)
    history = history[~among(history["resource_number"], operations["tool"].dropna())]
    routed = lay_on_routes(history, orders, operations)
    if (routed.step_of == NONE).all():
        return orders
    order, number = routed.order, operations["operation_number"].to_numpy()[routed.row]
    stage = stages_of(order, routed.row, operations)
    is_booked, is_done, left = _state_of_steps(routed, stage, history, orders["quantity"].to_numpy())
    may_be_skipped = (chances_of(operations)[routed.row] < 1) & ~is_booked
    is_done |= may_be_skipped & (np.bincount(stage, is_booked)[stage] > 0)

    # An order stands where it says, or else at its first step that is not done, or else at its last.
    stated = orders["current_operation"].to_numpy()[order]
    is_last = np.append(opens_group(order)[1:], True)
    has_begun = np.bincount(order, is_booked)[order] > 0
    at = np.flatnonzero(has_begun & np.where(np.isnan(stated), ~is_done | is_last, number == stated))
    at = at[opens_group(order[at])]
    # To stand at a sampled step is to take it. Until a booking shows that, it is through the one before.
    is_silent = orders["done_quantity"].isna() & orders["running"].isna()
    is_undecided = may_be_skipped & ~is_done & np.isnan(stated) & is_silent.to_numpy()[order]
    at -= (is_undecided & ~opens_group(order))[at]
    # It may be at an operation that its bookings have finished. Then it is their word against its own.
    is_over = is_done[at] & np.isnan(stated[at])
    quantity = orders["quantity"].to_numpy()[order[at]]
    done = np.where(
        is_over, quantity, np.where(is_booked[at] & ~is_done[at], np.maximum(quantity - left[at], 0), np.nan)
    )

    def by_order(values: Floats) -> "pd.Series[float]":
        found = np.full(len(orders), np.nan)
        found[order[at]] = values
        return pd.Series(found, orders.index)

    first_start = history["start"].groupby(routed.order_of).min().reindex(range(len(orders))).to_numpy()
    filled = orders.assign(
        current_operation=orders["current_operation"].fillna(by_order(number[at])),
        done_quantity=orders["done_quantity"].fillna(by_order(done)),
        running=orders["running"].mask(is_silent & (by_order(done) == 0), "yes"),
        start_date=np.fmin(orders["start_date"].to_numpy(), first_start),
        began=np.fmin(real_starts(orders).to_numpy(), first_start),
    )
    last_end = history["end"].groupby(routed.order_of).max().reindex(range(len(orders)))
    filled["waiting_since"] = last_end.set_axis(orders.index).fillna(orders["start_date"])
    waits = operations["wait_time"].to_numpy()[routed.row]
    if start is None or not (waits > 0).any():
        return filled
    ended = history["end"].groupby(routed.step_of).max().reindex(range(len(order)))
    after_step = waits - np.maximum(-(ended - start).dt.total_seconds().to_numpy() / 60, 0)
    minutes = _longest_wait_before(stage[at] + is_over, order[at], order, stage, after_step, may_be_skipped)
    return filled.assign(
        wait_left=orders["wait_left"].fillna(by_order(np.where(minutes > 0, minutes, np.nan)))
    )


def _longest_wait_before(
    wanted: Ints, wanted_by: Ints, order: Ints, stage: Ints, after_step: Floats, is_skipped: Flags
) -> Floats:
    """For each wanted stage: the longest wait that follows its order's last stage before it, or NaN."""
    taken = np.flatnonzero(~is_skipped)
    longest = np.full(int(stage[-1]) + 1, np.nan)
    np.fmax.at(longest, stage, after_step)
    last = np.append(taken, NONE)[np.searchsorted(stage[taken], wanted) - 1]
    return np.where((last != NONE) & (order[last] == wanted_by), longest[stage[last]], np.nan)


def _state_of_steps(
    routed: Routed, stage: Ints, history: pd.DataFrame, quantity: Floats
) -> tuple[Flags, Flags, Floats]:
    """By step: whether it has a booking, whether it is done, and the items that it has left.

    Bookings seldom add up, so a step is also done once a later one has caught up with it, or has begun when
    it was nearly through. Where no items are counted, a booking finishes its step. Parallel steps receive the
    same items, and none of them is later than another.
    """
    order, size, has_step = routed.order, len(routed.order), routed.step_of != NONE

    def total(values: Floats | Flags) -> Floats:
        return np.bincount(routed.step_of[has_step], values[has_step], size).astype(float)

    is_booked, items = total(has_step) > 0, total(items_of(history))
    good = total(np.nan_to_num(history["quantity"].to_numpy()))
    is_counted = np.bincount(order, total(history["quantity"].notna().to_numpy()))[order] > 0
    # The order's own quantity may be net of what it has delivered.
    started = np.append(quantity, 0)
    np.fmax.at(started, routed.order_of, history["order_quantity"].to_numpy())
    lost = pd.Series(items - good).groupby(order).cumsum().to_numpy() - (items - good)
    first, last = np.searchsorted(stage, stage), np.searchsorted(stage, stage, "right") - 1
    received = started[order] - lost[first]
    backwards = pd.Series(np.where(is_booked, good, -np.inf)[::-1]).groupby(order[::-1]).cummax().to_numpy()
    later = np.where(opens_group(order[::-1]), -np.inf, np.roll(backwards, 1))[::-1][last]
    is_through = is_booked & (~is_counted | (items >= received - 1e-9))
    is_passed = (later >= good) | (np.isfinite(later) & (items >= _NEARLY_ALL * received))
    return is_booked, is_through | is_passed, received - items
