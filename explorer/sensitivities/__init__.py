"""What the guesses behind a study cost, and how far they can move before a layout fails."""
