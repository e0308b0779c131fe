"""`planproof nightly`."""

from planproof.nights.config import read_night_config
from planproof.nights.night import Night, run_night

__all__ = ["Night", "read_night_config", "run_night"]
