"""The Dashboard with a client selected, at a released address."""

from ui import frame
from ui.panels.studies import dashboard_panel

frame.enter()
dashboard_panel.show(opens_on_a_client=True)
