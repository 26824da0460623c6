"""The job of `menshin sweep`."""
