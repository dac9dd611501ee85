"""From the rows of a book or a history to each line's revenue a period, and how that follows from the file."""
