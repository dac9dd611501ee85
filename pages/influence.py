"""Curves, at a released address."""

from ui import frame
from ui.panels.studies import curves_panel

frame.enter()
curves_panel.show()
