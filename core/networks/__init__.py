"""The client network, and ways to generate, edit and lay out one."""
