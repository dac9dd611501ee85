"""Spillover's frame: the navigation and the sidebar that every page shares."""

from ui import frame, sidebar

page = frame.open_frame()
frame.run(sidebar.show, page.run)
