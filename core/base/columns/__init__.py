"""Columns of text, and what their headings mean. Readers and markets both use them."""
