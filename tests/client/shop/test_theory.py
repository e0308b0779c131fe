"""Replications against queueing theory. Each tolerance is about four standard errors."""

import math

import numpy as np
import pytest

from tests.plants import MONDAY, OPERATIONS, ORDERS, run

SERVICE_MINUTES = 60


def mean_queue(load, units, cv):
    count = 60_000
    gaps = np.random.default_rng(1).exponential(SERVICE_MINUTES * 60 / (load * units), count)
    starts = np.datetime64(MONDAY, "s") + gaps.cumsum().astype("timedelta64[s]")
    result = run(
        1,
        orders=[
            {"order_number": number, "article_number": "X", "quantity": 1, "start_date": start}
            for number, start in enumerate(starts.tolist())
        ],
        operations=f"{OPERATIONS}\nX,10,M,0,{SERVICE_MINUTES}",
        resources=f"resource_number,capacity,time_cv\nM,{units},{cv}",
    )
    assert result.resources["utilization"].item() == pytest.approx(load, rel=0.03)
    return result.orders["queue_minutes"].mean()


@pytest.mark.parametrize("units", [1, 3])
def test_the_wait_in_an_m_m_c_queue_is_erlangs(units):
    load = 0.6
    offered = load * units
    all_busy = offered**units / math.factorial(units) / (1 - load)
    chance_of_waiting = all_busy / (all_busy + sum(offered**n / math.factorial(n) for n in range(units)))
    expected = chance_of_waiting * SERVICE_MINUTES / (units - offered)
    assert mean_queue(load, units, 1) == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("cv", [0, 0.5, 1.5])
def test_the_wait_in_an_m_g_1_queue_is_pollaczek_and_khinchines(cv):
    load = 0.6
    expected = load / (1 - load) * (1 + cv**2) / 2 * SERVICE_MINUTES
    assert mean_queue(load, 1, cv) == pytest.approx(expected, rel=0.1)


def test_availability_is_mtbf_over_mtbf_plus_mttr():
    result = run(
        1,
        orders=ORDERS + "".join(f"\n{number},X,1,2027-02-01," for number in range(2000)),
        operations=f"{OPERATIONS}\nX,10,M,0,900",
        resources="resource_number,mtbf_hours,mttr_hours\nM,6,2",
    )
    # 5,000 failures.
    assert result.resources["utilization"].item() == pytest.approx(6 / (6 + 2), abs=0.015)
    assert result.orders["processing_minutes"].tolist() == [900] * 2000
    assert result.orders["down_minutes"].sum() == pytest.approx(result.resources["down_minutes"].item())


def test_scrap_is_binomial():
    result = run(
        1,
        orders=ORDERS + "".join(f"\n{number},X,100,2027-02-01," for number in range(3000)),
        operations=f"{OPERATIONS},scrap_rate\nX,10,M,0,0,0.1",
    )
    assert result.orders["good_quantity"].mean() == pytest.approx(90, abs=0.25)
    assert result.orders["good_quantity"].var() == pytest.approx(100 * 0.1 * 0.9, rel=0.11)
