"""Draws the measures from a trace: dates against due dates, causes, waits, WIP, utilisation and cost."""

from planproof_client.analysis.result import Result, analyse

__all__ = ["Result", "analyse"]
