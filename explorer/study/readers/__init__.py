"""The readers of a study's own sections and tables."""
