"""The editable page."""
