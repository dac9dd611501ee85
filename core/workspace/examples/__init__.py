"""The built-in examples and file templates."""
