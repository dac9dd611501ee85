"""Colours, sizes, names and the still picture."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core import cli
from core.output.dashboard.style import dashboard_picture
from core.output.files.network_files import to_gexf, to_graphml
from core.output.maps import colours, framing, scene
from core.output.maps.axis import Axis
from core.output.maps.encoding import scene_json
from core.output.maps.names import name_width
from core.output.maps.svg import Camera, saved_map, to_svg
from core.workspace.examples.examples import example_network
from tests.support.app_testing import unpacked
from tests.support.reference import seeds, star
from tests.support.servers import ROOT

SVG = "{http://www.w3.org/2000/svg}"


def picture_of(network):
    return dashboard_picture(scene.whole_scene(network), core.price(network))


def test_every_client_is_drawn_up_to_the_limit_and_beyond_it_hubs_with_their_dependants(monkeypatch):
    network = core.generate("attachment", 300)
    assert len(scene.whole_scene(network).shown) == 300
    for name, value in (("MAX_CLIENTS", 299), ("SAMPLED_HUBS", 5), ("SAMPLED_DEPENDANTS", 40)):
        monkeypatch.setattr(scene, name, value)
    sample = scene.whole_scene(network)
    hubs = np.argsort(-np.diff(network.ties.indptr), kind="stable")[:5]
    assert set(hubs) <= set(sample.shown) <= {*hubs, *network.ties[hubs].indices}
    assert 40 <= len(sample.shown) <= 45
    assert "of 300 clients" in sample.notes[0]


def test_arrows_point_from_source_to_target_and_both_ways_when_mutual():
    network = core.read(pd.DataFrame({"source": list("abc"), "target": list("baa")}))
    edges = unpacked(scene_json(scene.whole_scene(network)))["vis"]["edges"]
    assert sorted((edge["from"], edge["to"], "arrows" in edge) for edge in edges) == [(0, 1, True), (2, 0, False)]


def test_ties_recede_as_they_multiply_and_lose_their_arrowheads():
    sparse, dense = (scene.whole_scene(core.generate("attachment", 46, links=links)) for links in (1, 15))
    assert (sparse.has_arrowheads, dense.has_arrowheads) == (True, False)
    assert dense.tie_opacity < sparse.tie_opacity / 2
    assert not scene.whole_scene(example_network("florentine")).has_arrowheads


def test_where_ties_are_left_out_a_hub_keeps_more_of_its_own_than_others():
    drawn = scene.whole_scene(core.generate("attachment", 600, links=8))
    ends = np.concatenate([drawn.sources[: drawn.drawn_ties], drawn.targets[: drawn.drawn_ties]])
    counts = np.bincount(ends, minlength=600)
    assert drawn.drawn_ties < len(drawn.sources)
    assert counts.min() > 0
    assert counts[np.diff(drawn.network.ties.indptr).argmax()] > 4 * np.median(counts)


def test_areas_follow_values_so_a_narrow_range_gives_a_narrow_range_of_sizes():
    values = np.linspace(1, 1.2, 50)
    radii = framing.disc_radii(values)
    assert radii**2 / values == pytest.approx(np.full(50, radii[0] ** 2))


def test_one_hub_does_not_flatten_the_scale_and_the_scale_says_so():
    even = np.linspace(1, 2, 99)
    with_hub = np.append(even, 40)
    paint = colours.sequential(with_hub).paint("", with_hub)
    assert paint.codes[98] > colours.SHADES / 6
    assert "not linear" in paint.note
    plain = colours.sequential(even).paint("", even)
    assert plain.note == ""
    assert plain.codes == pytest.approx(np.linspace(0, colours.SHADES - 1, 99), abs=0.51)


def test_prices_diverge_around_the_single_price_and_noise_has_no_colour():
    def codes(prices):
        return colours.diverging(prices, 1.25).paint("", prices).codes.tolist()

    assert codes(core.price(star()).prices) == [0, *[colours.SHADES - 1] * 3]
    assert codes(1.25 + np.array([-1e-13, 1e-13])) == [colours.SHADES // 2] * 2


@given(seeds, st.floats(0.1, 4), st.floats(-50, 50))
def test_an_axis_keeps_order_spans_its_values_and_has_its_ticks_within(seed, spread, shift):
    values = np.sort(np.random.default_rng(seed).lognormal(0, spread, 40)) + shift
    axis = Axis.over(values, float(np.median(values)))
    positions = axis.position(values)
    assert (np.diff(positions) >= 0).all()
    assert positions[[0, -1]] == pytest.approx([0, 1])
    assert axis.value(positions[7]) == pytest.approx(values[7], abs=1e-6 * np.ptp(values))
    ticks = axis.position(np.array(axis.ticks()))
    assert len(ticks) >= 2
    assert (np.diff(ticks) > 0).all() and ticks[0] > -1e-6 and ticks[-1] < 1 + 1e-6


def test_groups_beyond_ten_share_other():
    paint = colours.categorical("", pd.Series([str(group) for group in range(14) for _ in range(20 - group)]))
    assert [label for label, _ in paint.legend] == [*map(str, range(10)), "Other"]
    assert len(set(paint.colours())) == 11


@pytest.mark.parametrize(
    ("name", "fewest"), [("florentine", 15), ("southern-women", 32), ("karate", 34), ("supply-chain", 6)]
)
def test_names_are_text_and_hide_no_disc_or_other_name(name, fewest):
    network = example_network(name)
    drawing = ElementTree.fromstring(saved_map(picture_of(network), 1, Camera())[1]).find(f".//{SVG}svg")
    texts = list(drawing.iter(f"{SVG}text"))
    assert len({text.text for text in texts} & set(network.labels)) >= fewest
    discs = np.array([[float(disc.get(key)) for key in ("cx", "cy", "r")] for disc in drawing.iter(f"{SVG}circle")])
    boxes = np.array([[float(text.get("x")), float(text.get("y")) - 3.6, name_width(text.text) / 2] for text in texts])
    for x, y, half_width in boxes:
        gaps = np.hypot((np.abs(discs[:, 0] - x) - half_width).clip(0), (np.abs(discs[:, 1] - y) - 4).clip(0))
        assert (gaps > discs[:, 2] - 1).all()
        assert ((np.abs(boxes[:, 0] - x) < boxes[:, 2] + half_width - 1) & (np.abs(boxes[:, 1] - y) < 10)).sum() == 1


def test_a_saved_map_has_its_legend_a_telling_name_and_users_text_as_text():
    ties = pd.DataFrame({"source": ["<b>&\x01"] * 2, "target": ["</svg>", "b"]})
    picture = picture_of(replace(core.read(ties), name="../My ties.csv"))
    name, svg = saved_map(picture, 1, Camera())
    texts = [text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text")]
    assert name == "my-ties-price"
    assert {"Price", "</svg>", "<b>& ", *(label for label, _ in picture.paints[1].legend)} <= set(texts)


def test_a_filtered_map_names_those_that_are_lit():
    network = example_network("supply-chain")
    lit = (network.clients["sector"] == "Cloud hosting").to_numpy()
    texts = set(ElementTree.fromstring(to_svg(replace(picture_of(network), lit=lit))).itertext())
    assert texts & set(network.labels) == set(network.labels[lit])


def test_zooming_in_saves_only_what_is_in_view():
    picture = picture_of(example_network("supply-chain"))
    whole, part = (to_svg(picture, camera).count("<circle") for camera in (Camera(), Camera(0j, 3)))
    assert whole == 300
    assert 0 < part < whole / 2


def test_the_command_line_writes_both_maps_and_says_their_mu(tmp_path):
    path = tmp_path / "maps.svg"
    assert cli.main(["price", str(ROOT / "docs/example/ties.csv"), "--mu", "0.4", "--picture", str(path)]) == 0
    text = " ".join(ElementTree.parse(path).getroot().itertext())
    assert all(words in text for words in ("Bonacich centrality", "Price", "Haulier", "μ = 0.4"))


def test_gexf_has_the_price_maps_look_and_both_exports_have_markup_and_discount(tmp_path):
    network = example_network("supply-chain")
    plan = core.price(network)
    picture = picture_of(network)
    (tmp_path / "a.gexf").write_bytes(to_gexf(plan))
    (tmp_path / "a.graphml").write_bytes(to_graphml(plan))
    graphs = [nx.read_gexf(tmp_path / "a.gexf"), nx.read_graphml(tmp_path / "a.graphml")]
    looks = [graphs[0].nodes[client]["viz"] for client in network.ids]
    places = [complex(look["position"]["x"], -look["position"]["y"]) for look in looks]
    assert places == pytest.approx(picture.scene.points, abs=1e-3)
    assert [look["size"] for look in looks] == pytest.approx(picture.radii, abs=1e-3)
    assert ["#{r:02x}{g:02x}{b:02x}".format(**look["color"]) for look in looks] == picture.paints[1].colours()
    effect = plan.market.effect.toarray()
    for graph in graphs:
        figures = pd.DataFrame([graph.nodes[client] for client in network.ids])
        assert figures["plan_markup"].to_numpy() == pytest.approx(effect @ plan.usage / 2)
        assert figures["plan_discount"].to_numpy() == pytest.approx(effect.T @ plan.usage / 2)
    assert not re.search(rb'"d\d+"', to_graphml(plan))
