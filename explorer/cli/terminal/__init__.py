"""What the terminal needs: its language, its widths, and Typer's words in that language."""
