"""The public functions. They take what a user has at hand, and return small, stable results."""
