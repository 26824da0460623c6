"""Plotly figures and the pages that hold them. Private: use them through `explorer`."""
