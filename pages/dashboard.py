"""Who is central, who pays what, and what is the network worth?"""

from ui import frame
from ui.panels.studies import dashboard_panel

frame.enter()
dashboard_panel.show()
