"""Measure the assumptions from a vendor's own records, or design a pilot that would."""
