"""The results by resource. They leave out the warm-up."""

import numpy as np
import pandas as pd

from planproof_client.analysis.causes import JobTimes
from planproof_client.analysis.obstacles import OPERATOR, TOOL
from planproof_client.analysis.rides import Rides
from planproof_client.analysis.totals import by_number, minutes, total_by
from planproof_client.analysis.usage import Usage
from planproof_client.analysis.waits import main_hold_ups, waits_at
from planproof_client.plant.clock import HOUR, NEVER, Floats, Ints
from planproof_client.plant.lookup import NONE
from planproof_client.shop import Trace


def available_until(trace: Trace, times: Ints) -> Floats:
    """By resource and time: its units' ticks on shift so far. NaN for a supplier."""
    plant, rows = trace.plant, []
    for resource, hours in zip(plant.resources, plant.useful_hours, strict=True):
        calendars = [hours, *(each.calendar for each in resource.tiers[1:])]
        ticks = sum(
            (units or np.nan) * calendar.worked_at(times).astype(float)
            for units, calendar in zip(resource.units_by_tier, calendars, strict=True)
        )
        for units, since, until in resource.extra_units:
            ticks += units * (
                calendars[-1].worked_at(times.clip(since, until)) - float(calendars[-1].worked(since))
            )
        rows.append(ticks)
    return np.array(rows).reshape(-1, len(times))


def measured_span(trace: Trace) -> Ints:
    return np.array([min(trace.plant.warm_up_end, trace.end), trace.end])


def resource_results(
    trace: Trace, times: JobTimes, rides: Rides, usage: Usage, hold_ups: pd.DataFrame, roots: "pd.Series[str]"
) -> pd.DataFrame:
    """`usage` must have been measured at `measured_span` first. `roots` are the commitments' root causes."""
    plant, jobs = trace.plant, trace.plant.jobs
    size = len(plant.resources)
    (available,) = np.diff(available_until(trace, measured_span(trace))).T
    busy = np.maximum(usage.busy_until[:, 1] - usage.busy_until[:, 0], 0)

    is_counted = (trace.arrived >= plant.warm_up_end) & (trace.arrived < NEVER)
    counted, ridden = np.flatnonzero(is_counted), rides.requested >= plant.warm_up_end
    for_operator, for_tool = np.zeros((2, len(jobs)), np.int64)
    for each in times.obstacles:
        if each.kind in (OPERATOR, TOOL):
            (for_operator if each.kind == OPERATOR else for_tool)[each.jobs] = each.ticks
    visits = [(rides.resource[ridden], rides.delay[ridden], rides.delivered[ridden])]
    for resource, waited in (
        (jobs.resource, times.by_cause["queue"] - for_tool),
        (jobs.operator, for_operator),
        (jobs.tool, for_tool),
    ):
        at = np.flatnonzero(is_counted & (resource != NONE))
        visits.append((resource[at], waited[at], trace.finished[at]))
    holder, queue, finished = np.concatenate(visits, axis=1)
    in_maintenance, blocked = _stopped(trace)
    longest_queue = np.zeros(size, np.int64)
    np.maximum.at(longest_queue, holder, queue)
    held_at = hold_ups["resource"].to_numpy()
    mean_wait, longest_wait = waits_at(trace, times, rides, hold_ups, np.bincount(holder, minlength=size))
    utilization = busy / np.maximum(available, 1)
    return plant.tables["resources"][["resource_number", "resource_name"]].assign(
        capacity=np.array([each.capacity for each in plant.resources], dtype=float),
        operations=total_by(holder, finished < NEVER, size),
        busy_minutes=minutes(busy).round(4),
        down_minutes=minutes(total_by(jobs.resource[counted], usage.down_by_job[counted], size)),
        available_minutes=minutes(available),
        utilization=utilization.round(6),
        queue_minutes=minutes(total_by(holder, queue, size)),
        longest_queue_minutes=minutes(longest_queue),
        missed=lambda rows: rows["resource_number"].map(roots.value_counts()).fillna(0),
        delay_minutes=minutes(total_by(held_at, hold_ups["delay"].to_numpy(), size)),
        cost=(busy / HOUR * [each.cost_per_hour for each in plant.resources]).round(2),
        maintenance_minutes=minutes(in_maintenance),
        blocked_minutes=minutes(blocked),
        mean_wait_minutes=minutes(mean_wait),
        longest_wait_minutes=minutes(longest_wait),
        peak_utilization=np.maximum(_peak_utilization(trace, usage), utilization).round(6),
        main_hold_up=main_hold_ups(trace, rides, hold_ups).array,
    )


def _peak_utilization(trace: Trace, usage: Usage) -> Floats:
    """The last period counts with all its hours, or the last few minutes of a run would make a peak."""
    available = np.diff(available_until(trace, usage.edges))
    shares = np.where(available > 0, usage.busy_by_period / np.maximum(available, 1), 0)
    peak: Floats = shares.max(axis=1, initial=0)
    return peak


def stop_results(trace: Trace) -> pd.DataFrame | None:
    if not trace.notes.stops:
        return None
    plant, numbers = trace.plant, trace.plant.tables["resources"]["resource_number"]
    resource, unit, since, until, job, full = np.array(trace.notes.stops, np.int64).T
    return pd.DataFrame(
        {
            "resource_number": by_number(numbers, resource),
            "unit": unit,
            "kind": np.where(job == NONE, "maintenance", "blocked"),
            "started": plant.clock.wall(since),
            "finished": plant.clock.wall(until),
            "order_number": by_number(plant.orders.number, np.append(plant.jobs.order, NONE)[job]),
            "full_resource": by_number(numbers, full),
        }
    )


def _stopped(trace: Trace) -> Floats:
    """By resource: its units' ticks on shift in maintenance, and those for which they were blocked."""
    plant, (first, last) = trace.plant, measured_span(trace).tolist()
    ticks = np.zeros((2, len(plant.resources)))
    for stop in trace.notes.stops:
        resource = plant.resources[stop.resource]
        hours = plant.useful_hours[stop.resource] if resource.kind == "tool" else resource.hours_of(stop.unit)
        since, until = (hours.worked(min(max(each, first), last)) for each in (stop.since, stop.until))
        ticks[int(stop.job != NONE), stop.resource] += until - since
    return ticks
