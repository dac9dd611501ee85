"""Apply a remedy, which may reach beyond the settings."""

from collections.abc import Mapping
from typing import Any

from core.markets.calibration import suggested_cost
from core.markets.rules import STARTING

from . import compute, state, workspace
from .cache import cached


def apply(changes: Mapping[str, Any]) -> None:
    """`columns` maps roles to the columns to choose for them. A change of the fit swaps the amounts in its units."""
    state.change({name: value for name, value in changes.items() if name != "columns"})
    for role, column in changes.get("columns", {}).items():
        workspace.choose_column(role, column)
    if "calibrate" in changes:
        after_fit_changed()


def use_estimates(estimates: Mapping[str, Any]) -> None:
    if not state.get("calibrate"):
        apply({"calibrate": True})
    state.change(estimates)


def fit_upload() -> None:
    """A book with today's prices is priced in its own money, unless it gives base demands."""
    if not compute.network().has("alpha"):
        state.as_for_a_new_book()
        apply({"calibrate": True})
        state.change({"colour": "change"})
        state.restore_from_link()


def after_fit_changed() -> None:
    """A fit that is switched on for the first time starts with sensible rules and a guess at the cost."""
    fitted = state.get("calibrate")
    state.swap_units({**STARTING, "unit_cost": cached(suggested_cost)(compute.network())} if fitted else {})
