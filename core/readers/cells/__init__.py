"""Cells of text: tables before their meaning is known, headers, names, numbers and ids."""
