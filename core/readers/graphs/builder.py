"""A builder that collects nodes and edges one at a time, for the formats that are not tables."""

from array import array
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ...base import progress, words
from ...base.arrays import Mask
from ...base.columns import cells, names
from ...base.hints import with_option
from ...base.limits import MEGABYTE
from ...networks.positions import Positions, fitted_to_frame
from ..clients.client_table import MAX_COLUMNS, clients_of
from ..context import ReadContext
from ..options import NO_COLUMN
from ..raw import RawClients, RawGraph
from ..report import PREVIEW_ROWS, Layout, Part, Report
from ..tables import grades
from ..tables.grid import Places
from ..tables.numbers import looks_numeric
from ..tables.relations import may_head_relations, sense
from .relations import find_relations

CHECK_EVERY = 2**14
UNSTATED = -1
BYTES_A_VALUE = 12
MAX_PHRASE_COLUMNS = 4


class GraphBuilder:
    """A graph being read. It keeps every attribute of a node, and of an edge only a weight or a relation."""

    def __init__(self, context: ReadContext, unit: str = "line") -> None:
        self.context = context
        self.unit = unit
        self.currency = ""
        self.ids: list[str] = []
        self._node_places = array("q")
        self._edge_places = array("q")
        self._two_way = array("b")
        self._node_values: dict[str, dict[int, str]] = {}
        self._sources: list[str] = []
        self._targets: list[str] = []
        self._weights: dict[str, list[str]] = {}
        self._phrases: dict[str, list[str]] = {}
        self._edge_names: dict[str, bool] = {}  # each attribute seen, and whether its values are kept
        self._numeric: dict[str, bool] = {}
        self._surplus_names: set[str] = set()
        self._bytes_left = context.limits.unpacked_mb * MEGABYTE
        self._overfull: list[int] = []
        self._points: dict[str, complex] = {}

    def node(self, node_id: str, attributes: Mapping[str, str], place: int) -> None:
        """Add a node. `place` is where the file has it, such as its line."""
        for name, value in attributes.items():
            if not value:
                continue
            if name not in self._node_values and len(self._node_values) >= MAX_COLUMNS and not self._has_role(name):
                self._surplus_names.add(name)
            else:
                self._node_values.setdefault(name, {})[len(self.ids)] = value
                self._count_bytes(value)
        self.ids.append(node_id)
        self._node_places.append(place)
        if len(self.ids) % CHECK_EVERY == 0:
            self._check_limits()

    def edge(
        self,
        source: str,
        target: str,
        attributes: Mapping[str, str],
        two_way: bool | None,
        place: int,
        *,
        overfull: bool = False,
    ) -> None:
        """Add an edge. `two_way` is None if it states no direction, and `overfull` says that it has too many cells."""
        row = len(self._edge_places)
        if overfull:
            self._overfull.append(row)
        for name, value in attributes.items():
            if name not in self._edge_names and len(self._edge_names) < MAX_COLUMNS:
                self._numeric[name] = looks_numeric(value) and not names.is_id_or_date(name)
                wanted = names.key(name) == names.key(self.context.options.weight or "-")
                self._edge_names[name] = wanted or (names.is_like_weight(name) and len(self._weights) < 10)
                if self._edge_names[name]:
                    self._weights[name] = []
                elif (may_head_relations(name) or sense(value)) and len(self._phrases) < MAX_PHRASE_COLUMNS:
                    self._phrases[name] = []
            values = self._weights.get(name) if self._edge_names.get(name) else self._phrases.get(name)
            if values is not None:
                if len(values) < row:
                    values += [""] * (row - len(values))
                values.append(value)
                self._count_bytes(value)
        self._sources.append(source)
        self._targets.append(target)
        self._two_way.append(UNSTATED if two_way is None else two_way)
        self._edge_places.append(place)
        if row % CHECK_EVERY == 0:
            self._check_limits()

    def locate(self, node_id: str, x: object, y: object, *, is_upwards: bool = False) -> None:
        """Note where a node is drawn, if both are numbers. With `is_upwards`, y grows towards the top."""
        with suppress(TypeError, ValueError, OverflowError):
            down = -float(y) if is_upwards else float(y)  # type: ignore[arg-type]
            self._points[node_id.strip()] = complex(float(x), down)  # type: ignore[arg-type]

    def describe(self, position: int, name: str, value: str) -> None:
        """Give an attribute to a node that is already there."""
        if name in self._node_values or len(self._node_values) < MAX_COLUMNS:
            self._node_values.setdefault(name, {})[position] = value

    def finish(self, node_unit: str | None = None, two_way: bool | None = None) -> RawGraph:
        """Return the graph that was collected. `two_way` is the direction of the edges that state none."""
        self._check_limits()
        context = self.context
        size = len(self.ids)
        count = len(self._edge_places)
        context.tally(len(self._surplus_names), f"Left out {{}} past the first {MAX_COLUMNS}.", "node attribute")
        layout = Layout(Part.TIES, columns=list(self._edge_names))
        with context.knowing(Report(layout=layout)):
            weight = self._weight_name()
        weights = None
        if weight is not None:
            weights = self._weights[weight] + [""] * (count - len(self._weights[weight]))
        if unused := [name for name in self._edge_names if name != weight and self._numeric.get(name)]:
            context.tally(
                len(unused), f"Did not use {{}} as the weight: {words.listing(unused, len(unused))}.", "attribute"
            )
        taken = {} if weight is None else {"weight": weight}
        shown = {"source": self._sources, "target": self._targets}
        if weights:
            shown["weight"] = weights
        preview = {name: [text[:200] for text in values[:PREVIEW_ROWS]] for name, values in shown.items()}
        columns = {
            name: _trimmed_column([values.get(row, "") for row in range(size)])
            for name, values in self._node_values.items()
        }
        phrases = {name: _trimmed_column(texts + [""] * (count - len(texts))) for name, texts in self._phrases.items()}
        node_places = Places(np.array(self._node_places), node_unit or self.unit, typed=True)
        return RawGraph(
            _trimmed_column(self._sources),
            _trimmed_column(self._targets),
            None if weights is None else _without_nan(_trimmed_column(weights)),
            Places(np.array(self._edge_places), self.unit, typed=True),
            self._directions(two_way),
            [RawClients(_trimmed_column(self.ids), columns, {}, node_places, context)],
            overfull=np.isin(np.arange(count), self._overfull),
            currency=self.currency,
            positions=self._positions(),
            relations=find_relations(phrases),
            layout=replace(layout, taken=taken, preview=preview),
        )

    def _positions(self) -> Positions | None:
        if len(self._points) <= len(self.ids) / 2:
            return None
        return fitted_to_frame(pd.Index(list(self._points), dtype="str"), np.array(list(self._points.values())))

    def _directions(self, default: bool | None) -> Mask | bool | None:
        """Return whether each edge is two-way, or just the default if no edge says."""
        stated = np.array(self._two_way)
        if (stated == UNSTATED).all():
            return default
        return np.where(stated == UNSTATED, bool(default), stated == 1)

    def _weight_name(self) -> str | None:
        wanted = self.context.options.weight
        if wanted is None:
            usable = [
                name
                for name, values in self._weights.items()
                if not self._is_coded_count(name)
                and (name == "weight" or not grades.are_words(name, _trimmed_column(values[:1000]), self.context))
            ]
            return names.find_weight(usable)
        if wanted == NO_COLUMN:
            return None
        kept = list(self._weights)
        return kept[names.pick(wanted, kept, "edge attribute")]

    def _is_coded_count(self, name: str) -> bool:
        """Return whether an attribute named Count has values below zero, and warn if so.

        Nothing is counted below zero, so such an attribute uses codes, like −1 for unknown.
        """
        coded = names.key(name) == "count" and any(value.lstrip().startswith("-") for value in self._weights[name])
        if coded:
            self.context.warn(
                with_option(
                    f"{words.quoted(name)} has values below zero, so it is not a plain count and is not used as the "
                    "weight. To use it, choose it as the weight",
                    self.context.flag("weight"),
                )
            )
        return coded

    def _has_role(self, name: str) -> bool:
        return len(self._node_values) < MAX_COLUMNS + 20 and bool(names.find_roles([name], with_id=False))

    def _count_bytes(self, value: str) -> None:
        """Count a value against the limit on size.

        A default is written once in the file and repeated for every node, so values count at their full size.
        """
        self._bytes_left -= len(value) + BYTES_A_VALUE
        if self._bytes_left < 0:
            size = self.context.limits.unpacked_mb * MEGABYTE - self._bytes_left
            self.context.limits.check("unpacked_mb", size, "The file's attributes, with their defaults, are too large")

    def _check_limits(self) -> None:
        progress.check_time()
        self.context.limits.check_size(len(self.ids), len(self._edge_places), "The file has at least")


def with_node_roles(graph: RawGraph, context: ReadContext) -> RawGraph:
    """Return a parsed graph with roles for its nodes' attributes, by their names and then as the user says."""
    [nodes] = graph.clients
    return replace(graph, clients=[clients_of(nodes.ids, nodes.columns, nodes.places, context)])


def _without_nan(weights: cells.Column) -> cells.Column:
    """Return the weights with NaN as an empty cell, as graph libraries write a missing weight so."""
    return weights if cells.lacks(weights, "nN") else pc.if_else(cells.among(weights, ("nan", "-nan")), "", weights)


def _trimmed_column(texts: list[str]) -> cells.Column:
    return cells.trimmed(cells.column(texts))
