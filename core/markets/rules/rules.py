"""The firm's rules, as the user states them. `rulebook.py` turns them into limits for each client."""

from dataclasses import dataclass
from enum import StrEnum

from ...base import words
from ...base.declaration import Scope, ValidatedSettings, declared_settings, setting
from ...base.errors import InputError, Remedy
from ...networks.network import Network
from .schedule import NO_SCHEDULE, Schedule, missing_start_error

SENSIBLE_RULES = {"max_rise": 0.1, "max_cut": 0.2, "headroom": 0.5, "customers_only": True}
# What a book starts with in the app. Under a largest change, an announced price fits few clients, and a change all.
STARTING_SETTINGS = SENSIBLE_RULES | {"relative": True}


class Rule(StrEnum):
    """The kinds of rule, by their names in results. Where several bind one client, the first is named."""

    CONTRACT = "contract"
    OVERRIDE = "override"
    LOCKED = "locked"
    FLOOR = "floor"
    CAP = "cap"
    MAX_RISE = "max-rise"
    MAX_CUT = "max-cut"
    SAME_CHANGE = "same-change"
    HEADROOM = "headroom"
    CEILING = "ceiling"
    KEEP = "keep"
    STEP = "step"
    CUSTOMERS_ONLY = "customers-only"

    @property
    def setting(self) -> str:
        """The field of `Rules` that states it."""
        if self is Rule.LOCKED:
            return "lock"
        if self is Rule.CONTRACT:
            return "until"
        return self.replace("-", "_")

    @property
    def label(self) -> str:
        """The rule's name as a user sees it."""
        return "Contract" if self is Rule.CONTRACT else declared_settings(Rules)[self.setting].title


@dataclass(frozen=True)
class Rules(ValidatedSettings):
    """The rules that the user states. Each is off unless given.

    The client table's chosen columns add floors, caps, ceilings and locks.
    """

    SCOPE = Scope.BOOK

    max_rise: float | None = setting(
        None,
        "Largest rise",
        "No price goes up by more than this share of today's.",
        low=0,
        high=100,
        step=0.01,
        percent=True,
    )
    max_cut: float | None = setting(
        None,
        "Largest cut",
        "No price comes down by more than this share of today's.",
        low=0,
        high=1,
        step=0.01,
        percent=True,
    )
    headroom: float | None = setting(
        None,
        "Headroom",
        "How much more than today a client can use at most, however low its price.",
        low=0,
        high=1000,
        step=0.1,
        percent=True,
    )
    customers_only: bool = setting(
        False, "Customers only", "A firm with no usage today buys nothing, and is in no price list."
    )
    lock: tuple[str, ...] = setting(
        (),
        "Locked clients",
        "They keep today's price. Give a client, or a group such as Segment=Retail.",
        metavar="CLIENT",
        private=True,
        scope=Scope.NETWORK,
    )
    override: tuple[str, ...] = setting(
        (),
        "Prices set by hand",
        "The client pays this whatever the other rules say, and the rest are priced around it. "
        "Give a price, or a change such as +3%.",
        metavar="CLIENT=PRICE",
        private=True,
        money=True,
        scope=Scope.NETWORK,
    )
    floor: float | None = setting(None, "Floor", "No client is charged less.", money=True)
    cap: float | None = setting(None, "Cap", "No client is charged more.", money=True)
    ceiling: float | None = setting(
        None, "Usage ceiling", "No client uses more.", positive=True, step=1.0, money=True, metavar="UNITS"
    )
    step: float | None = setting(
        None, "Price step", "New prices are multiples of this, such as 0.5.", positive=True, step=0.01, money=True
    )
    keep: float | None = setting(
        None,
        "Business to keep",
        "The least share of today's business that the plan keeps, with usage counted at today's prices.",
        positive=True,
        high=1.99,
        step=0.01,
        percent=True,
    )
    until: str | None = setting(
        None,
        "Last day for new prices",
        "A customer that renews only after this day keeps today's price.",
        date=True,
        needs="start",
    )
    same_change: str = setting(
        "",
        "One change a group",
        "Clients with the same value in this column, such as a partner's customers, get one percentage change.",
        metavar="COLUMN",
        private=True,
        scope=Scope.NETWORK,
    )
    schedule: Schedule = NO_SCHEDULE

    def without_data(self) -> "Rules":
        """Return only the rules that need no client table, for generated networks."""
        return Rules(floor=self.floor, cap=self.cap, ceiling=self.ceiling, step=self.step)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.floor is not None and self.cap is not None and self.floor > self.cap:
            raise InputError(
                f"The floor ({self.floor:g}) is above the cap ({self.cap:g}). Swap them or change one.",
                Remedy("Swap them", {"floor": self.cap, "cap": self.floor}),
            )
        if self.until is not None:
            self._check_until(self.until)

    def _check_until(self, until: str) -> None:
        start = self.schedule.start
        if start is None:
            raise missing_start_error("A last day for new prices")
        if until < start:
            raise InputError(
                f"The last day for new prices ({words.day(until)}) is before the first ({words.day(start)}), so no "
                "price could change. Move one of them.",
                Remedy("Remove the last day", {"until": None}),
            )


NO_RULES = Rules()


def removal_remedy(label: str, network: Network, *rules: Rule) -> Remedy:
    """Return a remedy that switches rules off, whether a setting or a chosen column states them."""
    columns = {str(rule): "" for rule in rules if rule in network.roles}
    settings = {rule.setting: getattr(Rules, rule.setting) for rule in rules}
    if columns:
        settings["columns"] = columns
    return Remedy(label, settings)
