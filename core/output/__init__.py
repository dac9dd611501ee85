"""Maps, charts and files."""
