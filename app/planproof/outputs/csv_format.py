"""Frames as text: CSV that a spreadsheet opens safely, and JSON."""

import json
from collections.abc import Iterator
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

_ROWS_AT_A_TIME = 50_000


def csv_text(frame: pd.DataFrame, *, header: bool = True) -> Iterator[str]:
    """The text in pieces. Moments are ISO 8601, and whole numbers have no decimals."""
    if header:
        yield ",".join(_cells(pd.Series(frame.columns, dtype="str")).to_pylist()) + "\n"
    for start in range(0, len(frame), _ROWS_AT_A_TIME):
        columns = (_cells(values) for _, values in frame.iloc[start : start + _ROWS_AT_A_TIME].items())
        lines = pc.binary_join_element_wise(*columns, ",").to_pylist()
        yield "".join(f"{line}\n" if line else '""\n' for line in lines)


def _cells(values: "pd.Series[Any]") -> Any:
    if values.dtype.kind == "M":
        return pc.replace_substring(pa.array(values.dt.as_unit("s")).cast(pa.string()), " ", "T").fill_null(
            ""
        )
    text = pa.array(values).cast(pa.string()).fill_null("")
    if values.dtype.kind in "fi":
        return text
    if not pc.any(pc.match_substring_regex(pc.unique(text), r'^[=+\-@]|[",;\t\r\n]')).as_py():
        return text
    # A spreadsheet would run text that starts like a formula. An apostrophe keeps it text.
    text = pc.replace_substring_regex(text, r"^([=+\-@\t\r])", r"'\1")
    quoted = pc.binary_join_element_wise('"', pc.replace_substring(text, '"', '""'), '"', "")
    # Semicolons and tabs too, which a spreadsheet in another country would split at.
    return pc.if_else(pc.match_substring_regex(text, r'[",;\t\r\n]'), quoted, text)


def as_json(frame: pd.DataFrame) -> Any:
    """By row, with null for a blank."""
    orient = "records" if isinstance(frame.index, pd.RangeIndex) else "index"
    return json.loads(frame.to_json(orient=orient, double_precision=6, date_format="iso", date_unit="s"))  # type: ignore[call-overload]
