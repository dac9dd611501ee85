"""The priced network as GraphML, GEXF or one CSV file. Each reads back to the same network.

The plan's figures are named plan_price and so on, so that they are not taken for today's when read back.
"""

import re
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ...networks.positions import Positions
from ...pricing.plans.plan import Plan
from ...readers.graphs.formats.gexf import CURRENCY_KEYWORD
from ...readers.graphs.shapes.edge_list import CLIENT_PREFIX, CURRENCY_COLUMN
from .csv_file import to_csv

if TYPE_CHECKING:
    from ..maps.picture import Picture

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_GEXF = "http://www.gexf.net/1.2draft"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'


def to_graphml(plan: Plan, positions: Positions | None = None) -> bytes:
    """Return the GraphML file, with these positions or else any that the network has.

    Its keys are not d0, d1 and so on, as Gephi takes the key d3 for the label.
    """
    from ...readers.graphs.formats.graphml import POSITION_KEYS  # needed by this format alone

    clients = _priced_clients(plan)
    network = plan.market.network
    lines = [_DECLARATION, '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">']
    for key, name, kind in _keys(clients):
        lines.append(f'<key id="column{key}" for="node" attr.name={name} attr.type="{kind}"/>')
    positions = positions or network.positions
    points = positions.of(network.ids) if positions else np.full(network.size, np.nan)
    for position_key, name in POSITION_KEYS.items() if positions else ():
        title = position_key if name in clients else name
        lines.append(f'<key id="{position_key}" for="node" attr.name="{title}" attr.type="float"/>')
    lines += ['<key id="w" for="edge" attr.name="weight" attr.type="double"/>']
    lines += ['<key id="c" for="graph" attr.name="currency" attr.type="string"/>', '<graph edgedefault="directed">']
    lines += [f'<data key="c">{_text(_currency(plan))}</data>']
    for (client, values), point in zip(_rows(clients), points, strict=True):
        data = "".join(f'<data key="column{key}">{_text(value)}</data>' for key, value in values)
        if not np.isnan(point):  # y runs upwards, as in Gephi
            data += f'<data key="position_x">{point.real:.3f}</data><data key="position_y">{-point.imag:.3f}</data>'
        lines.append(f"<node id={_quoted(client)}>{data}</node>")
    lines += [f'<edge {ends}><data key="w">{weight!r}</data></edge>' for ends, weight in _ties(network.tie_table())]
    return "\n".join([*lines, "</graph>", "</graphml>\n"]).encode()


def to_gexf(plan: Plan, picture: "Picture | None" = None) -> bytes:
    """Return the GEXF file, with each client's position, radius and colour as in the picture's last map."""
    from ..dashboard.style import dashboard_picture  # slow to import, and needed by this format alone
    from ..maps.scene import whole_scene

    looks = _looks(picture or dashboard_picture(whole_scene(plan.market.network), plan))
    clients = _priced_clients(plan).drop(columns="label", errors="ignore")
    network = plan.market.network
    lines = [_DECLARATION, f'<gexf xmlns="{_GEXF}" xmlns:viz="{_GEXF}/viz" version="1.2">']
    keywords = f"{CURRENCY_KEYWORD}{_text(_currency(plan))}"
    lines.append(f"<meta><creator>Spillover</creator><keywords>{keywords}</keywords></meta>")
    lines += ['<graph defaultedgetype="directed" mode="static">', '<attributes class="node">']
    lines += [f'<attribute id="{key}" title={name} type="{kind}"/>' for key, name, kind in _keys(clients)]
    lines += ["</attributes>", "<nodes>"]
    for (client, values), label, look in zip(_rows(clients), network.labels, looks, strict=True):
        data = "".join(f'<attvalue for="{key}" value={_quoted(value)}/>' for key, value in values)
        lines.append(f"<node id={_quoted(client)} label={_quoted(label)}><attvalues>{data}</attvalues>{look}</node>")
    lines += ["</nodes>", "<edges>"]
    for number, (ends, weight) in enumerate(_ties(network.tie_table())):
        lines.append(f'<edge id="{number}" {ends} weight="{weight!r}"/>')
    return "\n".join([*lines, "</edges>", "</graph>", "</gexf>\n"]).encode()


