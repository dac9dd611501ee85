"""From the rows of a book or a history to what each line is worth a period, and how that follows from the file."""
