"""The calculation sheet of one layout."""
