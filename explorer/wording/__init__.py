"""Checks, runs and sweeps as sentences and tables."""
