"""The catalogue and the tables beside it: from the forms that makers print to devices."""
