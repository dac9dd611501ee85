"""What the pages share: session state, cached calls into core, controls and the network view."""
