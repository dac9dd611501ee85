"""Declarations of settings. A setting is declared once, on the dataclass that uses it.

Its check, command-line option, link parameter, scenario entry and control all follow from the declaration.
"""

import json
import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from functools import cache
from typing import Any, TypeVar, get_args, get_origin

from . import checks, words
from .errors import InputError
from .limits import Limits

T = TypeVar("T")
HUGE = 1e12
SEEDS = (0, 2**32)
MAX_TEXT_LENGTH = 200
MAX_IN_A_LINK = 500


class Scope(Enum):
    """What a setting belongs to, and so when it stays and when it is put aside.

    A VISITOR's setting stays whichever network is on show. Each NETWORK has its own. So has each BOOK that is fitted
    to today's prices, while the networks that are not fitted share theirs, in the model's units.
    """

    VISITOR = auto()
    NETWORK = auto()
    BOOK = auto()


@dataclass(frozen=True)
class Setting:
    """The declaration of one setting.

    Attributes:
        name: Its name in links and scenarios, if that differs from the field's.
        flag: Its command-line option, if that is not the name with dashes. Empty for none.
        kind: bool, int, float, str, or tuple for a list of texts. It comes from the field's annotation.
        low, high: The range that the model accepts.
        offered_range: The narrower range that links and controls offer. For a text, its length.
        limit: The field of the server's limits that narrows that range further.
        options: The allowed values, each with its title.
        empty: What no value means.
        slider: The top of its slider, if it has one in place of a box.
        positive: Zero is not allowed.
        percent: It is a fraction that people write as a percentage.
        money: It is an amount, which means nothing in another market.
        date: It is a day, written like 2027-01-31.
        private: It names a user's clients or columns, so a link to an upload leaves it out.
        needs: The switch without which it has no effect.
        scope: What it belongs to. Without one it takes the `SCOPE` of its dataclass, or else is the visitor's.
        in_links: False if it is too long for an address, so that only a scenario holds it.
    """

    default: Any
    title: str
    help: str = ""
    name: str = ""
    flag: str | None = None
    metavar: str | None = None
    kind: type = str
    low: float = -checks.LARGEST
    high: float = checks.LARGEST
    offered_range: tuple[float, float] | None = None
    limit: str = ""
    options: Mapping[Any, str] = field(default_factory=dict)
    empty: str = ""
    step: float | None = None
    slider: float | None = None
    positive: bool = False
    percent: bool = False
    money: bool = False
    date: bool = False
    private: bool = False
    needs: str = ""
    scope: Scope | None = None
    in_links: bool = True

    @property
    def option(self) -> str:
        """Its command-line option, such as --max-rise."""
        if self.flag is not None:
            return self.flag
        return "--" + self.name.replace("_", "-")

    def span(self, limits: Limits) -> tuple[float, float]:
        """Return the range that links and controls offer."""
        low, high = self.offered_range or (max(self.low, -HUGE), min(self.high, HUGE))
        if self.limit:
            high = min(high, getattr(limits, self.limit))
        return low, high

    def check(self, value: Any) -> None:
        """Raise an InputError if the model cannot take the value."""
        if value is None and self.default is None:
            return
        if self.kind is int:
            low = int(max(self.low, -(2**63)))
            high = int(min(self.high, 2**63 - 1))
            checks.whole(self.title, value, low, high)
        elif self.kind is float:
            self._check_number(value)
        elif self.date:
            checks.day(self.title, value)
        elif self.options:
            checks.choice(self.title, value, self.options)
        elif self.kind is tuple and not self.fits(value):
            raise InputError(f"{self.title} must be a list of texts, but it is {words.quoted(value)}.")

    def _check_number(self, value: Any) -> None:
        checks.number(self.title, value, self.low)
        lacks_percent_sign = self.percent and self.high < 2 and max(self.high, 1) < value <= 100
        if lacks_percent_sign:
            raise InputError(
                f"{self.title} must be at most {self.high:g}, which is {self.high:.0%}, but it is {value:g}. "
                f"For {value:g}%, write {value / 100:g}."
            )
        if self.positive:
            checks.positive(self.title, value, self.high)
        checks.number(self.title, value, high=self.high)

    def fits(self, value: Any) -> bool:
        """Return whether the value is of the right type, even if it is out of the offered range."""
        if value is None:
            return self.default is None
        if self.kind is tuple:
            return isinstance(value, list | tuple) and all(map(_is_text, value))
        if self.date:
            return checks.is_day(value)
        if self.kind is str:
            return _is_text(value) and (not self.options or value in self.options)
        if isinstance(value, bool):
            return self.kind is bool
        if self.kind is int:
            return isinstance(value, int) and abs(value) < 2**53  # the largest that a browser holds exactly
        return self.kind is float and isinstance(value, int | float) and abs(value) <= checks.LARGEST

    def to_text(self, value: Any) -> str:
        """Return the value as a link writes it."""
        return json.dumps(value, ensure_ascii=False) if self.kind in (bool, tuple) else str(value)

    def parse(self, text: str, limits: Limits) -> Any:
        """Return the value that a link's text stands for. Raises ValueError if there is none in range."""
        if self.kind is tuple:
            return self._parse_list(text)
        value: Any
        if self.kind is bool:
            value = {"true": True, "false": False}.get(text.lower(), text)
        elif self.percent:
            value = fraction(text)
        else:
            value = self.kind(text)
        low, high = self.span(limits)
        size = len(text) if self.kind is str else value
        if not self.fits(value) or len(text) > MAX_TEXT_LENGTH or not low <= size <= high or math.isnan(size):
            raise ValueError(text)
        return value

    def _parse_list(self, text: str) -> tuple[str, ...]:
        """Parse a JSON list of texts. Anything else is one entry, as is a text that could nest too deep to parse."""
        is_list = text.startswith('["') and text.count("[") < MAX_IN_A_LINK
        entries = json.loads(text) if is_list else [text]
        if not self.fits(entries) or len(entries) > MAX_IN_A_LINK:
            raise ValueError(text)
        return tuple(entries)


