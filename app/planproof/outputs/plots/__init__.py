"""Plots by Matplotlib, which is slow to import, and the page that shows them."""
