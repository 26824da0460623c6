"""Bytes to rows and records, and back. Knows no building."""
