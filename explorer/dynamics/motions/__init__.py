"""Ground motions: read, fitted and scaled."""
