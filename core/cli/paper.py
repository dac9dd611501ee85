"""Write the paper's seven figures and a table of its claims to a folder."""

import argparse
from dataclasses import replace
from pathlib import Path

from .. import progress
from ..errors import InputError
from ..exports.csv_file import to_csv
from ..paper import claims
from ..paper.presets import PRESETS, READINGS, Setup
from . import output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--reading", choices=READINGS, default="consistent", help="the figures' settings")
    parser.add_argument("--size", type=int, default=Setup.size, metavar="N", help="clients (default 500)")
    parser.add_argument("--draws", type=int, default=Setup.draws, metavar="D", help="networks a point (default 50)")
    parser.add_argument("--seed", type=int, default=Setup.seed, metavar="S")


def run(arguments: argparse.Namespace) -> None:
    from ..exports.paper_folder import figure_files, to_markdown  # Plotly is slow to import

    scale = {"size": arguments.size, "draws": arguments.draws, "seed": arguments.seed}
    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {arguments.folder}: {error.strerror}. Choose another.") from error
    for name, data in figure_files(replace(PRESETS[arguments.reading], **scale)):
        output.write(arguments.folder / name, data)
    readings = progress.steps(list(READINGS), "Checking the claims")
    table = claims.claims_table(*(claims.findings(reading, **scale) for reading in readings))
    output.write(arguments.folder / "claims.csv", to_csv(table))
    output.write(arguments.folder / "claims.md", to_markdown(table).encode())
    for claim, verdict in zip(table["Claim"], table["Verdict"], strict=True):
        print(f"{claim}: {verdict.lower()}")
