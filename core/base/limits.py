"""How much input and work is accepted: generous on a user's own machine, tight on a public host."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from .errors import InputError
from .words import quoted

MEGABYTE = 2**20
MAX_NESTING = 100
LOCAL_FLAG = "SPILLOVER_LOCAL"


@dataclass(frozen=True)
class Limits:
    """Upper limits on input and work. Each can be set with the environment variable SPILLOVER_MAX_<FIELD>."""

    clients: int = 2_000_000
    ties: int = 20_000_000
    upload_mb: int = 1024
    unpacked_mb: int = 1024
    generated: int = 2_000_000
    draws: int = 1000
    drawn_clients: int = 50_000_000
    seconds: int = 86_400
    jobs: int = 8
    held_mb: int = 16_384
    cache_mb: int = 4096
    cache_minutes: int = 240

    def check(self, field: str, value: int, what: str, advice: str = "Use a smaller part of the network") -> None:
        """Refuse a value past one limit. `what` is the start of the message, such as 'The file has 9 clients'."""
        limit = getattr(self, field)
        shown = f"{limit:,}"
        if field.endswith("_mb"):
            shown += " MB"
            limit *= MEGABYTE
        if value > limit:
            raise InputError(
                f"{what}, past the limit of {shown}. "
                f"{advice}, or run Spillover yourself with a higher SPILLOVER_MAX_{field.upper()}."
            )

    def check_size(self, clients: int = 0, ties: int = 0, subject: str = "The file has") -> None:
        """Refuse a network with too many clients or ties."""
        self.check("clients", clients, f"{subject} {clients:,} clients")
        self.check("ties", ties, f"{subject} {ties:,} ties")

    def check_draws(self, draws: int, size: int) -> None:
        """Refuse an experiment that repeats too much work."""
        self.check("draws", draws, f"You asked for {draws:,} draws", "Use fewer")
        self.check("drawn_clients", draws * size, f"Draws × clients is {draws * size:,}", "Use fewer of either")


LOCAL = Limits()
HOSTED = Limits(
    clients=100_000,
    ties=500_000,
    upload_mb=10,
    unpacked_mb=30,
    generated=20_000,
    draws=200,
    drawn_clients=500_000,
    seconds=90,
    jobs=2,
    held_mb=75,
    cache_mb=100,
    cache_minutes=30,
)


def configured(base: Limits, environment: Mapping[str, str] = os.environ) -> Limits:
    """Return the base limits, overridden by any that the environment sets."""
    changes = {}
    for field in fields(Limits):
        variable = f"SPILLOVER_MAX_{field.name.upper()}"
        if text := environment.get(variable, "").strip():
            if not (text.isascii() and text.isdigit() and int(text) > 0):
                raise InputError(f"{variable} is {quoted(text)}. Set it to a whole number above 0, or unset it.")
            changes[field.name] = int(text)
    return replace(base, **changes)


def for_app(environment: Mapping[str, str] = os.environ) -> Limits:
    """Return the app's limits: the hosted ones, unless Spillover's own launcher started it."""
    base = LOCAL if environment.get(LOCAL_FLAG) == "1" else HOSTED
    return configured(base, environment)
