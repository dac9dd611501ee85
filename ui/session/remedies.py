"""Apply a remedy, which may reach beyond the settings."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from core.base import limits
from core.base.declaration import declared_settings
from core.markets.rules.rules import Rules
from core.studies.paper.presets import Setup
from core.workspace import actions
from core.workspace.settings import GENERATED

from . import state


def apply(changes: Mapping[str, Any]) -> None:
    """Change settings. `columns` maps roles to the columns to choose, and `reading` holds choices about the files."""
    state.change({name: value for name, value in changes.items() if name not in ("columns", "reading")})
    if "reading" in changes:
        state.reread(changes["reading"])
    for role, column in changes.get("columns", {}).items():
        state.later(actions.choose_column, role, column)


def show_the_papers_figure(number: int) -> None:
    """Choose the paper's figure 1 or 2 as one family of curves. The visitor's own book keeps its settings."""
    setup = Setup()
    if number == 1:
        recipe, assumptions = setup.attachment(setup.betas[0], setup.size)
        vary = "beta=" + ", ".join(map(str, setup.betas))
    else:
        recipe, assumptions = setup.tree(setup.lambdas[0], setup.size)
        vary = "children=" + ", ".join(map(str, setup.lambdas))
    state.change({"network": GENERATED, **asdict(recipe), "children": float(recipe.children)})
    state.reset(*declared_settings(Rules), "load", "strength", "weights", "rewired", "axis")
    state.change({"alpha": assumptions.alpha, "beta": float(assumptions.beta), "cost": assumptions.cost})
    state.change({"curve": "draws", "draws": min(setup.draws, limits.for_app().draws), "vary": vary})
    state.change({"bounds": True, "bounds_of": 0})
