"""Every figure of the paper and the table of claims, as files."""

import html
from collections.abc import Iterator

import pandas as pd
from plotly.offline import get_plotlyjs

from ...base import progress
from ...studies.paper.figures import TITLES, paper_figure
from ...studies.paper.presets import Setup
from ..charts.paper import panels
from .csv_file import to_csv


def figure_files(setup: Setup) -> Iterator[tuple[str, bytes]]:
    """Yield the name and contents of each file. The pages share one copy of Plotly, so they open offline."""
    for number in progress.steps(list(TITLES), "Computing the figures"):
        figure = paper_figure(number, setup)
        title = f"Figure {number}. {TITLES[number]}"
        charts = "".join(
            f"<section><h2>{html.escape(name)}</h2>{chart.to_html(full_html=False, include_plotlyjs=False)}</section>"
            for name, chart in panels(figure)
        )
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in figure.notes)
        page = (
            f'<!doctype html><html lang="en"><meta charset="utf-8"><title>{title}</title>'
            '<script src="plotly.min.js"></script><style>body { font-family: sans-serif } h2 { font-size: 1rem } '
            f"main {{ display: grid; grid-template-columns: repeat(3, 1fr) }}</style>"
            f"<h1>{title}</h1><main>{charts}</main>{notes}"
        )
        yield f"figure-{number}.csv", to_csv(figure.table)
        yield f"figure-{number}.html", page.encode()
    yield "plotly.min.js", get_plotlyjs().encode()


def to_markdown(table: pd.DataFrame) -> str:
    """Return a table of texts as a Markdown table."""
    rows = [table.columns, ["---"] * table.shape[1], *table.to_numpy()]
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)
