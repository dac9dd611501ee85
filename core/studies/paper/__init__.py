"""The seven figures of Pal, Golubchik, Psounis and Hui, and their claims, computed afresh."""
