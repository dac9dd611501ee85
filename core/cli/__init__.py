"""The command line. Each command is a module with `add_arguments` and `run`."""

import argparse
import io
import os
import re
import sys
from collections.abc import Sequence

from .. import progress, runtime
from ..errors import SpilloverError
from . import compare, compete, estimate, inspect, insure, launch, paper, pilot, price, report, sweep
from .output import Meter, spell_out_symbols

COMMANDS = {
    "app": launch,
    "inspect": inspect,
    "price": price,
    "compare": compare,
    "sweep": sweep,
    "compete": compete,
    "report": report,
    "insure": insure,
    "estimate": estimate,
    "pilot": pilot,
    "paper": paper,
}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Returns the exit status: 2 for bad input."""
    parser = argparse.ArgumentParser(
        prog="spillover", description="Price security over a client network. With no command, open the app."
    )
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, module in COMMANDS.items():
        module.add_arguments(commands.add_parser(name, help=module.__doc__, description=module.__doc__))
    spell_out_symbols()
    given = sys.argv[1:] if arguments is None else arguments
    # argparse takes -10% for an option, unless a space shows that it is not.
    parsed = parser.parse_args([f" {word}" if re.fullmatch(r"-[\d.]+%", word) else word for word in given] or ["app"])
    runtime.tune()
    try:
        with Meter() as meter, progress.watching(meter.show):
            COMMANDS[parsed.command].run(parsed)
    except SpilloverError as error:
        print(f"spillover: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except KeyboardInterrupt:
        return 130
    return 0
