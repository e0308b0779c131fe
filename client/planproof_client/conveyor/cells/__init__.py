"""The model that the paper compares with: belts are cells, and each move of an item is an event."""

from planproof_client.conveyor.cells.study import simulate_cells

__all__ = ["simulate_cells"]
