"""The profit ratio P0/P1 over μ, for one or several networks or for many generated ones."""

import argparse
from pathlib import Path

from ...base import limits
from ...base.errors import InputError
from ...networks.generators import Recipe
from ...output.files import curve_files
from ...studies.curves.side_by_side import SideBySide
from ...studies.curves.subject import Subject
from ...workspace import settings
from ...workspace.context import Context
from ...workspace.curves.chart import asked_for, chart_of, on_the_page, subject_of
from ...workspace.settings.pages import CurvesPage
from .. import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `sweep`."""
    inputs.add_reading(parser, optional_file=True)
    parser.add_argument("more_files", type=Path, nargs="*", metavar="FILE", help="others, to compare with it")
    inputs.add_market(parser)
    inputs.add_rules(parser)
    options.add_group(parser, "generated networks, in place of FILE", Recipe, CurvesPage, leave_out=["vary", "rewired"])
    options.add(parser.add_argument_group("curves side by side"), "vary", "rewired")
    parser.add_argument("--no-bounds", dest="bounds", action="store_false", help="skip Theorem 3's bounds")
    output.add_output(parser)
    about = "write the curves as .csv or .xlsx, or their chart as .svg or .png"
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help=about)


def run(arguments: argparse.Namespace) -> None:
    """Print the profit ratio at each μ, and write it if asked."""
    has_file = arguments.file is not None
    is_generated = arguments.kind is not None
    if has_file == is_generated:
        raise InputError("Give either a FILE or --generate KIND, and not both.")
    subjects, values, notes = _of_draws(arguments) if is_generated else _of_files(arguments)
    context = Context(limits.configured(limits.LOCAL))
    is_as_saved = len(subjects) == 1 and arguments.vary is None
    present = on_the_page(subjects[0], values) if is_as_saved else asked_for(subjects, values)
    curves = chart_of(present, values["kept"], arguments.bounds, context).curves
    notes += curves.notes
    if arguments.mu is not None:
        notes.append("--mu has no effect on the curve, which covers every μ.")
    if arguments.output:
        output.write_by_ending(arguments.output, curve_files.makers(curves))
    output.print_notes(notes)
    if arguments.json:
        output.print_json(_as_json(curves) | {"notes": notes})
    else:
        _print(curves)


def _of_draws(arguments: argparse.Namespace) -> tuple[list[Subject], settings.Values, list[str]]:
    values, notes = options.overlay(arguments, settings.DEFAULTS)
    recipe = settings.pick(Recipe, values)
    subject = Subject(recipe, settings.assumptions(values), settings.rules(values), values["draws"], seed=recipe.seed)
    return [subject], values, notes


def _of_files(arguments: argparse.Namespace) -> tuple[list[Subject], settings.Values, list[str]]:
    """Return each file's subject, the first one's settings, and the notes on all."""
    paths = [arguments.file, *arguments.more_files]
    gathered = [inputs.gather(argparse.Namespace(**vars(arguments) | {"file": path})) for path in paths]
    subjects = []
    notes = []
    for path, given in zip(paths, gathered, strict=True):
        is_comparison = len(paths) == 1 and any(given.values[name] for name in ("vary", "rewired", "kept"))
        # A scenario gives its network's curve, unless it was saved with a comparison of random networks.
        values = given.values if is_comparison else {**given.values, "curve": "network"}
        subjects.append(subject_of(given.network, values))
        prefix = f"{path.name}: " if len(paths) > 1 else ""
        notes += [prefix + note for note in (*given.notes, *given.market().notes)]
    return subjects, gathered[0].values, notes


def _as_json(curves: SideBySide) -> dict[str, object]:
    listed = [
        {"name": name, "draws": curve.draws, "points": output.records(curve.table())}
        for name, curve in curves.by_name.items()
    ]
    first: dict[str, object] = {"points": listed[0]["points"], "draws": listed[0]["draws"]}
    return first | {"curves": listed} if len(listed) > 1 else first


def _print(curves: SideBySide) -> None:
    print(curves.summary())
    first, *others = curves.by_name.values()
    table = curves.ratios() if others else first.table()
    table.isetitem(0, table.iloc[:, 0].map("{:.1f}".format))
    output.print_table(table)
