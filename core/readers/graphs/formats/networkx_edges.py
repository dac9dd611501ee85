"""Edge lists as networkx writes them: two ids and a Python dictionary on each line."""

import io
import re

from ...context import ReadContext
from ...raw import RawGraph
from ...tables.formats.delimited import check_line_count
from ..builder import GraphBuilder

_ENTRY = re.compile(r"""['"]([^'"]{1,100})['"]: {0,9}(?:np\.\w{1,10}\()?['"]?([^,'"})]{0,100})""")


def read_networkx_edges(data: bytes, context: ReadContext) -> RawGraph:
    """Return the graph in an edge list that networkx wrote."""
    check_line_count(data, context)
    builder = GraphBuilder(context)
    for number, line in enumerate(io.BytesIO(data), 1):
        text = line.decode().strip()
        if text and not text.startswith(("#", "%")):
            head, _, attributes = text.partition("{")
            mark = next((mark for mark in "\t;," if head.rstrip(" ").endswith(mark)), None)
            ends = [end for end in head.split(mark) if end.strip()]
            source, target = (*ends, "", "")[:2]
            builder.edge(source, target, dict(_ENTRY.findall(attributes)), None, number, overfull=len(ends) > 2)
    return builder.finish()
