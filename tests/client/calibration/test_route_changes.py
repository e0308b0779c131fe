from datetime import timedelta

from tests.histories import ONE_ORDER, baseline_of, result_of, steady_shop
from tests.plants import OPERATIONS, ORDERS


def test_each_version_of_a_route_learns_the_wait_before_its_own_next_operation():
    """Parts lie for a week before they are packed, and for the new machine nothing is known."""
    changes = {
        "orders": f"{ORDERS}\n1,SHAFT,10,2027-02-01,\n2,SHAFT,10,2027-03-01,",
        "operations": f"{OPERATIONS},valid_from,valid_to\nSHAFT,10,LATHE,20,10,,\n"
        "SHAFT,20,PACK,0,3,,2027-02-14\nSHAFT,20,ROBOT,0,1,2027-02-15,",
    }
    result = result_of(baseline_of(**ONE_ORDER | changes, history=steady_shop(wait_days=7)))
    steps = result.operations.set_index(["order_number", "resource_number"])
    assert sorted(steps.index) == [("1", "LATHE"), ("1", "PACK"), ("2", "LATHE"), ("2", "ROBOT")]
    lain = steps["started"]["1", "PACK"] - steps["finished"]["1", "LATHE"]
    assert abs(lain - timedelta(days=7)) < timedelta(hours=3)
    assert steps["started"]["2", "ROBOT"] - steps["finished"]["2", "LATHE"] < timedelta(hours=3)