def setting(default: T, title: str, help: str = "", **details: Any) -> T:
    """Return a dataclass field that is a setting. The details are the other attributes of `Setting`."""
    return field(default=default, metadata={"setting": Setting(default, title, help, **details)})


def declared_settings(owner: type) -> Mapping[str, Setting]:
    """Return the settings of a dataclass, by the names of their fields."""
    return _declared(owner)


@cache
def _declared(owner: Any) -> Mapping[str, Setting]:
    settings = {}
    for member in fields(owner):
        if declaration := member.metadata.get("setting"):
            scope = declaration.scope or getattr(owner, "SCOPE", Scope.VISITOR)
            settings[member.name] = replace(
                declaration, name=declaration.name or member.name, kind=_kind_of(member.type), scope=scope
            )
    return settings


def _kind_of(annotation: Any) -> type:
    """Return an annotation's kind: tuple for `tuple[str, ...]`, and float for `float` and `float | None`."""
    if get_origin(annotation) is tuple:
        return tuple
    alternatives = get_args(annotation)
    return alternatives[0] if alternatives else annotation


class ValidatedSettings:
    """A base for dataclasses of settings, which checks each against its declaration."""

    def __post_init__(self) -> None:
        for name, declaration in declared_settings(type(self)).items():
            declaration.check(getattr(self, name))


def fraction(text: str) -> float:
    """Parse a fraction or a percentage: 0.08 from '0.08' or '8%'."""
    trimmed = text.rstrip()
    if trimmed.endswith("%"):
        return round(float(trimmed.removesuffix("%")) / 100, 15)
    return float(text)


def _is_text(value: object) -> bool:
    """Return whether the value is text that can be encoded. JSON allows half a surrogate pair, which cannot."""
    return isinstance(value, str) and not re.search("[\ud800-\udfff]", value)
