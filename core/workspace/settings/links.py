"""Settings as the parameters of an address.

An address states what differs from the defaults, or for a demo from the demo's own settings. Some defaults, such as no
limit, have no text, so `reset` lists the settings of a demo that are back at theirs.
"""

from collections.abc import Mapping
from typing import Any

from ...base import words
from ...base.limits import Limits
from ..examples.examples import DEMOS
from .catalogue import DEFAULTS, SETTINGS, Values

RESET = "reset"


def unstated_values(network: str) -> Values:
    """Return the settings that an address of this network stands for where it states none."""
    return DEMOS[network].values if network in DEMOS else DEFAULTS


def to_link(values: Values) -> dict[str, str]:
    """Return the network, and the settings that differ from its unstated ones, as query parameters."""
    unstated = unstated_values(values.get("network", ""))
    parameters = {}
    reset = []
    for name, value in values.items():
        if name != "network" and (value == unstated[name] or not SETTINGS[name].in_links):
            continue
        if name != "network" and value == DEFAULTS[name]:
            reset.append(name)
        else:
            parameters[name] = SETTINGS[name].to_text(value)
    if reset:
        parameters[RESET] = ",".join(reset)
    return parameters


def from_link(parameters: Mapping[str, str], limits: Limits) -> tuple[dict[str, Any], list[str]]:
    """Return all settings from a link, and a note for each parameter that fell back to its default."""
    values = dict(unstated_values(parameters.get("network", "")))
    reset = [name for name in parameters.get(RESET, "").split(",") if name not in ("", "network")]
    values |= {name: DEFAULTS[name] for name in reset if name in SETTINGS}
    notes = []
    for name, text in parameters.items():
        if name in SETTINGS:
            try:
                values[name] = SETTINGS[name].parse(text, limits)
            except ValueError:
                notes.append(f"The link's {name} of {words.quoted(text)} is not allowed, so the default is used.")
    named = [name for name in (*parameters, *reset) if name != RESET]
    unknown = [name for name in named if name not in SETTINGS and not name.startswith("utm_")]
    if unknown:
        notes.append(f"Ignored in the link, as Spillover has no such setting: {words.listing(unknown, len(unknown))}.")
    return values, notes
