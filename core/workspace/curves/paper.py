"""The paper's figures 1 and 2, each as one family of curves."""

from dataclasses import asdict

from ...base.declaration import declared_settings
from ...markets.rules.rules import Rules
from ...studies.paper.presets import Setup
from ..choosing import change
from ..context import Context
from ..history import Step
from ..settings import DEFAULTS, GENERATED
from ..workspace import Workspace

_AT_THEIR_DEFAULTS = (*declared_settings(Rules), "load", "strength", "weights", "rewired", "axis", "bounds")


def show_figure(workspace: Workspace, number: int, context: Context) -> Step:
    """Choose the networks and the settings of figure 1 or 2. The user's own book keeps its settings."""
    setup = Setup()
    if number == 1:
        recipe, assumptions = setup.attachment(setup.betas[0], setup.size)
        vary = "beta=" + ", ".join(map(str, setup.betas))
    else:
        recipe, assumptions = setup.tree(float(setup.lambdas[0]), setup.size)
        vary = "children=" + ", ".join(map(str, setup.lambdas))
    changes = {name: DEFAULTS[name] for name in _AT_THEIR_DEFAULTS} | {"network": GENERATED, **asdict(recipe)}
    changes |= {"alpha": assumptions.alpha, "beta": float(assumptions.beta), "cost": assumptions.cost}
    changes |= {"curve": "draws", "draws": min(setup.draws, context.limits.draws), "vary": vary, "bounds_of": 0}
    note = f"Figure {number} uses generated networks and the paper's settings, in place of yours."
    after = change(workspace, changes, context).workspace
    if after.values["kept"]:
        note += " Your kept curves stay beside it."
    return Step(after, (note,))
