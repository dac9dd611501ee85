"""Settings as the parameters of an address."""

from collections.abc import Mapping
from typing import Any

from ...base import words
from ...base.limits import Limits
from .catalogue import DEFAULTS, SETTINGS, Values


def to_link(values: Values) -> dict[str, str]:
    """Return the network, and the settings that differ from their defaults, as query parameters."""
    parameters = {}
    for name, value in values.items():
        is_needed = name == "network" or value != DEFAULTS[name]
        if is_needed and SETTINGS[name].in_links:
            parameters[name] = SETTINGS[name].to_text(value)
    return parameters


def from_link(parameters: Mapping[str, str], limits: Limits) -> tuple[dict[str, Any], list[str]]:
    """Return all settings from a link, and a note for each parameter that fell back to its default."""
    values = dict(DEFAULTS)
    notes = []
    for name, text in parameters.items():
        if name in SETTINGS:
            try:
                values[name] = SETTINGS[name].parse(text, limits)
            except ValueError:
                notes.append(f"The link's {name} of {words.quoted(text)} is not allowed, so the default is used.")
    unknown = [name for name in parameters if name not in SETTINGS and not name.startswith("utm_")]
    if unknown:
        notes.append(f"Ignored in the link, as Spillover has no such setting: {words.listing(unknown, len(unknown))}.")
    return values, notes
