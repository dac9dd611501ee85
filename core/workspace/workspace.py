"""The workspace: everything that a user has given or chosen, as one frozen value."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import NamedTuple

from ..base.declaration import Scope
from ..networks.generators import Recipe, generate
from ..networks.network import Network
from ..networks.positions import Positions
from ..output.maps.scene import Scene, whole_scene
from ..readers import ReadError, Reading
from .context import Context
from .examples.examples import DEMOS, example_network
from .inputs import Inputs
from .roster import Identity, Roster
from .settings import DEFAULTS, GENERATED, OWN, SETTINGS, Values, pick


class Holder(NamedTuple):
    """Whose choices some settings are. `source` is a value of the setting `network`, or empty if they are shared."""

    scope: Scope
    source: str = ""


VISITOR = Holder(Scope.VISITOR)
MODEL_UNITS = Holder(Scope.BOOK)
OWN_NETWORK = Holder(Scope.NETWORK, OWN)
OWN_BOOK = Holder(Scope.BOOK, OWN)


@dataclass(frozen=True, eq=False)
class Refusal:
    """Inputs that could not be read, kept so that the user can correct how they are read."""

    inputs: Inputs
    error: ReadError


@dataclass(frozen=True, eq=False)
class Workspace:
    """Everything that a user has given or chosen. Each action returns the next one.

    Only the user changes `choices`. Starting values lie under them and `adjustments` over them, so a file can come
    and go without changing any. A demo holds all of its settings apart from the visitor's, and its own values count as
    chosen until the visitor chooses others.

    Attributes:
        today: The day on which it was opened, from which a calendar's start follows.
        choices: The settings that were chosen, by what they belong to.
        inputs: The user's own files and edits. They give the `reading` and the `own_network`.
        start_network: What that network was before its open edits, if it has any.
        start_choices: Its locks and prices set by hand, which may name clients that those edits removed.
        positions: Where clients were put, under OWN or under the digest of an example.
        refusal: Later inputs that could not be read. They count for nothing until they can.
        roster: Who was in the user's last book, or else network, to tell its return from another's coming.
        identities: The client that an entry stood for when it was chosen, by the setting and the entry.
        revenue_digest: The digest of the book whose revenue the user stated.
        starting: The values that the network on show starts with.
        adjustments: What the files measure, clients' present ids, and defaults for choices that cannot apply now.
        waiting: Of those choices, the ones that would move a price, in words.
        waiting_entries: The locks and prices set by hand among them, by their setting.
    """

    today: date
    choices: Mapping[Holder, Values] = field(default_factory=dict)
    inputs: Inputs = field(default_factory=Inputs)
    reading: Reading | None = None
    own_network: Network | None = None
    start_network: Network | None = None
    start_choices: Values = field(default_factory=dict)
    positions: Mapping[str, Positions] = field(default_factory=dict)
    refusal: Refusal | None = None
    roster: Roster | None = None
    identities: Mapping[tuple[str, str], Identity] = field(default_factory=dict)
    revenue_digest: str = ""
    starting: Values = field(default_factory=dict)
    adjustments: Values = field(default_factory=dict)
    waiting: tuple[str, ...] = ()
    waiting_entries: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def source(self) -> str:
        """The network on show: an example's name, GENERATED or OWN."""
        return self.choices.get(VISITOR, {}).get("network", DEFAULTS["network"])

    @property
    def is_own(self) -> bool:
        """Whether the user's own network is on show."""
        return self.source == OWN

    @property
    def is_fitted(self) -> bool:
        """Whether the network on show is fitted to today's prices."""
        if self.is_own and not (self.own_network is not None and self.own_network.is_book):
            return False
        chosen = self._held_by(Holder(Scope.NETWORK, self.source))
        return chosen.get("calibrate", self.starting.get("calibrate", False))

    @property
    def holders(self) -> dict[Scope, Holder]:
        """Whose choices are in force, for each scope."""
        if self.source in DEMOS and self.is_fitted == DEMOS[self.source].values["calibrate"]:
            return {scope: Holder(scope, self.source) for scope in Scope}
        if self.source in DEMOS:  # its amounts mean nothing under the other fit
            refitted = Holder(Scope.BOOK, f"{self.source}, refitted")
            return {scope: refitted if scope is Scope.BOOK else Holder(scope, self.source) for scope in Scope}
        book = Holder(Scope.BOOK, self.source) if self.is_fitted else MODEL_UNITS
        return {Scope.VISITOR: VISITOR, Scope.NETWORK: Holder(Scope.NETWORK, self.source), Scope.BOOK: book}

    @cached_property
    def chosen(self) -> Values:
        """The choices about the network on show."""
        chosen = {name: value for holder in self.holders.values() for name, value in self._held_by(holder).items()}
        if self.source in DEMOS:
            chosen["kept"] = tuple(dict.fromkeys((*chosen["kept"], *self._held_by(VISITOR).get("kept", ()))))
        return chosen

    def _held_by(self, holder: Holder) -> Values:
        """Return a holder's choices, which for a demo lie over its own values."""
        choices = self.choices.get(holder, {})
        if holder.source not in DEMOS:
            return choices
        saved = DEMOS[holder.source].values
        return {name: value for name, value in saved.items() if SETTINGS[name].scope is holder.scope} | dict(choices)

    @cached_property
    def values(self) -> Values:
        """Every setting, as it is in force."""
        return {**DEFAULTS, **self.starting, **self.chosen, **self.adjustments, "calibrate": self.is_fitted}

    @property
    def held(self) -> Inputs:
        """The inputs that the user sees and corrects: the refused ones, if there are any."""
        return self.refusal.inputs if self.refusal else self.inputs

    def network(self, context: Context) -> Network:
        """Return the network on show."""
        if self.is_own:
            assert self.own_network is not None
            return self.own_network
        if self.source == GENERATED:
            return context.cached(generate, "Generating the network")(pick(Recipe, self.values), context.limits)
        return example_network(self.source)

    def positions_on_show(self, context: Context) -> Positions | None:
        """Return where the user put the clients of the network on show, or pinned them by editing it."""
        return self.positions.get(self._map_key(context)) if self.positions else None

    def with_positions(self, positions: Positions, context: Context) -> "Workspace":
        """Return the workspace with other positions for the network on show."""
        return replace(self, positions={**self.positions, self._map_key(context): positions})

    def _map_key(self, context: Context) -> str:
        return OWN if self.is_own else self.network(context).digest

    def scene(self, context: Context) -> Scene:
        """Return the map of the network on show."""
        lay_out = context.cached(whole_scene, "Laying out the network")
        return lay_out(self.network(context), self.positions_on_show(context))

    def with_choices(self, changes: Values, holders: Mapping[Scope, Holder] | None = None) -> "Workspace":
        """Return the workspace with each setting chosen for the holder of its scope, by default the one in force."""
        holders = holders or self.holders
        choices = dict(self.choices)
        for name, value in changes.items():
            holder = VISITOR if name == "network" else holders[SETTINGS[name].scope or Scope.VISITOR]
            shares = {holder: value}
            if name == "kept" and holder.source in DEMOS:  # a demo's curves stay with it, and the visitor's go along
                saved = DEMOS[holder.source].values["kept"]
                shares[holder] = tuple(entry for entry in value if entry in saved)
                shares[VISITOR] = tuple(entry for entry in value if entry not in saved)
            for each, share in shares.items():
                choices[each] = {**choices.get(each, {}), name: share}
        return replace(self, choices=choices)

    def without_choices(self, *holders: Holder) -> "Workspace":
        """Return the workspace with nothing chosen for these holders."""
        return replace(self, choices={holder: each for holder, each in self.choices.items() if holder not in holders})

    def without_choice(self, holder: Holder, name: str) -> "Workspace":
        """Return the workspace with one setting back at its starting value."""
        others = {other: value for other, value in self.choices.get(holder, {}).items() if other != name}
        return replace(self, choices={**self.choices, holder: others})
