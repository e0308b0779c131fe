"""A run as a workbook: a summary and the lists for people, and behind them the tables for programs."""

from planproof.outputs.results_workbook.book import write_results

__all__ = ["write_results"]
