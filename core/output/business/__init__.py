"""The files of a vendor's book: the billing file, letters and the report."""
