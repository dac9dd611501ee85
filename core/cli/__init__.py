"""The command line. Each command is a module with `add_arguments` and `run`, and is imported only if it is needed."""

import argparse
import gc
import os
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from types import ModuleType

from ..base import progress, runtime
from ..base.errors import SpilloverError
from .terminal import Meter, spell_out_symbols

COMMANDS = (
    "app",
    "inspect",
    "price",
    "compare",
    "sweep",
    "survey",
    "compete",
    "report",
    "insure",
    "estimate",
    "pilot",
    "paper",
)


def command(name: str) -> ModuleType:
    """Import and return a command's module."""
    return import_module(f".commands.{name}", __name__)


def program() -> int:
    """Run `main` in a process of its own.

    A small run is nearly all imports, in which the garbage collector finds nothing, so it waits until they are done.
    """
    gc.disable()
    runtime.use_one_thread()
    runtime.reuse_memory()
    runtime.defer_numpy_tools()
    try:
        return main()
    finally:
        gc.freeze()  # nor need it search at the exit


def _as_a_value(word: str) -> str:
    """Return a word so that argparse reads it as a value. It takes -10% for an option, unless a space comes first."""
    if re.fullmatch(r"-[\d.]+%", word):
        return f" {word}"
    return word


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit status: 2 for bad input."""
    if arguments is None:
        arguments = sys.argv[1:]
    given = list(arguments) or ["app"]
    parser = argparse.ArgumentParser(
        prog="spillover", description="Price security over a client network. With no command, open the app."
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    # Only help and a mistyped command need every module.
    needed = [given[0]] if given[0] in COMMANDS else COMMANDS
    for name in needed:
        module = command(name)
        module.add_arguments(commands.add_parser(name, help=module.__doc__, description=module.__doc__))
    if not gc.isenabled():
        gc.freeze()
        gc.enable()
    spell_out_symbols()
    parsed = parser.parse_args([_as_a_value(word) for word in given])
    runtime.tune_process()
    try:
        with Meter() as meter, progress.watching(meter.show):
            command(parsed.command).run(parsed)
    except SpilloverError as error:
        print(f"spillover: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
