"""Settings as the parameters of an address."""

from collections.abc import Mapping
from typing import Any

from .. import words
from ..limits import Limits
from .catalogue import DEFAULTS, SETTINGS, Values


def to_link(values: Values) -> dict[str, str]:
    """The network, and the settings that differ from their defaults, as query parameters."""
    named = (name for name, value in values.items() if name == "network" or value != DEFAULTS[name])
    return {name: SETTINGS[name].to_text(values[name]) for name in named if SETTINGS[name].in_links}


def from_link(parameters: Mapping[str, str], limits: Limits) -> tuple[dict[str, Any], list[str]]:
    """All settings, and a note for each parameter that fell back to its default."""
    values, notes = dict(DEFAULTS), []
    for name, text in parameters.items():
        if name in SETTINGS:
            try:
                values[name] = SETTINGS[name].parse(text, limits)
            except ValueError:
                notes.append(f"The link's {name} of {words.quoted(text)} is not allowed, so the default is used.")
    if strangers := [name for name in parameters if name not in SETTINGS and not name.startswith("utm_")]:
        notes.append(
            f"Ignored in the link, as Spillover has no such setting: {words.listing(strangers, len(strangers))}."
        )
    return values, notes
