"""The plain shop as a SimPy user would write it: a process for each order, a `Resource` for each machine."""

from collections.abc import Generator

import simpy

from benchmarks.plain_shop import MACHINES, PlainShop

Process = Generator[simpy.Event, object, None]


def finish_minutes(shop: PlainShop) -> list[float]:
    env = simpy.Environment()
    machines = [simpy.Resource(env) for _ in range(MACHINES)]
    finished = [0.0] * len(shop.orders)
    log = []

    def make(number: int) -> Process:
        order = shop.orders[number]
        for step in shop.routes[order.article]:
            arrived = env.now
            with machines[step.machine].request() as turn:
                yield turn
                started = env.now
                yield env.timeout(step.setup_minutes + order.quantity * step.cycle_minutes)
            log.append((number, step.machine, arrived, started, env.now))
        finished[number] = env.now

    def release() -> Process:
        for number, order in enumerate(shop.orders):
            yield env.timeout(max(order.release_minutes - env.now, 0))
            env.process(make(number))

    env.process(release())
    env.run()
    return finished
