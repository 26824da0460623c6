"""What a result says about the program and the law behind it."""

__version__ = "0.3.0"
# Of the folders that the program writes.
FORMAT = 1

EDITION = "Notification 2009 of 2000, as amended to 2016"
EDITION_JA = "平成12年建設省告示第2009号（平成28年改正まで）"

# Raised whenever a correction can change a stored result. `runs/corrections.py` lists what each changed.
RULES_REVISION = 3
