"""The changes to what happens between operations: scrap, transfer lots and waits."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planproof_client.calibration.changes.times import TimeChanges
from planproof_client.calibration.floor_rules import FloorRules
from planproof_client.calibration.learning import Learned
from planproof_client.calibration.shrinking import mean_by
from planproof_client.plant.clock import Flags, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_schema.tables.plant import has_deliveries

_LEAST_HIDDEN = 0.05
"""An operation gets transfer lots if the next overlaps this share of its work."""
_LEAST_SCRAP = 0.001
_LEAST_WAIT = 15
"""Minutes. The hours are not known any better."""


@dataclass(frozen=True)
class FlowChanges:
    """The arrays are by row of the operations, and 0 where nothing is to be filled in."""

    learned: Learned
    times: TimeChanges
    waits_for_components: bool

    @cached_property
    def scrap_rate(self) -> Floats:
        """With no break-down, nothing makes up for a lost component, and its user could never finish."""
        sites, tables = self.learned.sites, self.learned.tables
        rates = sites.of_rows(self.learned.scrap.by_site).round(4) * self._is_booked
        if self.waits_for_components and len(tables["structures"]) and not has_deliveries(tables):
            rows = tables["structures"]
            used = rows.loc[rows["quantity"] >= 0, "component_article"].unique()
            # A by-product of a later operation shrinks with the scrap before it.
            is_source = (
                (rows["quantity"] < 0)
                & rows["operation_number"].notna()
                & rows["component_article"].isin(used)
            )
            is_needed = self.learned.log.articles.isin(
                [*used, *rows.loc[is_source, "parent_article"].dropna()]
            )
            rates *= ~is_needed[sites.of_rows(sites.article)]
        return rates * (rates >= _LEAST_SCRAP)

    @cached_property
    def transfer_quantity(self) -> Floats:
        """In the model, a unit that has begun waits for the rest. So a lot is too large for that to occur."""
        hidden, most = self.learned.sites.of_rows(self.learned.hidden), self.times.quantities[1]
        unhindered = 1 - self._elapsed[self._following] / np.maximum(self._elapsed, 1e-9)
        lots = np.maximum((most * np.maximum(1 - hidden, unhindered)).round(), 1)
        return lots * ((hidden >= _LEAST_HIDDEN) & self._may_overlap & (lots < most))

    @cached_property
    def wait_time(self) -> Floats:
        """The waits were found as if no step overlapped, so they gain what lots save on average.

        The wait before a resource with no bookings is part of that before the next one which has some. That
        before a sampled operation follows it instead, so that the orders which skip it are spared.
        """
        waits, following, rules = self.learned.waits, self._following, self._rules
        given = self.learned.tables["operations"]["transfer_quantity"].to_numpy()
        lots = np.where(np.isnan(given), self.transfer_quantity, given)
        saved = (
            self._elapsed
            * np.maximum(1 - lots / self.times.quantities[1], 0)
            * (lots > 0)
            * self._may_overlap
        )
        resource = self.times.resource
        saved = np.nan_to_num(mean_by(resource, saved, following != NONE, len(self.learned.units)))[resource]
        waits_for = np.where(rules.is_sampled, following, rules.surely_following)
        waits_for = np.where(self._waits_afterwards, np.arange(len(following)), waits_for)
        minutes = (self._before_stage[waits_for] + saved).round()
        is_known = (waits_for != NONE) & ~np.isnan(minutes) & waits.is_seen.any()
        return np.where(is_known & (minutes >= _LEAST_WAIT), minutes, 0)

    def wait_left(self) -> Floats:
        """By open order, or NaN. A wait that was entered needs no estimate: it runs down from its booking."""
        learned, steps, sites = self.learned, self.learned.log.steps, self.learned.sites
        at = np.flatnonzero(steps.is_current & np.isnan(learned.work.start))
        before, elapsed = sites.of_rows(sites.before)[steps.row[at]] - sites.steps, learned.waits.elapsed[at]
        was_entered = learned.tables["operations"]["wait_time"].notna().to_numpy()[before.clip(0)]
        is_ours = np.where(before >= 0, ~was_entered, ~np.isnan(elapsed))
        is_ahead = self._has_a_wait & ~self._waits_afterwards
        wait = learned.waits.before.minutes[at].clip(0) * is_ahead[steps.row[at]]
        minutes = learned.waits.left_of(wait, np.where(np.isnan(elapsed), wait, elapsed), steps.resource[at])
        left = np.full(len(learned.tables["orders"]), np.nan)
        left[steps.order[at[is_ours]]] = (minutes.round() * (minutes >= _LEAST_WAIT))[is_ours]
        return left

    @property
    def _rules(self) -> FloorRules:
        return self.learned.sites.rules

    @cached_property
    def _before_stage(self) -> Floats:
        """Parallel operations are released together, so they share one wait. NaN where none is learned.

        It is the one with which the last of them ends when it really does.
        """
        sites, slowest = self.learned.sites, self._rules.slowest_of_stage
        is_first = sites.of_rows(sites.before) == NONE
        own = np.where(self._has_a_wait & ~is_first, sites.of_rows(self.learned.waits.before.minutes), np.nan)
        slack = np.nan_to_num(slowest(self._elapsed) - self._elapsed)
        return slowest(own - slack)

    @cached_property
    def _has_a_wait(self) -> Flags:
        return self._is_booked & ~self._rules.explains_its_wait

    @cached_property
    def _waits_afterwards(self) -> Flags:
        """It is sampled, and comes after an operation that is not."""
        before, is_sampled = self._rules.surely_before, self._rules.is_sampled
        return is_sampled & (before != NONE) & ~is_sampled[before]

    @cached_property
    def _may_overlap(self) -> Flags:
        is_whole = self._rules.takes_whole_orders
        return (self._following != NONE) & ~is_whole & ~is_whole[self._following]

    @cached_property
    def _is_booked(self) -> Flags:
        return self.learned.work.bookings[self.times.resource] > 0

    @cached_property
    def _elapsed(self) -> Floats:
        return self.times.elapsed(np.arange(len(self.times.resource)), self.times.quantities[1])

    @property
    def _following(self) -> Ints:
        return self._rules.following
