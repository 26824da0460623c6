"""Side topics, each with its own reader, calculation and section."""
