"""Names a plant by its content."""

import hashlib
import json

import numpy as np
import pandas as pd

from planproof_schema.columns import Tables
from planproof_schema.tables.export_facts import EXPORT_FACTS


def digest_of(name: str, frame: pd.DataFrame) -> str:
    """SHA-256 of a table's content. Row order and blank columns do not count, so new columns keep it."""
    frame = frame.dropna(axis="columns", how="all").sort_index(axis="columns")
    digest = hashlib.sha256(json.dumps([name, len(frame), *frame.columns]).encode())
    for _, values in frame.sort_values(list(frame.columns)).items():
        present = values.dropna()
        digest.update(values.isna().to_numpy().tobytes())
        if values.dtype.kind == "M":
            digest.update(present.to_numpy("datetime64[s]").astype("<i8").tobytes())
        elif values.dtype.kind in "fi":
            digest.update((present.to_numpy(np.float64) + 0.0).astype("<f8").tobytes())  # −0.0 becomes 0.0.
        else:
            digest.update(json.dumps(present.to_numpy(dtype=object).tolist()).encode())
    return digest.hexdigest()


def digests_of(tables: Tables) -> dict[str, str]:
    return {name: digest_of(name, frame) for name, frame in sorted(tables.items()) if not frame.empty}


def input_digest(digests: dict[str, str]) -> str:
    """An export that is only copied under a new date is still the same plant."""
    of_plant = {name: digest for name, digest in digests.items() if name != EXPORT_FACTS.name}
    return hashlib.sha256(json.dumps(of_plant).encode()).hexdigest()
