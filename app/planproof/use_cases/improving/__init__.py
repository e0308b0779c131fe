"""`planproof improve`: runs the search, and says and writes what it found."""

from planproof.use_cases.improving.files import check_best_file, write_cure_workbook, write_improvement
from planproof.use_cases.improving.improvement import Improvement, numbered, search

__all__ = ["Improvement", "check_best_file", "numbered", "search", "write_cure_workbook", "write_improvement"]
