"""Files as cells of text: encodings, CSV and xlsx."""
