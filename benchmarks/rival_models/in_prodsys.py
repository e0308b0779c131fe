"""The plain shop in prodsys, likewise. It needs a transport, which gets no time and plenty of units."""

import json
import sys
import time
from typing import Any

import prodsys.express as px
from prodsys.simulation.runner import Runner

shop = json.load(sys.stdin)
moving = px.TransportProcess(px.FunctionTimeModel("constant", 0, ID="no time"), ID="moving")
by_machine: dict[int, list[Any]] = {}
sources, sinks = [], []
for article, route in enumerate(shop["routes"]):
    orders = [order for order in shop["orders"] if order["article"] == article]
    steps = []
    for step in route:
        minutes = step["setup_minutes"] + orders[0]["quantity"] * step["cycle_minutes"]
        steps.append(px.ProductionProcess(px.FunctionTimeModel("constant", minutes)))
        by_machine.setdefault(step["machine"], []).append(steps[-1])
    product = px.Product(process=steps, transport_process=moving, ID=f"A{article}")
    # All is a minute later, since a source whose first release is at 0 releases nothing.
    releases = px.ScheduledTimeModel(
        [*(order["release_minutes"] + 1 for order in orders), 1e12], cyclic=False
    )
    sources.append(px.Source(product, releases, [0, article]))
    sinks.append(px.Sink(product, [2, article], ID=f"sink {article}"))
resources = [px.Resource(steps, [1, machine], ID=f"M{machine}") for machine, steps in by_machine.items()]
resources.append(px.Resource([moving], [3, 0], capacity=50, ID="carrier"))

runner = Runner(production_system_data=px.ProductionSystem(resources, sources, sinks).to_model())
runner.initialize_simulation()
began = time.perf_counter()
runner.run(round(shop["orders"][-1]["release_minutes"] * 1.5))
seconds = time.perf_counter() - began
events = runner.event_logger.get_data_as_dataframe()
print(json.dumps([seconds, (events.loc[events["Activity"] == "finished product", "Time"] - 1).tolist()]))
