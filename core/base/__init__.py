"""What every part needs: errors, limits, progress, declared settings, and words."""
