"""The same building without isolation, by the limit strength calculation."""
