"""Tells an invented plant from a real one, so that a planner's first export is not mixed with an example."""

import pandas as pd

from planproof.examples import EXAMPLES
from planproof_schema.columns import Tables
from planproof_schema.tables.plant import DELIVERY_TABLES

_LANDMARKS = {"trucks": "ROB-2", "fab": "BAY-LITHO", "sortation": "SORTER", "workshop": "QC-LINE"}
"""A resource of each. A plant without it is not compared any further."""
_NEARLY_ALL = 0.9


def stored_example(stored: Tables) -> str | None:
    """By its resources and their names, which no seed changes. A few of them may have been edited."""
    for name, landmark in _LANDMARKS.items():
        if "resources" in stored and (stored["resources"]["resource_number"] == landmark).any():
            ours, theirs = (_named(tables["resources"]) for tables in (EXAMPLES[name](1), stored))
            if len(ours & theirs) >= _NEARLY_ALL * len(ours | theirs):
                return name
    return None


def is_another_plant(loaded: Tables, stored: Tables) -> bool:
    """Its demand is mostly for other articles. Anything else is a change to the example."""
    wanted = [loaded[name]["article_number"] for name in ("orders", *DELIVERY_TABLES) if name in loaded]
    known = pd.concat([stored["articles"]["article_number"], stored["product_mix"]["family"]])
    return bool(wanted) and (~pd.concat(wanted).drop_duplicates().isin(known)).mean() > 0.5


def _named(resources: pd.DataFrame) -> set[tuple[str, str]]:
    return set(zip(resources["resource_number"], resources["resource_name"], strict=True))
