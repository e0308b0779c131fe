"""Finds a better sequence for the critical resources, on a quick model of a simulated run.

| File | Job |
| --- | --- |
| `model`, `hours` | The quick model, as arrays |
| `building`, `contraction` | From a network to the model, and on to the part that a sequence bears on |
| `timing` | The times that follow from a line of nodes |
| `moves`, `annealing` | The inner loop, on a window of the line |
| `drafts` | Lines with their times, and what can be done to them |
| `selection`, `gaps`, `polishing` | Which dates to keep; where the others fit in; less lateness |
| `compiling`, `chance` | Numba, and the random generator |
| `optimiser` | Shares out the effort, and hands over the best |

The outcome depends only on the input and the efforts: times are whole numbers, the random generator
is our own, and floating point only adds, multiplies and divides, in a fixed sequence.
"""

from planproof_client.experiments.search.optimiser.building import can_be_sequenced
from planproof_client.experiments.search.optimiser.optimiser import Optimiser, Schedule

__all__ = ["Optimiser", "Schedule", "can_be_sequenced"]
