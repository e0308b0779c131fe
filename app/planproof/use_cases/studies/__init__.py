"""A loop or a conveyor on its own, for the engineer: figures, tables and a page of plots."""
