"""The resources: which job starts where, with whom, and whether it gets on (rules 4, 13 to 16, 21 to 23)."""

import math

from tests.client.shop.reference.dates import Dates
from tests.client.shop.reference.hours import shift_test
from tests.client.shop.reference.units import Job, Unit, pools_in, units_in


class Floor:
    def __init__(self, plant, routes):
        self.works, self.changeovers = shift_test(plant), plant["changeovers"]
        self.dates = Dates(plant, routes, self.works)
        self.units, self.pools, self.jobs = {}, {}, []
        for row in plant["resources"]:
            if row["kind"] == "operator":
                self.pools[row["resource_number"]] = pools_in(plant, row)
            elif row["kind"] != "supplier":
                self.units[row["resource_number"]] = units_in(plant, row)

    def idle_units(self, number):
        """A supplier always has another."""
        return [unit for unit in self.units.get(number) or [Unit(number, 0)] if unit.is_idle]

    def rank(self, way, now):
        rule, order = way.resource["dispatch_rule"], way.order
        if rule == "critical_ratio":
            score = (order.due - now) / _time_left(way)
        elif rule == "operation_due":
            score = self.dates.due(way.step)
        elif rule in ("least_setup", "atc"):
            setups = (way.setup(unit.family, self.changeovers) for unit in self.idle_units(way.number))
            score = min(setups, default=way.setup())
            score = self.dates.cost(way, score, now) if rule == "atc" else score
        else:
            score = {"fifo": way.step.asked, "edd": order.due, "spt": way.setup() + way.run()}[rule]
        turn = math.inf if way.step.turn is None else way.step.turn
        return not way.step.done, turn, -order.row["priority"], score, way.position

    def offer(self, way, now, *, on_shift=True):
        """The job as it could start now, if it can."""
        if (on_shift and not self.works(way.number, now)) or not (units := self.idle_units(way.number)):
            return None
        if not (tools := self.idle_units(way.row["tool"]) if way.row["tool"] else [None]):
            return None
        jobs = [
            Job([way], unit, None, tools[0], way.setup(unit.family, self.changeovers), way.run())
            for unit in units
        ]
        for job in sorted(jobs, key=lambda job: job.setup):
            if not self._find_operator(job):
                continue
            if not on_shift or (self._is_manned(job, now) and self._fits(job, now)):
                return job
        return None

    def start(self, job, waiting, now):
        """Others join its batch as they ranked when they came."""
        leader = job.ways[0]
        sharers = [way for way in waiting if way.group == leader.group and way is not leader]
        for way in sorted(sharers, key=lambda way: self.rank(way, way.step.asked)):
            if sum(each.part.items for each in [*job.ways, way]) > leader.batch_size:
                continue
            fuller = Job(
                [*job.ways, way], job.unit, job.pool, job.tool, job.setup, leader.run([*job.ways[1:], way])
            )
            if not self._fits(fuller, now):
                break
            job = fuller
        job.unit.family = leader.row["setup_family"]
        for unit in filter(None, (job.unit, job.tool)):
            unit.is_busy = True
        self.jobs.append(job)
        return job

    def end(self, job):
        self.jobs.remove(job)
        for unit in filter(None, (job.unit, job.tool)):
            unit.is_busy = False
            unit.count("work_hours", job.setup + job.run)
            unit.count("items", sum(way.part.items for way in job.ways))

    def is_on_shift(self, unit, minute):
        return self.works(unit.resource, minute, unit.index)

    def cause(self, job, now):
        if not self.is_on_shift(job.unit, now):
            return "off_shift"
        return "operator" if job.pool and job.share and not self.is_on_shift(job.pool, now) else "processing"

    def _find_operator(self, job):
        way = job.ways[0]
        if not way.row["operator"] or (way.step.done and not way.attendance):
            return True
        for pool in self.pools[way.row["operator"]]:
            if job.share + sum(each.share for each in self.jobs if each.pool is pool) <= pool.shares:
                job.pool = pool
                return True
        return False

    def _is_manned(self, job, minute):
        return all(self.is_on_shift(each, minute) for each in (job.unit, job.pool) if each)

    def _fits(self, job, now):
        way = job.ways[0]
        attended = job.minutes if way.attendance else job.setup_minutes
        return way.may_pause or all(
            self._is_manned(job, now + minute)
            if minute < attended
            else self.is_on_shift(job.unit, now + minute)
            for minute in range(int(job.minutes))
        )


def _time_left(way):
    """The planned work and wait time of this part, and of the longest branch of each later stage."""

    def branch(way):
        return way.setup() + way.run() + way.step.wait_time

    later = [stage for stage in way.order.stages[1:] if stage[0].sender in (None, way.step.sender)]
    return branch(way) + sum(max(branch(step.parts[0].ways[0]) for step in stage) for stage in later)
