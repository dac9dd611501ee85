"""The functions of the public Python API. In their examples, `core` is `from spillover import core`."""
