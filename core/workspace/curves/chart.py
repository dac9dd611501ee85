"""The curves that the settings ask for: those that were kept, the present one or its family, and the rewired one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ...base import progress, words
from ...base.errors import InputError, Remedy, SpilloverError
from ...base.limits import Limits
from ...markets.assumptions import NO_CHURN
from ...markets.rules.rules import NO_RULES
from ...networks.generators import KINDS, Recipe, generate
from ...networks.network import Network
from ...studies.curves.curve import Curve, curve_of
from ...studies.curves.side_by_side import SideBySide, named
from ...studies.curves.subject import MAX_CURVES, NO_FAMILY, Subject, family, varied_setting
from .. import settings
from ..context import Context
from ..examples.examples import example_network
from ..settings import GENERATED, Values
from .kept import KeptCurve, parse_kept

IS_FULL = f"A chart holds {MAX_CURVES} curves, so {{}} left out. Remove a kept curve, or vary fewer values."


@dataclass(frozen=True)
class Chart:
    """The curves of one chart. The kept ones come first.

    Attributes:
        kept: The entry of the setting `kept` for each of the first curves.
        present: The subject of each of the others.
    """

    curves: SideBySide
    kept: tuple[str, ...]
    present: tuple[Subject, ...]


def subject_of(network: Network | None, values: Values) -> Subject:
    """Return what the present curve is of. With no network, that is the generated one."""
    recipe = settings.pick(Recipe, values)
    assumptions = settings.assumptions({**values, "mu": None})
    if values["curve"] == "draws":
        assumptions = settings.assumptions({**values, **NO_CHURN, "calibrate": False, "fill_in": False, "mu": None})
        rules = NO_RULES if values["calibrate"] else settings.rules(values).without_data()
        return Subject(recipe, assumptions, rules, values["draws"], seed=recipe.seed)
    is_generated = network is None or values["network"] == GENERATED or _is_drawn_from(recipe, network)
    source = recipe if network is None or is_generated else network
    return Subject(source, assumptions, settings.rules(values), seed=recipe.seed)


def _is_drawn_from(recipe: Recipe, network: Network) -> bool:
    """Return whether a network is the recipe's own, as in a scenario that was saved with a generated one."""
    if network.size != recipe.size or not network.name.startswith(KINDS[recipe.kind]):
        return False
    return replace(network, positions=None).digest == generate(recipe).digest


def on_the_page(subject: Subject, values: Values) -> list[Subject]:
    """Return what `asked_for` does, but without a family over a setting that only an earlier network had."""
    can_vary = varied_setting(values["vary"]) in subject.variables
    return asked_for([subject], values if can_vary else {**values, "vary": ""})


def asked_for(subjects: Sequence[Subject], values: Values) -> list[Subject]:
    """Return each subject or its family, and last the first of them rewired."""
    members = [member for subject in subjects for member in family(subject, values["vary"])]
    if values["rewired"] and members:
        members.append(replace(members[0], rewired=values["rewired"]))
    if len(members) > MAX_CURVES:
        raise InputError(
            f"That makes {len(members)} curves, and a chart holds {MAX_CURVES}. Vary fewer values.", NO_FAMILY
        )
    return members


def chart_of(present: Sequence[Subject], entries: Sequence[str], bounds: bool, context: Context) -> Chart:
    """Return the kept curves with those of the present subjects that differ from them."""
    kept, notes = _usable(entries[:MAX_CURVES], context.limits)
    _check_work([*(subject for _, subject in kept.values() if subject), *present], context.limits)
    compute = context.cached(curve_of)
    curves: list[Curve] = []
    shown_entries = []
    shown_subjects = []
    asked: list[str | Subject] = [*kept, *present]
    for each in progress.steps(asked, "Sweeping μ"):
        if isinstance(each, str):
            kept_curve, subject = kept[each]
            try:
                curves.append(compute(subject, bounds, context.limits) if subject else kept_curve.stored(bounds))
                shown_entries.append(each)
            except SpilloverError as error:
                notes.append(f"A kept curve is left out. {error}")
            continue
        curve = compute(each, bounds, context.limits)
        if not any(_is_same(curve, other) for other in curves[: len(shown_entries)]):
            curves.append(curve)
            shown_subjects.append(each)
    if (excess := len(curves) - MAX_CURVES) > 0:
        notes.append(IS_FULL.format(words.count(excess, "present one is", "present ones are")))
        curves = curves[:-excess]
        shown_subjects = shown_subjects[:-excess]
    by_name = named(curves, [kept[entry][0].name for entry in shown_entries])
    return Chart(SideBySide(by_name, tuple(notes)), tuple(shown_entries), tuple(shown_subjects))


def _usable(entries: Sequence[str], limits: Limits) -> tuple[dict[str, tuple[KeptCurve, Subject | None]], list[str]]:
    """Return each entry that can be read with its subject, if it is to be computed, and notes on the others."""
    usable = {}
    notes = []
    for entry in entries:
        try:
            kept = parse_kept(entry, limits)
            usable[entry] = kept, kept_subject(kept)
        except SpilloverError as error:
            notes.append(f"A kept curve is left out. {error}")
    return usable, notes


def kept_subject(kept: KeptCurve) -> Subject | None:
    """Return what a kept curve is of, or None if its network is not at hand."""
    if kept.figures:
        return None
    source = kept.values["network"]
    network = None if source == GENERATED else example_network(source)
    return replace(subject_of(network, kept.values), rewired=kept.values["rewired"])


def _check_work(subjects: Sequence[Subject], limits: Limits) -> None:
    """Refuse curves that together repeat too much work. One that was just kept is computed once."""
    distinct = {_identity(each): each for each in subjects}.values()
    total = sum((each.rewired or each.draws) * each.source.size for each in distinct)
    try:
        limits.check("drawn_clients", total, f"Draws × clients is {total:,}", "Use fewer of either, or fewer curves")
    except InputError as error:
        remedies = [Remedy("Show one curve", {"vary": "", "rewired": 0})] if len(distinct) > 1 else []
        last = subjects[-1]
        room = last.rewired - math.ceil((total - limits.drawn_clients) / last.source.size)
        if room > 0:
            remedies.insert(0, Remedy(f"Use {words.count(room, 'rewiring')}", {"rewired": room}))
        raise InputError(str(error), *remedies) from error


def _identity(subject: Subject) -> str:
    return repr((subject.network_name, subject.settings, subject.draws, subject.rewired))


def _is_same(curve: Curve, other: Curve) -> bool:
    """Return whether two curves are of the same thing. Their ratios tell if a network was edited in between."""
    about = [(each.network, each.settings, each.rewired, each.draws) for each in (curve, other)]
    ratios = [each.table()["ratio"].round(9) for each in (curve, other)]
    return about[0] == about[1] and ratios[0].equals(ratios[1])
