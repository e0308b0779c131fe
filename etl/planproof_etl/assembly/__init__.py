"""Puts the typed rows of all sheets together into the tables to load."""
