"""What a verdict needs, and no sheet has."""

from collections.abc import Sequence

from planproof_etl.guessing.kinds import DEMAND
from planproof_etl.guessing.solving.reading import Reading
from planproof_etl.guessing.writing.draft import Draft


def find_lacks(drafts: Sequence[Draft], fixed: Sequence[Reading]) -> list[str]:
    """`fixed` are the sheets that a profile reads."""
    readings = [*(each.reading for each in drafts if each.rules), *fixed]
    if readings and all(each.gives("history") for each in readings):
        return []  # They are for a plant that is loaded apart.
    orders, routes = ([each for each in readings if each.gives(table)] for table in ("orders", "operations"))
    looked_up = {role for each in drafts for role in each.solution.loans}
    of_orders, of_routes = (
        looked_up | {role for each in lists for role in each.roles.values()} for lists in (orders, routes)
    )
    has_resources = "resource" in of_routes or any(
        each.reading.steps or each.solution.has_twin for each in drafts
    )
    lacks = {
        "orders, and no plan of deliveries": not any(each.gives(*DEMAND) for each in readings),
        "operations, so nothing says where the work is done, or how long it takes": not routes,
        "time for any operation, so the work takes none": routes
        and not of_routes & {"run", "setup", "step_run"},
        "run time, so an operation takes only its setup": "setup" in of_routes
        and not of_routes & {"run", "step_run"},
        "machine or work centre, so all work is taken to share one": routes and not has_resources,
        "due date, so no order can be late": orders and "due" not in of_orders,
        "quantity, so each order is taken to make one item": orders and "quantity" not in of_orders,
    }
    return [f"the files have no {words}" for words, is_lacking in lacks.items() if is_lacking]
