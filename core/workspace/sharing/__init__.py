"""A workspace as text for a link, or for a browser tab to keep over a reload."""
