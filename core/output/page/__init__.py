"""The first screen as one HTML file that needs no server."""
