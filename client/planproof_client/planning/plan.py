"""The plan: the explosion's proposals with numbers and dates, and the plant that has them added."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from planproof_client.garbage import collector_paused
from planproof_client.planning.demand import deliveries_of
from planproof_client.planning.explosion import Explosion, Proposal
from planproof_client.planning.keys import proposal_keys
from planproof_client.planning.lead_times import arrivals
from planproof_client.planning.order_changes import Lots, Moves, with_expediting, with_order_changes
from planproof_client.planning.recipes import seconds
from planproof_client.planning.urgency import with_sales_priorities
from planproof_client.plant import Plant
from planproof_client.plant.amounts import as_quantities
from planproof_client.plant.clock import Flags, Ints
from planproof_client.plant.deliveries import build_deliveries
from planproof_client.plant.lookup import NONE
from planproof_client.plant.routes import out_of_date
from planproof_client.plant.start import Start
from planproof_client.plant.supplies import without_supply_data
from planproof_schema.errors import InputError
from planproof_schema.tables.plant import has_deliveries
from planproof_schema.tables.results import PEGGING, PLANNED_ORDERS
from planproof_schema.wording import count_of, first_few


@dataclass(frozen=True)
class Plan:
    plant: Plant
    """Ready to simulate: with the planned orders, the purchases as receipts, and the deliveries."""
    planned_orders: pd.DataFrame = field(default_factory=PLANNED_ORDERS.complete)
    pegging: pd.DataFrame = field(default_factory=PEGGING.complete)
    delivery_of: "pd.Series[str]" = field(default_factory=lambda: pd.Series(dtype="str"))
    """By order number: the first delivery that the order serves."""
    own_lots: Lots | None = None

    @cached_property
    def lots(self) -> Lots:
        """Before `order_changes` moved them."""
        return Lots.of_open_orders(self.plant) if self.own_lots is None else self.own_lots

    @cached_property
    def is_commitment(self) -> Flags:
        """By party: the open orders and the deliveries after the warm-up. Planned orders are only means."""
        plant = self.plant
        begins = np.append(np.where(plant.is_planned, -1, plant.orders.released), plant.deliveries.opens)
        return begins >= plant.warm_up_end

    @cached_property
    def is_overdue(self) -> Flags:
        """By party: the commitments whose date has passed when the plan starts."""
        return self.is_commitment & (self.plant.due < 0)

    @property
    def warnings(self) -> list[str]:
        plant, rows, tables, warnings = self.plant, self.planned_orders, self.plant.tables, []
        if plant.is_phantom.any() and plant.settings.materials == "wait":
            listed = np.unique(plant.listed_needs.article)
            if phantoms := plant.articles[listed[plant.is_phantom[listed]]].tolist():
                warnings.append(
                    f"{count_of(len(phantoms), 'component')} with a structure and neither "
                    "route nor lead time "
                    f"counted as phantoms, which take no time: {first_few(phantoms)}"
                )
        if astray := plant.orders.number[
            out_of_date(plant.orders, plant.operations, plant.articles, plant.clock)
        ].tolist():
            warnings.append(
                f"{count_of(len(astray), 'order')} found no valid route, or none with the current operation, "
                f"and followed the one that was valid last, or else first: {first_few(astray)}; "
                "check valid_from and valid_to in the operations"
            )
        if plant.settings.restore_safety_stock == "at_start" and not has_deliveries(tables):
            warnings.append(
                "restore_safety_stock does nothing, as only a plant with sales orders or a master plan gets "
                "planned orders; add one of those, or remove the setting"
            )
        if rows.empty:
            return warnings
        if len(
            behind := rows[rows["days_behind"] > 0].sort_values("days_behind", ascending=False, kind="stable")
        ):
            warnings.append(
                f"{count_of(len(behind), 'planned order')} should have begun before the plan's start, "
                f"by up to {count_of(behind['days_behind'].max(), 'day')}, "
                f"for: {first_few(behind['article_number'].drop_duplicates())}"
            )
        bought = rows.loc[rows["kind"] == "buy", "article_number"].drop_duplicates()
        looks_made = pd.concat(
            [self.plant.delivery_rows["article_number"], tables["orders"]["article_number"]]
        )
        if len(doubtful := bought[bought.isin(looks_made.unique())]):
            warnings.append(
                f"{count_of(len(doubtful), 'article')} of deliveries or of open orders had no route or "
                f"structure under the article's number, and counted as bought, using no capacity: "
                f"{first_few(doubtful)}"
            )
        return warnings


@collector_paused()
def break_down(plant: Plant) -> Plan:
    """A plant with neither master plan nor sales orders gets only its order changes and its expediting."""
    if not has_deliveries(plant.tables):
        return _of_open_orders(plant)
    deliveries = deliveries_of(plant)
    if deliveries.empty and plant.tables["orders"].empty:
        what = "the master plan has" if plant.tables["sales_orders"].empty else "the sales orders have"
        raise InputError(f"there is nothing to simulate: {what} only quantities of 0; correct that")
    deliveries["delivery_number"] = _numbers("D-", np.arange(len(deliveries)))
    explosion = _explosion(plant, deliveries)
    if not plant.fixed_start and plant.settings.restore_safety_stock == "at_start":
        # The plan's start is known only now, and the missing safety stock is to be ordered then.
        plant = replace(plant, fixed_start=_earliest_start(plant, deliveries, explosion))
        explosion = _explosion(plant, deliveries)
    delivery_of = deliveries["delivery_number"].reindex(explosion.pegging.delivery_of).reset_index(drop=True)
    proposals = _proposals(plant, explosion)
    proposals["delivery_number"] = delivery_of.array[len(plant.orders) + len(deliveries) :]
    no_numbers = pd.Series(index=deliveries.index, dtype="str")
    number_of = pd.concat(
        [plant.orders.number.to_series(), no_numbers, proposals["order_number"]], ignore_index=True
    )

    source, article, amount, party = (explosion.pegging.pegs[at::4] for at in range(4))
    source_at, party_at = np.array(source, np.int64), np.array(party, np.int64)
    pegging = {
        "order_number": number_of.array[source_at],
        "article_number": plant.articles[np.array(article, np.int64)],
        "quantity": as_quantities(np.array(amount, np.float64)),
        "parent_order": number_of.array[party_at],
        "delivery_number": delivery_of.array[party_at],
    }
    start = plant.fixed_start or _earliest_start(plant, deliveries, explosion)
    size = len(plant.orders)
    lot_of = np.concatenate(
        [np.arange(size), np.full(len(deliveries), NONE), size + np.arange(len(proposals))]
    )
    pegs = lot_of[source_at], lot_of[party_at]
    lots = Lots.of(plant, proposals, pegs, seconds([np.datetime64(start.moment)])[0])
    plant = with_sales_priorities(plant, deliveries, lots, party_at - size)
    is_made = proposals["kind"] == "make"
    # An article that never holds work up needs no receipt: its shortfall is its purchase need.
    # What is bought of a by-product does need one, so that the rest is still waited for.
    is_unlimited = without_supply_data(plant.tables, plant.articles) & (
        ~plant.is_by_product | plant.is_recycled
    )
    has_receipt = ~is_made & ~is_unlimited[proposals["article"]]
    if not plant.tables["order_changes"].empty:
        plant, moves = with_order_changes(plant, lots)
        proposals = _moved(proposals, Moves(moves.start[size:], moves.stop[size:]), explosion, plant)
    purchases = proposals[has_receipt].rename(columns={"arrival": "date"})
    return Plan(
        plant=with_expediting(plant.with_plan(proposals[is_made], purchases, deliveries, start)),
        planned_orders=PLANNED_ORDERS.complete(
            proposals.sort_values(["kind", "turn"], ascending=[False, True], ignore_index=True)
        ),
        pegging=PEGGING.complete(pd.DataFrame(pegging)),
        delivery_of=delivery_of.set_axis(pd.Index(number_of))[number_of.notna().to_numpy()],
        own_lots=lots,
    )


def _explosion(plant: Plant, deliveries: pd.DataFrame) -> Explosion:
    return Explosion(
        plant, build_deliveries(deliveries, plant.articles, plant.clock), seconds(deliveries["due_date"])
    )


def _earliest_start(plant: Plant, deliveries: pd.DataFrame, explosion: Explosion) -> Start:
    dates = [deliveries["due_date"].dt.normalize().min(), plant.start.moment]
    if explosion.proposals:
        dates.append(pd.Timestamp(min(each.start for each in explosion.proposals), unit="s"))
    return Start(pd.Series(dates, dtype="datetime64[us]").min())


def _of_open_orders(plant: Plant) -> Plan:
    if plant.tables["order_changes"].empty:
        return Plan(with_expediting(plant))
    lots = Lots.of_open_orders(plant)
    changed, _ = with_order_changes(replace(plant, fixed_start=plant.start), lots)
    return Plan(with_expediting(changed), own_lots=lots)


def _moved(proposals: pd.DataFrame, moves: Moves, explosion: Explosion, plant: Plant) -> pd.DataFrame:
    """A purchase keeps its lead time, and one without still comes no sooner than the last open receipt."""
    start, stop = (each.astype("timedelta64[s]") for each in moves)
    not_before = np.array([recipe.not_before for recipe in explosion.recipes])[proposals["article"]]
    arrival = np.array(seconds(proposals["arrival"]), np.int64) - moves.start
    if plant.lead_days:
        at = np.flatnonzero(moves.start)
        ordered = (proposals["start_date"] - start).to_numpy()[at]
        arrival[at] = seconds(arrivals(plant, proposals["article_number"].iloc[at], ordered))
    arrival = np.maximum(arrival, not_before)
    return proposals.assign(
        start_date=proposals["start_date"] - start,
        stop_date=proposals["stop_date"] - stop,
        arrival=arrival.astype("datetime64[s]"),
    )


def _proposals(plant: Plant, explosion: Explosion) -> pd.DataFrame:
    """A row for each, in the explosion's sequence."""
    rows = pd.DataFrame(
        np.array(explosion.proposals, np.float64).reshape(-1, len(Proposal._fields)), columns=Proposal._fields
    )
    article = rows["article"].to_numpy(np.int64)
    is_made = np.array([recipe.is_made for recipe in explosion.recipes])[article]
    # Order numbers break ties at the machines, so this is what mixes the articles within a day.
    sequence = np.lexsort((article, rows["place"], rows["stop"], rows["start"]))
    turn = np.empty(len(rows), np.int64)
    turn[sequence] = (
        np.where(is_made[sequence], np.cumsum(is_made[sequence]), np.cumsum(~is_made[sequence])) - 1
    )
    made, bought = (_numbers(_unused(prefix, plant), turn) for prefix in ("PLAN-", "BUY-"))
    dates = {"start_date": "start", "stop_date": "stop", "arrival": "arrival"}
    rows = rows.assign(
        article=article,
        turn=turn,
        order_number=made.where(is_made, bought),
        article_number=plant.articles[article],
        kind=np.where(is_made, "make", "buy"),
        **{name: rows[field].to_numpy(np.int64).astype("datetime64[s]") for name, field in dates.items()},
    )
    return rows.assign(stable_key=proposal_keys(rows["article_number"], rows["stop_date"]))


def _unused(prefix: str, plant: Plant) -> str:
    while plant.orders.number.str.startswith(prefix).any():
        prefix += "-"
    return prefix


def _numbers(prefix: str, turn: Ints) -> "pd.Series[str]":
    return prefix + pd.Series(turn + 1).astype("str").str.zfill(6)
