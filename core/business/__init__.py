"""The case for a plan: where its gain comes from, who pays for it, how safe it is, and who shares it."""
