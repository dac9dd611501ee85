"""From a file's bytes to a table of text, and from text to numbers and dates."""
