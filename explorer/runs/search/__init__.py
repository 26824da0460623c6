"""The job of `menshin run`."""
