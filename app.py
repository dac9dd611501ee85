"""Spillover's frame: the navigation and the sidebar that every page shares."""

from ui import frame, sidebar

page = frame.open_frame()
with frame.running():
    sidebar.show()
    page.run()
