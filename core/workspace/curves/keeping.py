"""The actions on kept curves. Each returns the next workspace, with notes."""

from collections.abc import Sequence
from dataclasses import replace

from ...base import words
from ...base.declaration import declared_settings
from ...markets.assumptions import Assumptions
from ...markets.rules.rules import NO_RULES, Rules
from ...markets.rules.schedule import Schedule
from ...networks.generators import Recipe
from ...readers import ReadOptions
from ...readers.intake import Part
from ...studies.curves.curve import curve_of
from ...studies.curves.subject import MAX_CURVES, Subject
from ..context import Context
from ..examples.examples import DEMOS
from ..history import Step
from ..settings import DEFAULTS, GENERATED, OWN, Values
from ..workspace import Workspace
from .chart import chart_of, on_the_page, subject_of
from .kept import KeptCurve, parse_kept


def keep(workspace: Workspace, context: Context) -> Step:
    """Keep the present curves, but for those that are kept already or find no room."""
    values = workspace.values
    present = on_the_page(subject_of(workspace.network(context), values), values)
    chart = chart_of(present, values["kept"], values["bounds"], context)
    if not chart.present:
        return Step(workspace)
    new = [_kept(subject, workspace, context).entry() for subject in chart.present]
    return _with_entries(workspace, (*chart.kept, *new))


def rename(workspace: Workspace, entry: str, name: str, context: Context) -> Step:
    """Give a kept curve a name. With none, it is again called by what sets it apart."""
    renamed = replace(parse_kept(entry, context.limits), name=name.strip()).entry()
    return _with_entries(workspace, [renamed if each == entry else each for each in workspace.values["kept"]])


def remove(workspace: Workspace, entries: Sequence[str], context: Context) -> Step:
    """Take kept curves out of the chart."""
    return _with_entries(workspace, [each for each in workspace.values["kept"] if each not in entries])


def beside_earlier(workspace: Workspace, earlier: Sequence[str]) -> Step:
    """Put the curves that were kept before a scenario was opened after its own, as far as there is room."""
    entries = list(dict.fromkeys([*workspace.values["kept"], *earlier]))
    step = _with_entries(workspace, entries[:MAX_CURVES])
    if (excess := len(entries) - MAX_CURVES) > 0:
        lost = words.count(excess, "curve")
        return replace(step, notes=(f"No longer kept, as a chart holds {MAX_CURVES}: {lost} from before.",))
    return step


def _with_entries(workspace: Workspace, entries: Sequence[str]) -> Step:
    return Step(workspace.with_choices({"kept": tuple(entries)}))


def _kept(subject: Subject, workspace: Workspace, context: Context) -> KeptCurve:
    """Return a subject as a kept curve. Stored figures include the bounds, which cannot be computed later."""
    values = values_of(subject, workspace.source)
    is_demo = values["network"] in DEMOS
    if values["network"] != OWN and not is_demo:
        return KeptCurve("", values)
    figures = context.cached(curve_of)(subject, True, context.limits)
    file = plain_file(workspace) if subject.rules == NO_RULES and not subject.assumptions.calibrate else ""
    if is_demo or not file:  # its other settings serve only to write it as Python
        return KeptCurve.of_figures(figures, subject.rewired, is_public=is_demo)
    return KeptCurve("", values, figures, file)


def values_of(subject: Subject, source: str) -> Values:
    """Return the settings that give a subject, whose network is `source` unless it has a recipe."""
    parts = [subject.assumptions, subject.rules, subject.rules.schedule]
    owners: list[type] = [Assumptions, Rules, Schedule]
    values = {**DEFAULTS, "network": source, "rewired": subject.rewired, "seed": subject.seed}
    if isinstance(subject.source, Recipe):
        parts.append(subject.source)
        owners.append(Recipe)
        values["network"] = GENERATED
        if subject.draws > 1:
            values |= {"curve": "draws", "draws": subject.draws}
    for part, owner in zip(parts, owners, strict=True):
        values |= {setting.name: getattr(part, field) for field, setting in declared_settings(owner).items()}
    if subject.assumptions.calibrate:
        values |= {"unit_cost": values["cost"], "cost": DEFAULTS["cost"]}
    return values


def plain_file(workspace: Workspace) -> str:
    """Return the name of the user's file if it alone gives their network, with no reading choice and no edit."""
    inputs = workspace.inputs
    is_plain = inputs.base is None and not inputs.edits and inputs.options == ReadOptions()
    if is_plain and [file.part for file in inputs.files] == [Part.TIES]:
        return inputs.files[0].name
    return ""
