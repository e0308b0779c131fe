"""Draws the results from a trace: dates against due dates, causes, waits, WIP, utilisation and cost."""

from planproof_client.analysis.analysis import Analysis, analyse
from planproof_client.analysis.result import Result

__all__ = ["Analysis", "Result", "analyse"]