def to_edge_csv(plan: Plan) -> bytes:
    """Return a list of ties that any tool can open. Each client's figures stand in a tie to itself with weight 0."""
    clients = _priced_clients(plan, with_parts=False).add_prefix(CLIENT_PREFIX)
    self_ties = pd.DataFrame({"source": clients.index, "target": clients.index, "weight": 0.0}).join(
        clients, on="source"
    )
    if _currency(plan):
        self_ties[CURRENCY_COLUMN] = _currency(plan)
    return to_csv(pd.concat([self_ties, plan.market.network.tie_table()], ignore_index=True))


FORMATS: dict[str, tuple[str, Callable[[Plan], bytes]]] = {
    "graphml": ("GraphML", to_graphml),
    "gexf": ("GEXF", to_gexf),
    "csv": ("CSV", to_edge_csv),
}


def _currency(plan: Plan) -> str:
    return plan.market.currency or plan.market.network.currency


def _priced_clients(plan: Plan, *, with_parts: bool = True) -> pd.DataFrame:
    """Return the client table with the plan's figures. Under churn a price has no markup or discount."""
    listed = plan.rulebook.listed
    figures = {
        "plan_price": np.where(listed, plan.prices, np.nan),
        "plan_usage": np.where(listed, plan.usage, np.nan),
        "plan_centrality": plan.market.centrality,
    }
    if with_parts and plan.rulebook.demand.is_linear:
        parts = plan.breakdown()
        figures |= {f"plan_{name}": np.where(listed, parts[name], np.nan) for name in ("markup", "discount")}
    return plan.market.network.clients.assign(**figures)


def _looks(picture: "Picture") -> list[str]:
    """Return GEXF's viz elements for each client, and none for one that is not drawn. There, y runs upwards."""
    scene = picture.scene
    looks = [""] * scene.network.size
    drawn = zip(scene.shown, scene.points, picture.radii, picture.paints[-1].colours(), strict=True)
    for client, point, radius, colour in drawn:
        red, green, blue = bytes.fromhex(colour[1:])
        looks[client] = (
            f'<viz:color r="{red}" g="{green}" b="{blue}"/>'
            f'<viz:position x="{point.real:.3f}" y="{-point.imag:.3f}" z="0"/><viz:size value="{radius:.3f}"/>'
        )
    return looks


def _keys(clients: pd.DataFrame) -> Iterator[tuple[int, str, str]]:
    for key, (name, values) in enumerate(clients.items()):
        kind = "double" if values.dtype.kind == "f" else "string"
        yield key, _quoted(name), kind


def _rows(clients: pd.DataFrame) -> Iterator[tuple[str, list[tuple[int, object]]]]:
    """Yield each client with its filled cells, by column number. An empty one is NaN, which differs from itself."""
    for client, *values in clients.itertuples(name=None):
        yield client, [(key, value) for key, value in enumerate(values) if value == value]


def _ties(ties: pd.DataFrame) -> Iterator[tuple[str, float]]:
    names = {client: _quoted(client) for client in pd.concat([ties["source"], ties["target"]]).unique()}
    sources = ties["source"].tolist()
    targets = ties["target"].tolist()
    weights = ties["weight"].tolist()
    for source, target, weight in zip(sources, targets, weights, strict=True):
        yield f"source={names[source]} target={names[target]}", weight


def _quoted(value: object) -> str:
    """Return a value in quotes. XML cannot hold control characters, so they are spelt out and ids stay distinct."""
    from xml.sax.saxutils import quoteattr  # it brings urllib and ssl with it

    spelt_out = _NOT_XML.sub(lambda match: f"\\u{ord(match[0]):04x}", str(value))
    return quoteattr(spelt_out, {'"': "&quot;"})


def _text(value: object) -> str:
    return _quoted(value)[1:-1]
