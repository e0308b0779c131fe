"""`planproof nightly`."""

from planproof.use_cases.nights.config import read_night_config
from planproof.use_cases.nights.night import Night, run_night

__all__ = ["Night", "read_night_config", "run_night"]
