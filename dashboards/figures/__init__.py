"""The pages' charts, as Plotly's plain dictionaries."""
