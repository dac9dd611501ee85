"""The direction that a list of ties states: one-way or two-way."""

import re

import pyarrow.compute as pc

from ....base.arrays import Mask
from ....base.columns import cells, names
from ...context import ReadContext
from ...tables.header import Table


def _keys(listed: str) -> set[str]:
    return set(map(names.key, listed.split(",")))


_COLUMNS = _keys("type,direction,edge type,tipo,typ,тип,类型,類型,タイプ")
_TWO_WAY = _keys(
    "undirected,mutual,both,two-way,bidirectional,non orienté,non dirigé,ungerichtet,no dirigida,no dirigido,"
    "não dirigido,não direcionado,non orientato,neorientovaná,neřízený,неориентированное,неориентированный,"
    "无向,无向的,無向"
)
_ONE_WAY = _keys(
    "directed,one-way,orienté,dirigé,gerichtet,dirigida,dirigido,direcionado,orientato,orientovaná,řízený,"
    "ориентированное,ориентированный,有向,有向的"
)


def stated_direction(table: Table, others: list[int], context: ReadContext) -> tuple[Mask | bool | None, int | None]:
    """Return whether the ties are two-way, and the column that says so.

    A column like Gephi's Type says it tie by tie, and a comment like KONECT's '% sym' for the whole file.
    """
    for index in others:
        name = names.key(table.names[index])
        column = table.column(index)
        if name == "directed" and all(cell.lower() in ("true", "false", "1", "0") for cell in table.sample(index)):
            return cells.among(column, ("false", "0")), index
        if name in _COLUMNS and any(names.key(cell) in _TWO_WAY | _ONE_WAY for cell in table.sample(index)):
            distinct = pc.unique(column)
            keys = list(map(names.key, distinct.to_pylist()))
            two_way = cells.mask(pc.is_in(column, distinct.filter([key in _TWO_WAY for key in keys])))
            one_way = cells.mask(pc.is_in(column, distinct.filter([key in _ONE_WAY for key in keys])))
            context.tally(
                (~two_way & ~one_way).sum(), "Read {} marked neither Directed nor Undirected as directed.", "row"
            )
            return two_way, index
    for comment in table.body.comments.values():
        text = " ".join(comment).lower()
        if re.match(r"sym\b|undirected (graph|network)", text):
            return True, None
        if re.match(r"asym\b|directed (graph|network)", text):
            return False, None
        if re.match(r"bip\b", text):
            context.note("The file says that it is bipartite. A number in both columns was read as one client.")
    return None, None
