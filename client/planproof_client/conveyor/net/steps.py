"""What varies in time: values that change in steps, random periods, and cumulative curves."""

import math
import random
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from itertools import repeat

import numpy as np

from planproof_client.plant.clock import Floats


class Steps:
    """A value that holds until its next change."""

    def __init__(self, first: float, changes: Iterable[tuple[float, float]] = ()) -> None:
        steps = {0.0: first} | dict(sorted(changes))
        self.times, self.values = list(steps), list(steps.values())

    def at(self, time: float) -> float:
        return self.values[bisect_right(self.times, time) - 1]

    def total(self, until: float) -> float:
        spans = np.diff(np.minimum([*self.times, until], until))
        return float(sum(value * span for value, span in zip(self.values, spans, strict=True) if span))

    def time_to_gather(self, start: float, amount: float) -> float:
        """When its integral from `start` reaches the amount."""
        for index in range(bisect_right(self.times, start) - 1, len(self.times)):
            value = self.values[index]
            end = self.times[index + 1] if index + 1 < len(self.times) else math.inf
            if value and start + amount / value <= end:
                return start + amount / value
            amount, start = amount - (value and value * (end - start)), end
        return math.inf


def periods(mean: float, timing: str, stream: str) -> Iterator[float]:
    """Equal streams give equal periods, so two models can meet the same input."""
    draw = random.Random(stream)
    return repeat(mean) if timing == "fixed" else (draw.expovariate(1 / mean) for _ in repeat(None))


class Curve:
    """A cumulative amount, straight between its points."""

    def __init__(self) -> None:
        self.times, self.amounts, self._rate = [0.0], [0.0], 0.0

    def record(self, now: float, rate_change: float = 0, jump: float = 0) -> None:
        if now > self.times[-1]:
            self.amounts.append(self.amounts[-1] + max(self._rate, 0) * (now - self.times[-1]))
            self.times.append(now)
        if jump:
            self.amounts.append(self.amounts[-1] + jump)
            self.times.append(now)
        self._rate += rate_change

    def at(self, times: Floats) -> Floats:
        return np.interp(times, self.times, self.amounts)

    def mean_time(self, first: float) -> float:
        """When the first so many items passed, on average."""
        times, amounts = np.array(self.times), np.array(self.amounts)
        rise = np.diff(amounts)
        counted = np.clip(first - amounts[:-1], 0, rise)
        middle = times[:-1] + np.diff(times) * counted / np.where(rise > 0, rise, 1) / 2
        return float(counted @ middle / counted.sum())
