"""Models, reading and validation: the only place that meets messy input."""
