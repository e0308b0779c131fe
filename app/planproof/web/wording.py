"""The page's words for moments and deliveries, and for what the command line calls otherwise."""

import re
from datetime import datetime, timedelta

import pandas as pd

from planproof_client.analysis.totals import day_in_words, in_words
from planproof_client.plant.clock import MINUTE

_OF_THE_COMMAND = {
    "--max-cost": "“Cost at most”",
    "--max-changes": "“Changes at most”",
    " (--open-orders-earlier)": ": tick that under “What it may do”",
    "The objective `lateness`": "The aim “Least lateness”",
    "replications": "risk runs",
    "fresh seeds": "fresh risk runs",
}
_ANY = re.compile("|".join(map(re.escape, _OF_THE_COMMAND)))


def for_the_page(sentence: str) -> str:
    """It names the form's fields instead of the command's options."""
    return _ANY.sub(lambda found: _OF_THE_COMMAND[found[0]], sentence)


def moment_in_words(moment: datetime | str) -> str:
    return f"{day_in_words(moment)} at {pd.Timestamp(moment):%H:%M}"


def span_in_words(span: timedelta) -> str:
    return in_words(span / timedelta(minutes=1) * MINUTE)


def name_of(sales_order: object, line: object, number: str = "") -> str:
    """A delivery that is sold goes by its sales order."""
    if not isinstance(sales_order, str):
        return number
    return f"{sales_order}/{line}" if isinstance(line, str) else sales_order
