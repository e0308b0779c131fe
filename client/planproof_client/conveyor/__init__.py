"""Conveyor networks, after Wang and Zhou: as fluid on a Petri net, and item by item for comparison."""
