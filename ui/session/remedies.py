"""Apply a remedy, which may reach beyond the settings."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from core.base import limits
from core.base.declaration import declared
from core.markets.rules.rules import Rules
from core.studies.paper.presets import Setup
from core.workspace.settings import GENERATED

from . import compute, new_book, state, workspace


def apply(changes: Mapping[str, Any]) -> None:
    """`columns` maps roles to the columns to choose for them, and `reading` holds options to read the files with.

    A change of the fit swaps the amounts in its units.
    """
    state.change({name: value for name, value in changes.items() if name not in ("columns", "reading")})
    if "reading" in changes:
        workspace.reread(changes["reading"])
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
        state.restore_from_link()


def after_fit_changed() -> None:
    state.swap_units(new_book.first_fit() if state.get("calibrate") else {})


def show_the_papers_case() -> None:
    """The first panel of its figure 1, on the Curves page. The visitor's own book keeps its settings."""
    setup = Setup()
    recipe, assumptions = setup.attachment(setup.betas[0], setup.size)
    state.choose_network(GENERATED)
    state.reset(*declared(Rules), "load", "strength", "weights")
    state.change(asdict(recipe))
    state.change({"alpha": assumptions.alpha, "beta": float(assumptions.beta), "cost": assumptions.cost})
    state.change({"curve": "draws", "draws": min(setup.draws, limits.for_app().draws), "bounds": True})
