"""The release, which every stored run and written file names."""

__version__ = "0.1.0"
