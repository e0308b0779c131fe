"""The scheduler lets things happen on their dates: orders are released, receipts come, deliveries open."""

from collections.abc import Callable, Generator

import numpy as np
import simpy

from planproof_client.plant.clock import Ints
from planproof_client.shop.floor import Floor


def schedule(floor: Floor, dates: Ints, happen: Callable[[int], None]) -> None:
    """Call `happen` with each position at its date."""

    # One process steps from date to date, so the event queue stays short.
    def process() -> Generator[simpy.Event, None, None]:
        by_date = np.argsort(dates, kind="stable")
        for position, date in zip(by_date.tolist(), dates[by_date].tolist(), strict=True):
            if date > floor.now:
                yield floor.env.timeout(date - floor.now)
            happen(position)

    floor.env.process(process())
