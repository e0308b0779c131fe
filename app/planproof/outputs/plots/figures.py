"""Matplotlib figures in the report's colours, and the page that holds them."""

import base64
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib
import pandas as pd
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from planproof.outputs.caveats import Caveats
from planproof.outputs.files import write_text
from planproof.outputs.report.templates import render

INK, QUIET, RULE, BLUE, ORANGE, PURPLE = "#1c2530", "#5b6875", "#dde3e9", "#2f6fad", "#d96410", "#7a4fa3"
HEAT = LinearSegmentedColormap.from_list("heat", ["#f4f6f8", "#7ba7d1", "#e8b83a", ORANGE, "#6b2c00"])
WIDTH = 12
"""Inches, as all sizes here."""

_STYLE: Any = {
    "font.size": 9,
    "text.parse_math": False,  # A name with two dollar signs is no formula.
    "text.color": INK,
    "axes.edgecolor": QUIET,
    "axes.labelcolor": QUIET,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": RULE,
    "xtick.color": QUIET,
    "ytick.color": QUIET,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "planproof",
}


@dataclass
class Plot:
    title: str
    note: str
    image: str = ""
    least_pixels: int = 0
    """A plot that is wider than usual scrolls, so that its labels stay readable."""


@contextmanager
def drawing(
    plots: list[Plot], title: str, note: str, height: float, width: float = WIDTH
) -> Iterator[Figure]:
    """The figure joins the list when the block ends."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # The browser sets the text, in fonts of its own.
        yield (figure := Figure((width, height), layout="constrained"))
        figure.savefig(data := io.BytesIO(), format="svg", metadata={"Date": None})
    image = base64.b64encode(data.getvalue()).decode()
    plots.append(Plot(title, note, image, round(95 * width) if width > 1.25 * WIDTH else 0))


def printable(name: str) -> str:
    return "".join(char if char.isprintable() else " " for char in name[:30])


def write_page(
    path: Path,
    subject: str,
    sentences: list[str],
    is_sound: bool,
    plots: list[Plot],
    tables: dict[str, pd.DataFrame],
    caveats: Caveats | None = None,
    leading: dict[str, pd.DataFrame] | None = None,
    figures: dict[str, str] | None = None,
) -> Path:
    """`leading` are tables that stand before the plots. `figures` stand under the sentences."""
    page = render(
        "study.html",
        subject=subject,
        sentences=sentences,
        is_sound=is_sound,
        plots=plots,
        tables=tables,
        caveats=caveats,
        leading=leading or {},
        figures=figures or {},
    )
    write_text(path, page)
    return path
