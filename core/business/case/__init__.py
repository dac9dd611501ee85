"""The case for a plan: where its gain comes from, who pays for it, and who shares it."""
