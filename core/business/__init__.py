"""Studies of a vendor's book: the business case, renewals, insurance and estimation."""
