"""One visitor's workspace, and the cached calls into `core`."""
