"""Suspended ceilings (No. 771)."""
