"""`init --excel`: a drafted study as one workbook, in Japanese."""
