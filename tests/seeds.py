"""How many random cases the tests of exact properties draw."""

import os


def seeds(count):
    """`make test THOROUGH=10` draws ten times as many."""
    return range(count * int(os.environ.get("THOROUGH", "1")))
