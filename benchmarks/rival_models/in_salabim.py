"""The plain shop in salabim. It reads the shop from standard input, and prints its seconds and finishes."""

import json
import sys
import time
from collections.abc import Iterator

import salabim as sim

shop = json.load(sys.stdin)
finished = [0.0] * len(shop["orders"])


class Order(sim.Component):  # type: ignore[misc]
    def process(self, number: int) -> Iterator[object]:
        order = shop["orders"][number]
        for step in shop["routes"][order["article"]]:
            yield self.request(machines[step["machine"]])
            yield self.hold(step["setup_minutes"] + order["quantity"] * step["cycle_minutes"])
            self.release()
        finished[number] = self.env.now()


class Releases(sim.Component):  # type: ignore[misc]
    def process(self) -> Iterator[object]:
        for number, order in enumerate(shop["orders"]):
            yield self.hold(till=order["release_minutes"])
            Order(number=number)


began = time.perf_counter()
environment = sim.Environment(yieldless=False)
machines = [sim.Resource() for _ in range(50)]
Releases()
environment.run()
print(json.dumps([time.perf_counter() - began, finished]))
