"""What every page and file opens with: the figures of a plan, and where its gain comes from."""
