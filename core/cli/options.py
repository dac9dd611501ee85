"""Command-line options made from the declarations of settings, and the values that they amount to."""

import argparse
from collections.abc import Iterable
from functools import partial
from typing import Any

from ..base.declaration import Setting, declared_settings, fraction
from ..base.errors import InputError
from ..pricing.schemes import SCHEMES
from ..workspace.settings import SETTINGS, Values


def add_group(parser: argparse.ArgumentParser, title: str, *owners: type, leave_out: Iterable[str] = ()) -> Any:
    """Add an option for every setting that these dataclasses declare, and return the group."""
    group = parser.add_argument_group(title)
    names = [setting.name for owner in owners for setting in declared_settings(owner).values() if setting.option]
    add(group, *(name for name in names if name not in leave_out))
    return group


def add(group: argparse._ActionsContainer, *names: str) -> None:
    """Add an option for each named setting. One that is not given stays None, and leaves a scenario's value alone."""
    for name in names:
        setting = SETTINGS[name]
        group.add_argument(setting.option, dest=name, default=None, help=_help(setting), **_parsing(setting))


def _parsing(setting: Setting) -> dict[str, Any]:
    if setting.kind is bool:
        return {"action": "store_true"}
    if setting.options and setting.kind is int:
        return {"type": partial(_numbered, setting), "metavar": setting.metavar}
    if setting.date:
        return {"metavar": "DATE"}
    if setting.options:
        return {"choices": list(setting.options)}
    if setting.kind is tuple:
        return {"action": "append", "metavar": setting.metavar}
    takes_percent = setting.percent or setting.name in ("low", "high")
    return {"type": fraction if takes_percent else setting.kind, "metavar": setting.metavar or _placeholder(setting)}


def _placeholder(setting: Setting) -> str:
    if setting.percent:
        return "F"
    if setting.money:
        return "P"
    return {int: "N", float: "X", str: "TEXT"}[setting.kind]


def _numbered(setting: Setting, text: str) -> int:
    """Return a choice by its number, or by the start of its title: 4, April or apr."""
    wanted = text.strip().casefold()
    fitting = []
    for number, title in setting.options.items():
        if wanted.lstrip("0") == str(number) or title.casefold().startswith(wanted):
            fitting.append(number)
    if len(fitting) != 1:
        raise argparse.ArgumentTypeError(f"give a number from {setting.low:g} to {setting.high:g}, or its name")
    return fitting[0]


def _help(setting: Setting) -> str:
    parts = [f"{setting.title}."]
    if setting.help:
        parts.append(setting.help)
    if setting.needs:
        parts.append(f"With {SETTINGS[setting.needs].option}.")
    if setting.empty:
        parts.append(f"Default: {setting.empty}.")
    elif setting.kind is not bool and setting.default not in (None, "", ()):
        parts.append(f"Default: {setting.default}.")
    return " ".join(parts).replace("%", "%%")  # argparse formats the text with %


def overlay(arguments: argparse.Namespace, base: Values) -> tuple[dict[str, Any], list[str]]:
    """Return the settings with the given options on top, and a note for each that has no effect or looks mistyped."""
    given = {name: value for name, value in vars(arguments).items() if name in base and value is not None}
    for name, value in given.items():
        if isinstance(value, list):  # a repeated option adds to a scenario's entries
            given[name] = (*base[name], *value)
    if "load" in given and "strength" in given:
        raise InputError("--load sets the strength, so --strength cannot be given too. Leave one out.")
    if "rounding_seed" in given:
        given["stress_seed"] = given["rounding_seed"]
        given["claims_seed"] = given["rounding_seed"]
    values = {**base, **given}
    if "strength" in given:
        values["load"] = None
    if values["calibrate"]:
        if unusable := [name for name in ("alpha", "beta", "strength") if name in given]:
            raise InputError(f"--calibrate fits the market, so --{unusable[0]} cannot be set too. Leave one out.")
        if "cost" in given:
            values["unit_cost"] = given["cost"]
    return values, _remarks(arguments, given, values)


def _remarks(arguments: argparse.Namespace, given: Iterable[str], values: Values) -> list[str]:
    in_use = [values[name] for name in ("scheme", "rival_scheme") if hasattr(arguments, name)] or list(SCHEMES)
    notes = []
    for name in given:
        setting = SETTINGS[name]
        users = [key for key, scheme in SCHEMES.items() if name in scheme.settings]
        may_pass_100_percent = setting.percent and setting.high >= 2 and setting.default is None
        if may_pass_100_percent and values[name] > 1:
            notes.append(
                f"{setting.option} {values[name]:g} means {values[name]:.0%}. For {values[name]:g}%, add the % sign."
            )
        if name == "growth_error" and values["headroom"] is None:
            notes.append("--growth-error has no effect without --headroom.")
        if setting.needs and not values[setting.needs]:
            option = setting.option or "--" + name.replace("_", "-")
            notes.append(f"{option} has no effect without {SETTINGS[setting.needs].option}.")
        elif users and set(users).isdisjoint(in_use):
            notes.append(f"{setting.option} has no effect without --scheme {' or '.join(users)}.")
    return notes
