"""The Dashboard, Curves, Competition and Paper pages."""
