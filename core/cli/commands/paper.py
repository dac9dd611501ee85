"""Write the paper's seven figures and a table of its claims to a folder."""

import argparse
from pathlib import Path

from ...base import progress
from ...base.errors import InputError
from ...output.files.csv_file import to_csv
from ...studies.paper import claims
from ...studies.paper.presets import READINGS, from_settings
from ...workspace import settings
from .. import options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `paper`."""
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    options.add(parser, "reading", "paper_size", "paper_draws", "paper_seed")


def run(arguments: argparse.Namespace) -> None:
    """Write the figures and the table of claims."""
    from ...output.files.paper_folder import figure_files, to_markdown  # Plotly is slow to import

    given = {name: value for name, value in vars(arguments).items() if value is not None}
    setup = from_settings({**settings.DEFAULTS, **given})
    try:
        arguments.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {arguments.folder}: {error.strerror}. Choose another.") from error
    for name, data in figure_files(setup):
        output.write(arguments.folder / name, data)
    readings = progress.steps(list(READINGS), "Checking the claims")
    measured = [claims.measure_claims(reading, setup.size, setup.draws, setup.seed) for reading in readings]
    table = claims.claims_table(*measured)
    output.write(arguments.folder / "claims.csv", to_csv(table))
    output.write(arguments.folder / "claims.md", to_markdown(table).encode())
    for claim, verdict in zip(table["Claim"], table["Verdict"], strict=True):
        print(f"{claim}: {verdict.lower()}")
