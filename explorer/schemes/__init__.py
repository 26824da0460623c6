"""The search as engineers think: a system, a few zones, and a size for each zone."""
