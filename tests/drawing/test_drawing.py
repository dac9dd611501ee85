import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

import core
from core.drawing import colours, picture, scene
from core.networks.communities import communities
from core.networks.layout import layout
from tests.reference import star


@pytest.mark.slow
@pytest.mark.parametrize("size", [200, 3000])
def test_communities_are_found_and_drawn_together(size):
    network = core.generate("communities", size, links=4, mixing=0.05)
    points, planted = layout(network.contacts), np.arange(size) % 4
    centres = np.array([points[planted == group].mean() for group in range(4)])
    assert np.mean(np.abs(points[:, None] - centres).argmin(axis=1) == planted) > 0.9
    found = communities(network.contacts)
    assert pd.crosstab(found, planted).max(axis=1).sum() > 0.9 * size


def test_components_and_loners_do_not_overlap():
    parts = [nx.star_graph(40), nx.path_graph(9), *[nx.path_graph(3)] * 200, nx.empty_graph(100)]
    points = layout(core.read(nx.disjoint_union_all(parts)).contacts)
    plane = np.column_stack([points.real, points.imag])
    assert KDTree(plane).query(plane, 2)[0][:, 1].min() > 0.6
    assert np.abs(points).max() < 2 * np.sqrt(len(points))


def test_the_renderer_and_the_clients_shown_follow_the_size(monkeypatch):
    for name, value in (("PYVIS_UP_TO", 20), ("WEBGL_UP_TO", 50), ("MOST_CENTRAL", 10)):
        monkeypatch.setattr(scene, name, value)
    small, medium, large = (scene.whole_scene(core.generate("star", size)) for size in (20, 50, 51))
    assert (small.renderer, medium.renderer, large.renderer) == ("pyvis", "webgl", "pyvis")
    assert large.shown[0] == 0
    assert "10 most central of 51" in large.notes[0]


def test_arrows_point_from_source_to_target_and_both_ways_when_mutual():
    network = core.read(pd.DataFrame({"source": list("abc"), "target": list("baa")}))
    edges = json.loads(picture.structure(scene.whole_scene(network)))["vis"]["edges"]
    assert [(edge["from"], edge["to"], edge["arrows"]) for edge in edges] == [(0, 1, "to, from"), (2, 0, "to")]


def test_one_hub_does_not_flatten_the_scale():
    paint = colours.sequential("", np.append(np.linspace(1, 2, 99), 40))
    assert paint.codes[98] > colours.SHADES / 5


def test_prices_diverge_around_the_single_price_and_noise_has_no_colour():
    middle = colours.SHADES // 2
    assert colours.diverging("", core.price(star()).prices, 1.25).codes.tolist() == [0, *[colours.SHADES - 1] * 3]
    assert colours.diverging("", 1.25 + np.array([-1e-13, 1e-13]), 1.25).codes.tolist() == [middle] * 2


def test_a_part_that_is_all_at_one_price_says_so():
    network = core.generate("star", 4)
    plan, leaves = core.price(network), scene.scene_of(network, np.arange(1, 4))
    assert (
        picture.same_price(leaves, plan)
        == "All of those shown pay 1.385. Prices in the whole list run from 0.918 to 1.385."
    )
    assert picture.same_price(scene.scene_of(network, np.arange(3)), plan) is None
    assert picture.same_price(leaves, core.price(network, "uniform")) is None
