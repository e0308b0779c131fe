"""The templates, with the filters and assets that they share. Everything that they are given is escaped."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
from markupsafe import Markup

from planproof.version import __version__
from planproof_client.analysis.totals import day_in_words, in_words
from planproof_client.plant.clock import MINUTE
from planproof_schema.wording import money

_ASSETS = Path(__file__).with_name("assets")


class Templates:
    """Those of the report, and of further folders: `Templates(web=folder)` finds `web/run.html` there."""

    def __init__(self, **further: Path) -> None:
        self._folders = {"": _ASSETS, **further}
        self._environment = jinja2.Environment(
            loader=jinja2.FunctionLoader(lambda name: str(self.asset(name))),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
        )
        self._environment.globals.update(version=__version__, asset=self.asset)
        self._environment.filters.update(
            duration=lambda minutes: "–" if pd.isna(minutes) else in_words(minutes * MINUTE),
            day=day_in_words,
            deadline=_deadline,
            money=_money,
            count="{:,.0f}".format,
            figure=lambda value: (
                "–" if pd.isna(value) else f"{round(value, 2) + 0:,.{2 * isinstance(value, float)}f}"
            ),
            # Rounded down, so that 100% means all.
            share_of=lambda part, whole: f"{1000 * part // whole / 10:g}%",
        )

    def asset(self, name: str) -> Markup:
        folder, _, file = name.rpartition("/")
        return Markup((self._folders[folder] / file).read_text("utf-8"))

    def render(self, template: str, **values: Any) -> Iterator[str]:
        return self._environment.get_template(template).generate(**values)


def _money(value: float | None, currency: Any = None) -> str:
    """The summary of an older run has no currency, so that it is undefined here."""
    return money(None if pd.isna(value) else value, currency if isinstance(currency, str) else None)


def _deadline(due: pd.Timestamp) -> str:
    """One at midnight is the day that ends then."""
    if pd.isna(due):
        return "–"
    return (
        day_in_words(due - pd.Timedelta(days=1))
        if due == due.normalize()
        else f"{day_in_words(due)} {due:%H:%M}"
    )


render = Templates().render
