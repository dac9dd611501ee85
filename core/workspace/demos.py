"""A host's demos: a folder of scenarios, which the app shows as its examples."""

import re
from collections.abc import Container
from dataclasses import replace
from pathlib import Path

from ..base import words
from ..base.errors import InputError, SpilloverError
from ..base.limits import LOCAL
from ..readers import Upload
from . import scenario, settings
from .curves.kept import KeptCurve, parse_kept
from .examples.examples import Demo
from .sharing.trimming import trimmed

FOLDER_VARIABLE = "SPILLOVER_DEMOS"
# No built-in example's name starts with this, so no demo can take over a link to one.
_PREFIX = "demo-"
_ENDING = re.compile(r"\.json(\.gz)?$", re.IGNORECASE)
_PLACE_IN_THE_ORDER = re.compile(r"^\d{1,2}[-_. ]+(?=\w)")


def scenario_files(folder: Path) -> list[Path]:
    """Return the folder's scenario files in the order of their names. Raises InputError if it has none."""
    try:
        paths = [path for path in folder.iterdir() if _ENDING.search(path.name) and not path.name.startswith(".")]
    except OSError as error:
        raise InputError(f"The folder of demos, {folder}, cannot be read: {error.strerror}. Check its path.") from error
    if not paths:
        raise InputError(f"The folder of demos, {folder}, has no .json or .json.gz file. Save a scenario into it.")
    return sorted(paths, key=lambda path: (_ENDING.sub("", path.name).casefold(), path.name))


def read_demos(folder: Path) -> tuple[dict[str, Demo], list[str]]:
    """Return the folder's demos by their names in links, and a note for the host on each file that had a fault."""
    demos: dict[str, Demo] = {}
    notes = []
    for path in scenario_files(folder):
        name, title = _name_and_title(path, demos)
        try:
            opened = scenario.load(Upload(path.name, path.read_bytes()), LOCAL)
            demos[name] = _demo_of(opened, name, title)
        except (SpilloverError, OSError) as error:
            notes.append(f"The demo {path.name} is skipped. {error}")
        else:
            notes += [f"In the demo {path.name}: {note}" for note in opened.notes]
    return demos, notes


def _name_and_title(path: Path, taken: Container[str]) -> tuple[str, str]:
    """Return “demo-our-clients” and “Our clients” for `1-Our clients.json`. A name that is taken gets a number."""
    stem = _PLACE_IN_THE_ORDER.sub("", _ENDING.sub("", path.name))
    stem = stem[: words.MAX_NAME_LENGTH].encode(errors="replace").decode().replace("_", " ")
    title = stem
    count = 1
    while (name := _PREFIX + "-".join(re.findall(r"\w+", title.casefold()))) in taken:
        count += 1
        title = f"{stem} ({count})"
    return name, title


def _demo_of(opened: scenario.Scenario, name: str, title: str) -> Demo:
    """Return what visitors may have of a scenario. Raises InputError if its settings or curves are not valid."""
    settings.assumptions(opened.values)
    settings.request(opened.values)
    network, values = trimmed(opened.network, opened.values)
    curves = [_public(parse_kept(entry, LOCAL), network.name, title) for entry in values["kept"]]
    kept = tuple(dict.fromkeys(curve.entry() for curve in curves))
    return Demo(replace(network, name=title), {**values, "network": name, "kept": kept})


def _public(curve: KeptCurve, saved_name: str, title: str) -> KeptCurve:
    """Return a kept curve as a visitor gets it, who does not have the file that it was made from."""
    if curve.figures is None:
        return curve
    figures = replace(curve.figures, network=title) if curve.figures.network == saved_name else curve.figures
    return KeptCurve.of_figures(figures, curve.values["rewired"], is_public=True, name=curve.name)
