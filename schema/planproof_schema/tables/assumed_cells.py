"""A resource with no `kind` or `capacity` is stored as one machine. Its cell `assumed` remembers that."""

import pandas as pd

from planproof_schema.tables.plant import RESOURCES

_WATCHED = ("kind", "capacity")


def is_assumed(resources: pd.DataFrame, name: str) -> "pd.Series[bool]":
    """Any other value than the default was put there by somebody, as with SQL or in a scenario."""
    is_default = resources[name].isin([RESOURCES[name].default]).astype(bool)
    return resources["assumed"].astype("str").str.contains(name) & is_default


def as_given(resources: pd.DataFrame) -> pd.DataFrame:
    """With blanks in place of what was assumed, and without the column `assumed`."""
    if "assumed" not in resources:
        return resources
    blanked = {
        name: resources[name].mask(is_assumed(resources, name)) for name in _WATCHED if name in resources
    }
    return resources.assign(**blanked).drop(columns="assumed")


def with_assumed(given: pd.DataFrame) -> pd.DataFrame:
    """The complete table."""
    blanks = given.reindex(columns=_WATCHED).isna().to_numpy().tolist()
    names = [
        " ".join(name for name, is_blank in zip(_WATCHED, row, strict=True) if is_blank) for row in blanks
    ]
    return RESOURCES.complete(
        given.assign(assumed=pd.Series([each or None for each in names], given.index, dtype="str"))
    )
