import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import core
from core.networks.generators import Recipe, draw_ties
from core.studies.curves.bounds import ratio_bounds
from tests.support.reference import random_market, seeds, star


def shares(ties):
    g = ties.T.astype(float)
    return g / np.where(g.any(axis=1), g.sum(axis=1), 1)[:, None]


def textbook(forward, backward, mu, alpha, beta):
    """The ratio and the paper's equation 9, or None at a load of 1 or more."""
    r = np.diag(2 * beta) - (1 - mu) * forward - mu * backward
    s, a, v = (r + r.T) / 2, np.linalg.inv(r), (alpha - 0.5) / 2
    if np.linalg.eigvalsh(s)[0] <= 0:
        return None
    k = np.linalg.eigvals((r @ a.T + r.T @ a) / 4).real
    return v @ a @ v / (v @ np.linalg.solve(s, v)), 0.5 + k.min(), 0.5 + k.max()


@pytest.mark.slow
@settings(max_examples=25)
@given(seeds)
def test_ratio_and_bounds_match_the_dense_formulas(seed):
    market = random_market(seed, most=14)
    ties = market.network.ties.toarray()
    weigh = shares if market.assumptions.weights == "share" else np.transpose
    for point in core.sweep(market).points:
        expected = textbook(
            weigh(ties) * market.strength, weigh(ties.T) * market.strength, point.mu, market.alpha, market.beta
        )
        if expected is None:
            assert (point.ratio, point.lower, point.unbounded) == (None, None, 1)
        else:
            assert (point.ratio, point.lower, point.upper) == pytest.approx(expected, abs=2e-6)


def test_the_bounds_of_one_hub_and_three_leaves():
    first = core.sweep(star()).points[0]
    assert (first.lower, first.upper) == pytest.approx((0.953125, 1))


def test_unbounded_draws_are_counted_and_not_averaged():
    recipe, ones = Recipe("attachment", 60, 3), np.ones(60)
    draws = [draw_ties(recipe, draw).toarray() for draw in range(12)]
    rows = [row for ties in draws if (row := textbook(shares(ties), shares(ties.T), 0, 2 * ones, 0.82 * ones))]
    first = core.sweep_generated("attachment", 60, draws=12, seed=3, beta=0.82).points[0]
    assert 0 < first.unbounded == 12 - len(rows) < 12
    assert (first.ratio, first.lower, first.upper) == pytest.approx(np.mean(rows, axis=0), abs=1e-5)
    assert first.spread == pytest.approx(np.std(rows, axis=0, ddof=1)[0])


def test_an_undirected_tie_points_from_the_client_with_more_contacts():
    assert core.sweep(nx.star_graph(3)).table().to_numpy() == pytest.approx(
        core.sweep(star()).table().to_numpy(), nan_ok=True
    )


def test_bounds_are_left_out_when_a_client_is_below_cost():
    market = core.build_market(star(), alpha=[2, 2, 2, 0.1])
    curve = core.sweep(market)
    assert curve.points[0].lower is None
    assert curve.points[0].ratio == pytest.approx(core.price(market, "blind").profit / core.price(market).profit)
    assert "left out" in curve.notes[0]


@pytest.mark.parametrize(
    ("kind", "settings", "expected", "error"),
    [
        ("attachment", {"beta": 2}, (0.816, 0.971, 0.993, 0.990), 0.015),
        ("attachment", {"beta": 2.5}, (0.900, 0.983, 0.996, 0.994), 0.007),
        ("attachment", {"beta": 3}, (0.937, 0.989, 0.997, 0.996), 0.004),
        ("tree", {"children": 3}, (0.933, 0.991, 0.999, 0.996), 0.003),
        ("tree", {"children": 5}, (0.885, 0.983, 0.999, 0.997), 0.004),
        ("tree", {"children": 1, "beta": 25}, (1, 1, 1, 1), 0.001),
        ("tree", {"children": 5, "beta": 25}, (1, 1, 1, 1), 0.001),
    ],
)
def test_mean_ratios_match_an_independent_implementation(kind, settings, expected, error):
    """`error` is about three standard errors at μ = 0. The spread is far smaller at the other values."""
    points = core.sweep_generated(kind, 500, bounds=False, **settings).points
    assert points[0].ratio == pytest.approx(expected[0], abs=error)
    assert [points[step].ratio for step in (5, 8, 10)] == pytest.approx(expected[1:], abs=0.002)


def test_under_rules_the_curve_compares_the_two_plans_that_obey_them_at_any_load():
    network = core.generate("star", 81)
    points = core.sweep(core.price(network, floor=0.5)).points
    for point, ties in (
        (points[0], network.tie_table()),
        (points[-1], core.read(network.tie_table(), direction="reverse")),
    ):
        blind, informed = (core.price(ties, scheme, floor=0.5).profit for scheme in ("blind", "individual"))
        assert (point.ratio, point.lower, point.unbounded) == (pytest.approx(blind / informed), None, 0)


def test_a_solve_that_falls_short_gives_no_bound(monkeypatch):
    monkeypatch.setattr("core.linalg.stacked.MAX_CG_STEPS", 1)
    with pytest.raises(core.ModelError, match="accurately"):
        ratio_bounds(random_market(0, 30, load=0.7), 1)
