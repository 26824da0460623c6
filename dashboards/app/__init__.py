"""`menshin app`: the commands, from a browser."""
