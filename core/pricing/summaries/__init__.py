"""What a plan amounts to, in sentences and tables."""
