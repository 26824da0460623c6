"""The model of a study, once it is read."""
