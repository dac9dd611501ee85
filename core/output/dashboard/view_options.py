"""What the user chose to see: the measures that colour and size the maps, and which clients are lit."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...base import words
from ...base.arrays import Mask
from ...studies.competition.structure import MarketStructure
from ..maps.measures import MOVING, Measures
from ..maps.scene import steps_from

DEFAULT_COLOUR = "both"
VENDOR = "vendor"
# The second map can show this while there are edits to compare with a start.
MOVE = "move"
MOVE_TITLE = "Move in price since the start"
CENTRALITIES = {"bonacich": "centrality", "degree": "degree", "pagerank": "pagerank"}
MAX_FILTER_GROUPS = 300


@dataclass(frozen=True)
class ViewOptions:
    """The keys of the measures on show. `vendors` says how to assign clients, if they are coloured by that."""

    centrality: str = "centrality"
    colour: str = "price"
    size: str = "centrality"
    vendors: MarketStructure | None = None

    @classmethod
    def chosen(
        cls, measures: Measures, settings: Mapping[str, Any], vendors: MarketStructure | None = None
    ) -> "ViewOptions":
        """Return the options that the settings ask for. A measure that this market lacks gives way to the default."""
        centrality = CENTRALITIES[settings["centrality"]]
        colour = measures.as_group(settings["colour"])
        if colour not in colour_choices(measures) or (colour == VENDOR and vendors is None):
            colour = price_or_change(measures)
        size = settings["size_by"]
        if size == "centrality" or size not in measures.figures:
            size = centrality
        return cls(centrality, colour, size, vendors if colour == VENDOR else None)

    def scatter(self, measures: Measures) -> str:
        """Return the measure that the scatter plots against centrality."""
        return "change" if self.colour == "change" else price_or_change(measures)

    def moving(self, measures: Measures) -> tuple[str, ...]:
        """Return the measures on show that change with μ."""
        shown = (self.centrality, self.colour, self.size, self.scatter(measures))
        return tuple(key for key in MOVING if key in shown)


def price_or_change(measures: Measures) -> str:
    """Return what the second map shows unless the user chooses."""
    return "price" if measures.has_prices else "change"


def colour_choices(measures: Measures) -> dict[str, str]:
    """Return every key that can colour the second map. Without a vendor column, Competition's vendors stand in."""
    choices = measures.figures | measures.groups
    if not measures.network.has("vendor"):
        choices[VENDOR] = "Vendor, as assigned for competition"
    return choices


@dataclass(frozen=True)
class Filter:
    """A choice of the clients to light, by a range of a figure or by one group.

    With `steps`, only the clients within so many ties of `client` pass.
    """

    measure: str = ""
    low: float | None = None
    high: float | None = None
    group: str = ""
    client: int | None = None
    steps: int = 0

    def passes(self, measures: Measures) -> Mask | None:
        """Return which clients pass, or None if nothing is filtered."""
        masks = []
        if self.measure in measures.figures:
            low = -np.inf if self.low is None else self.low
            high = np.inf if self.high is None else self.high
            masks.append(measures.values(self.measure).between(low, high).to_numpy())
        elif self.measure in measures.groups:
            masks.append((measures.values(self.measure) == self.group).to_numpy(bool))
        if self.client is not None and self.steps:
            masks.append(steps_from(measures.network, self.client, self.steps) <= self.steps)
        return np.all(masks, axis=0) if masks else None

    def summary(self, measures: Measures) -> str:
        """Say how many clients are lit, and by what."""
        passing = self.passes(measures)
        if passing is None:
            return ""
        if self.low is not None and self.high is not None and self.low > self.high and not passing.any():
            return "“From” is above “To”, so no client can pass. Swap them."
        causes = []
        if title := measures.groups.get(self.measure):
            causes.append(f"{title[: words.MAX_NAME_LENGTH]} is {words.quoted(self.group)}")
        elif title := measures.figures.get(self.measure):
            ends = (("from", self.low), ("up to", self.high))
            limits = " ".join(f"{word} {limit:g}" for word, limit in ends if limit is not None)
            causes.append(f"{title[: words.MAX_NAME_LENGTH]} {limits or 'has no limit yet'}")
        if self.client is not None and self.steps:
            name = words.quoted(measures.network.labels[self.client])
            causes.append(f"within {words.count(self.steps, 'step')} of {name}")
        return f"{int(passing.sum()):,} of {words.count(len(passing), 'client')} are lit: {words.joined(causes)}."


def filter_groups(measures: Measures, key: str, chosen: str) -> list[str]:
    """Return the commonest groups of a measure, and the chosen one however small it is."""
    groups = measures.values(key).value_counts().index
    return [*groups[:MAX_FILTER_GROUPS], *groups[MAX_FILTER_GROUPS:].intersection([chosen])]


def menu_choices(measures: Measures, view: ViewOptions, *, has_moves: bool = False) -> dict[str, Any]:
    """Return what the screen's lists offer, as pairs of key and title. Codes are offered only as groups."""
    figures = {key: title for key, title in measures.figures.items() if measures.as_group(key) == key}
    colours = {key: title for key, title in figures.items() if key not in CENTRALITIES.values() or key == view.colour}
    if has_moves:
        colours[MOVE] = MOVE_TITLE
    groups = {key: title for key, title in colour_choices(measures).items() if key not in measures.figures}
    return {
        "centralities": [(name, figures[key]) for name, key in CENTRALITIES.items()],
        "colours": [("Figures", list(colours.items())), ("Groups", list(groups.items()))],
        "figures": list(measures.figures.items()),
        "groups": list(measures.groups.items()),
    }
