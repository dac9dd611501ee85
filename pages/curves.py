"""How does the gain depend on who influences whom?"""

from ui import frame
from ui.panels.studies import curves_panel

frame.enter()
curves_panel.show()
