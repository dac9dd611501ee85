"""What a plan does to a cyber-insurer's claims."""
