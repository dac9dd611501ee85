"""What a plan earns if the assumptions are wrong."""
