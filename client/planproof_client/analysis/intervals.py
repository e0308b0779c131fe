"""95% confidence intervals."""

from typing import Any

import numpy as np
import pandas as pd

from planproof_client.plant.clock import Floats

_Z_95 = 1.959964


def wilson_interval(share: Floats, count: int) -> tuple[Floats, Floats]:
    """Unlike the normal interval, it stays honest when the share is 0 or 1."""
    weight = _Z_95**2 / count
    middle = (share + weight / 2) / (1 + weight)
    half = np.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    return (middle - half).clip(0), (middle + half).clip(max=1)


def mean_interval(values: "pd.Series[Any]") -> dict[str, float | None]:
    """The mean with Student's interval. One value has no interval."""
    from scipy.special import stdtrit  # Slow to import, and a plain run never needs it.

    mean, half = values.mean(), stdtrit(values.count() - 1, 0.975) * values.sem()
    ends = {"mean": mean, "low": mean - half, "high": mean + half}
    return {name: None if pd.isna(each) else round(float(each), 3) for name, each in ends.items()}
