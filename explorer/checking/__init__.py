"""One layout in full: its readings, its verdict, and what must be said beside it."""
