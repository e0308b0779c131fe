"""Numba, as the inner loops use it. They allocate nothing, which spares them all reference counting.

Numba's cache does not notice a change to a function that is called from another file. After such an
edit, delete this folder's `__pycache__`. Compiled code avoids `:=`, which Numba often fails to type.
"""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numba import njit

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}

index: Callable[[int], int] = np.uint32  # type: ignore[assignment]
"""Marks a position as never below 0. That spares each look-up a test, which counts in the hottest loops."""
ZERO: int = np.int64(0)  # type: ignore[assignment]
"""For a counter that is passed on. Numba would compile the callee once more for a literal 0."""


def compiled(function: Function) -> Function:
    """For a function that Python calls."""
    try:
        return njit(cache=True, nogil=True, **_OPTIONS)(function)
    except RuntimeError:  # No folder for the cache is writable.
        return njit(nogil=True, **_OPTIONS)(function)


def inner(function: Function) -> Function:
    """For one that only compiled code calls."""
    return njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
