"""The same building with no isolators, by the limit strength calculation (No. 1457)."""
