"""Ground motions, and the response of an isolated building to them in time."""
