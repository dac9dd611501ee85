"""Apply a remedy, which may reach beyond the settings."""

from collections.abc import Mapping
from typing import Any

from core.workspace import actions

from . import state


def apply(changes: Mapping[str, Any]) -> None:
    """Change settings. `columns` maps roles to the columns to choose, and `reading` holds choices about the files."""
    state.change({name: value for name, value in changes.items() if name not in ("columns", "reading")})
    if "reading" in changes:
        state.reread(changes["reading"])
    for role, column in changes.get("columns", {}).items():
        state.later(actions.choose_column, role, column)
