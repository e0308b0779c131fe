"""`report.html`: one page that holds its own data, styles and scripts, so that it can be mailed."""

from planproof.outputs.report.page import Lead, write_failure, write_report

__all__ = ["Lead", "write_failure", "write_report"]
