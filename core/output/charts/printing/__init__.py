"""Plotly figures redrawn by Matplotlib, at the width of a journal's column. Lengths are in points."""
