"""networkx graphs and pandas DataFrames, put through the same rules as files."""

from dataclasses import replace
from typing import Any

import pandas as pd
import pyarrow as pa

from ...base.columns import cells
from ...base.errors import InputError
from ...networks.network import KNOWN_COLUMNS, Network
from ..clients.client_table import numbered_places
from ..clients.roles import with_chosen
from ..context import ReadContext
from ..raw import RawClients, RawGraph
from ..report import FileFormat
from ..tables.grid import Grid, typed_grid
from .builder import GraphBuilder, with_node_roles


def read_networkx(graph: Any, context: ReadContext) -> RawGraph:
    """Return the nodes and edges of a networkx graph."""
    ids = {node: cells.text_of(node).strip(cells.BLANKS) for node in graph}
    if len(set(ids.values())) < len(ids):
        raise InputError("Two nodes of the graph read the same as text, as 1 and '1' do. Rename one of them.")
    builder = GraphBuilder(context, "edge")
    for number, (node, attributes) in enumerate(graph.nodes(data=True), 1):
        builder.node(ids[node], _texts(attributes), number)
    for number, (source, target, attributes) in enumerate(graph.edges(data=True), 1):
        builder.edge(ids[source], ids[target], _texts(attributes), not graph.is_directed(), number)
    return replace(with_node_roles(builder.finish("node"), context), file=FileFormat("networkx graph"))


def read_network(network: Network, context: ReadContext) -> RawGraph:
    """Return a network as it was before the rules, so that a client table can be joined to it."""
    ties = network.tie_table()
    columns = {name: _text_column(values) for name, values in network.clients.items()}
    known = {name: name for name in columns if name in KNOWN_COLUMNS}
    roles = with_chosen(known | dict(network.roles), list(columns), context)
    clients = RawClients(
        _text_column(network.ids.to_series()), columns, roles, numbered_places(network.size, "row"), context
    )
    sources, targets, weights = (_text_column(ties[name]) for name in ties)
    places = numbered_places(len(ties), "row")
    return RawGraph(
        sources,
        targets,
        weights,
        places,
        False,
        [clients],
        currency=network.currency,
        usage_is_revenue=network.usage_is_revenue,
        period=network.period,
        file=FileFormat("The network on screen"),
    )


def frame_grid(frame: pd.DataFrame, context: ReadContext) -> Grid:
    """Return a frame as a grid. Its index is a column where it holds ids, and its column names are a header if set."""
    has_header = not isinstance(frame.columns, pd.RangeIndex)
    is_square = len(frame) > 1 and frame.shape[0] == frame.shape[1]
    is_matrix = has_header and is_square and set(frame.index) == set(frame.columns)
    is_client_table = bool(context.prefix)
    has_client_ids = is_client_table and not pd.api.types.is_integer_dtype(frame.index)
    holds_ids = is_matrix or any(frame.index.names) or has_client_ids
    series = [frame.iloc[:, position] for position in range(frame.shape[1])]
    header = [cells.text_of(name) for name in frame.columns]
    if holds_ids:
        series = [frame.index.get_level_values(level).to_series() for level in range(frame.index.nlevels)] + series
        header = [cells.text_of(name) for name in frame.index.names] + header
    columns = [_text_column(values) for values in series]
    return replace(
        typed_grid(header if has_header or holds_ids else None, columns, context), file=FileFormat("DataFrame")
    )


def _text_column(values: pd.Series) -> cells.Column:
    try:
        array = pa.array(values)
        return cells.as_text(array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array]))
    except (pa.ArrowException, OverflowError, UnicodeError):  # mixed or nested values
        return cells.column(["" if value is pd.NA else cells.text_of(value) for value in values])


def _texts(attributes: dict[Any, Any]) -> dict[str, str]:
    return {str(name): cells.text_of(value) for name, value in attributes.items()}
