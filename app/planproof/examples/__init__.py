"""Invented plants. The same seed gives the same tables."""

from collections.abc import Callable

from planproof.examples.fab import fab
from planproof.examples.sortation import sortation
from planproof.examples.trucks import overloaded_trucks, trucks
from planproof.examples.workshop import workshop
from planproof_schema.columns import Tables

EXAMPLES: dict[str, Callable[[int], Tables]] = {
    "trucks": trucks,
    "trucks-overloaded": overloaded_trucks,
    "fab": fab,
    "sortation": sortation,
    "workshop": workshop,
}
