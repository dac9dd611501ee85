"""What is it worth to know only some of the ties?"""

from ui import frame
from ui.panels.studies import survey_panel

frame.enter()
survey_panel.show()
