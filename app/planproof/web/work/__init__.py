"""The page's tasks. Each runs in a process of its own, and `__main__` lists them."""

from planproof.web.work.loading import MOST_PROBLEMS, in_the_upload

__all__ = ["MOST_PROBLEMS", "in_the_upload"]
