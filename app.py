"""Spillover's frame: the navigation and the sidebar that every page shares."""

from ui import frame, sidebar

frame.run(sidebar.show)
