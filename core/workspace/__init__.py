"""What a user has open: files, reading choices, edits and settings."""
