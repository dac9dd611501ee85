"""One file a format. `detection.py` is the registry."""
