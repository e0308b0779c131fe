"""Takes in a whole upload, within limits, before any lock is taken."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any, TypeVar

import pandas as pd

from planproof_schema.columns import Table, Tables
from planproof_schema.conversion import convert
from planproof_schema.errors import InputError
from planproof_schema.findings import Findings
from planproof_schema.v1 import planproof_pb2 as pb
from planproof_schema.wire import chunks
from planproof_schema.wording import did_you_mean
from planproof_server.limits import CELLS_OF_A_CHUNK, Limits, OverLimit

Upload = TypeVar("Upload", pb.LoadPlantRequest, pb.StoreRunRequest)


def receive(upload: Iterator[Upload], limits: Limits) -> tuple[Any, dict[str, dict[str, pd.DataFrame]]]:
    """Its commit, and its tables by the field in which they came. One that breaks off has no commit."""
    frames: dict[str, dict[str, list[pd.DataFrame]]] = defaultdict(lambda: defaultdict(list))
    part, size = None, 0
    for message in upload:
        part = getattr(message, field := message.WhichOneof("part") or "commit")
        cells = part.row_count * max(len(part.columns), 1) if isinstance(part, pb.TableChunk) else 0
        if cells > CELLS_OF_A_CHUNK:
            raise OverLimit(f"a chunk has more than {CELLS_OF_A_CHUNK:,} cells; send fewer rows in each")
        size += max(message.ByteSize(), 4 * cells)
        if size > limits.upload_megabytes * 1e6:
            raise OverLimit(
                f"the upload is over the server's limit of {limits.upload_megabytes:,g} MB; "
                "send less, or start the server with a higher --upload-megabytes"
            )
        if isinstance(part, pb.TableChunk):
            frames[field][part.table].append(chunks.decode(part))
    if part is None or not message.HasField("commit"):
        raise InputError("the upload ended without a commit, so nothing was changed")
    joined = {
        field: {name: chunks.joined(each.pop(name)) for name in list(each)} for field, each in frames.items()
    }
    return part, joined


def typed(declared: Mapping[str, Table], frames: Tables) -> dict[str, pd.DataFrame]:
    findings = Findings()
    tables = {}
    for name, frame in frames.items():
        if name not in declared:
            raise InputError(f"there is no table {name!r}{did_you_mean(name, declared)}")
        table = declared[name]
        for column, is_repeated in zip(frame.columns, frame.columns.duplicated(), strict=True):
            if is_repeated or column not in table.names:
                raise InputError(f"table {name}: the column {column!r} is unknown or repeated")
        tables[name] = convert(table, frame, findings)
    findings.raise_errors()
    return tables
