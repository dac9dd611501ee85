"""Where clients are drawn."""

from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import core
from core.networks.communities import communities
from core.networks.layout import layout
from core.output.dashboard.style import dashboard_picture, plan_picture
from core.output.maps import framing
from core.output.maps.picture import radii_for
from core.output.maps.scene import whole_scene
from core.workspace.examples.examples import EXAMPLES, example_network
from tests.support.reference import random_network, seeds


def crossings(points, ties):
    def turn(a, b, c):
        return ((b - a).conjugate() * (c - a)).imag

    lines = [(points[one], points[other]) for one, other in ties]
    return sum(
        turn(a, b, c) * turn(a, b, d) < -1e-9 and turn(c, d, a) * turn(c, d, b) < -1e-9
        for (a, b), (c, d) in combinations(lines, 2)
    )


def least_gap(points, radii):
    distances = pdist(np.column_stack([points.real, points.imag]))
    one, other = np.triu_indices(len(points), 1)
    return (distances - radii[one] - radii[other]).min(initial=np.inf)


def test_a_tree_of_five_has_no_crossing():
    for tree in nx.nonisomorphic_trees(5):
        drawn = whole_scene(core.read(tree))
        assert crossings(drawn.points, zip(drawn.sources, drawn.targets, strict=True)) == 0


@pytest.mark.slow
def test_small_networks_have_at_most_a_tenth_more_crossings_than_kamada_kawai():
    networks = [example_network(name) for name in ("karate", "florentine", "southern-women", "les-miserables")]
    for kind in ("attachment", "tree", "small-world", "communities"):
        networks += [core.generate(kind, size, seed=size) for size in (8, 14, 25, 40, 60)]
    ours = 0
    theirs = 0
    for network in networks:
        graph = nx.from_scipy_sparse_array(network.contacts)
        places = nx.kamada_kawai_layout(graph)
        ours += crossings(whole_scene(network).points, graph.edges)
        theirs += crossings([complex(*places[client]) for client in graph], graph.edges)
    assert ours <= 1.1 * theirs


@pytest.mark.slow
@pytest.mark.parametrize("size", [3, 46, 300, 2000])
@pytest.mark.parametrize("kind", ["attachment", "tree", "star", "random", "communities"])
def test_no_disc_covers_another_and_the_picture_fills_its_frame(kind, size):
    network = core.generate(kind, size, groups=2)
    drawn = whole_scene(network)
    plan = core.price(network, floor=0.5)
    radii = plan_picture(drawn, plan).radii
    assert least_gap(drawn.points, radii) > 0
    assert radii.max() > 0.75 * framing.disc_radii(plan.market.centrality).max()  # and not by shrinking them all
    across = np.abs(drawn.points.real) + radii
    down = np.abs(drawn.points.imag) + radii
    assert 0.75 < max(2 * across.max() / framing.WIDTH, 2 * down.max() / framing.HEIGHT) < 1.02


@settings(max_examples=25)
@given(seeds, st.integers(1, 70), st.floats(0, 0.5))
def test_no_disc_covers_another_whatever_sizes_them(seed, size, density):
    rng = np.random.default_rng(seed)
    drawn = whole_scene(random_network(rng, size, density))
    radii = radii_for(drawn, rng.lognormal(0, 2, size))
    assert least_gap(drawn.points, radii) > 0
    assert radii.min() > 1


def test_discs_shrink_until_they_are_clear_but_not_to_nothing_where_a_user_put_them():
    points = np.array([0, 10, 100j])
    radii = np.full(3, 10.0)
    assert 0 < least_gap(points, framing.without_overlap(points, radii)) < 1
    assert framing.without_overlap(points, radii, 0.7).tolist() == [7, 7, 7]


@pytest.mark.parametrize("name", EXAMPLES)
def test_no_setting_moves_a_client_and_mu_resizes_none(name):
    network = example_network(name)
    plans = [core.price(core.build_market(network, mu=mu)) for mu in (None, 0.6)]
    one, other = (dashboard_picture(whole_scene(network), plan) for plan in plans)
    assert np.array_equal(one.scene.points, other.scene.points)
    assert np.array_equal(one.radii, other.radii)


@pytest.mark.slow
@pytest.mark.parametrize("size", [200, 3000])
def test_communities_are_found_and_drawn_together(size):
    network = core.generate("communities", size, links=4, mixing=0.05)
    points, planted = layout(network.contacts), np.arange(size) % 4
    centres = np.array([points[planted == group].mean() for group in range(4)])
    assert np.mean(np.abs(points[:, None] - centres).argmin(axis=1) == planted) > 0.9
    found = communities(network.contacts)
    assert pd.crosstab(found, planted).max(axis=1).sum() > 0.9 * size


@pytest.mark.parametrize("loners", [100, 700])
def test_components_and_loners_are_close_together_and_clear_of_each_other(loners):
    parts = [nx.path_graph(9), *[nx.path_graph(3)] * 200, nx.empty_graph(loners)]
    points = layout(core.read(nx.disjoint_union_all(parts)).contacts)
    assert least_gap(points, np.full(len(points), 0.3)) > 0
    assert np.abs(points).max() < 2 * np.sqrt(len(points))
