"""Every setting by the flat name that links, scenario files, options and the app's controls use for it.

These names are a promise: a released one keeps its meaning and its default.
"""

from .catalogue import ABOUT_THE_DATA, DEFAULTS, SETTINGS, Values, assumptions, pick, request, rules
from .links import from_link, to_link, unstated_values
from .pages import GENERATED, OWN

__all__ = [
    "ABOUT_THE_DATA",
    "DEFAULTS",
    "GENERATED",
    "OWN",
    "SETTINGS",
    "Values",
    "assumptions",
    "from_link",
    "pick",
    "request",
    "rules",
    "to_link",
    "unstated_values",
]
