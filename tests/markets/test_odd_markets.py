"""Every analysis, on markets at the edge of the model, gives figures or a refusal: no other exception, no warning."""

import re
import warnings

import numpy as np
import pytest

import core
from core.output.charts import prices
from core.output.dashboard.style import dashboard_picture
from core.output.maps.encoding import picture_json
from core.output.maps.scene import whole_scene
from core.output.maps.svg import to_svg
from core.pricing.summaries import wording
from core.pricing.summaries.moves import moves
from core.studies.clients.explanation import explain
from core.studies.competition import curves, what_if
from tests.support.reference import profit, random_network


def odd_market(rng):
    size = int(rng.choice([1, 2, 3, 6, 25]))
    network = random_network(rng, size, density=rng.choice([0, 0.15, 1]))
    if rng.random() < 0.3:
        figures = {"price": rng.uniform(1, 3, size), "usage": rng.choice([0, 1, 5.0], size)}
        return core.calibrate(
            network.with_clients(**figures), cost=rng.choice([0, 1.0]), peer_share=rng.choice([0, 0.1])
        )
    alpha = [2.0, rng.uniform(-1, 3, size), rng.choice([0.5, 2.0], size)][rng.integers(3)]
    settings = {"beta": rng.choice([1e-6, 2, 1e6]), "cost": rng.choice([0, 0.5]), "load": rng.choice([0, 0.5, 0.99])}
    return core.build_market(network, alpha=alpha, **settings)


def analyse_plan(market, rng):
    limits = [{}, {"floor": 1.0}, {"cap": 1.1}, {"floor": 1.2, "cap": 1.2}, {"floor": 0.5, "cap": 1.9}][rng.integers(5)]
    plan = core.price(market, str(rng.choice(["uniform", "blind", "individual", "tiers", "two-price"])), **limits)
    uniform = core.price(market, "uniform", **limits)
    assert plan.profit == pytest.approx(profit(market, plan.prices), rel=1e-6, abs=1e-9 * uniform.profit)
    assert plan.profit <= core.price(market).profit * (1 + 1e-8)
    words = [wording.headline(plan, uniform), *wording.quality(plan), explain(plan, 0).summary()]
    body = core.report(plan, draws=2, third_party=rng.choice([0, 0.3])).partition("</head>")[2]
    words.append(re.sub(r"<script.*?</script>", "", body, flags=re.DOTALL))
    assert not re.findall(r"\b(?:nan|inf|None)\b", " ".join(words))
    prices.moves_chart(moves(plan, uniform))
    prices.price_against_centrality(plan, uniform)
    picture = dashboard_picture(whole_scene(market.network), plan)
    assert picture_json(picture)  # it refuses what is no number
    assert "nan" not in to_svg(picture).lower()


def analyse_contest(market, rng):
    model, scheme = (
        str(rng.choice(options)) for options in (["locked-in", "switching"], ["individual", "uniform", "two-price"])
    )
    contest = core.compete(market, model, scheme=scheme, rounds=20)
    assert np.isfinite(contest.profits).all()
    assert "nan" not in what_if.payoff_table(market, contest.structure, 0).summary()
    curves.market_curves(market, contest.structure)


def analyse_curve(market, _):
    curve = core.sweep(market)
    assert all((point.ratio is None) == bool(point.unbounded) for point in curve.points)
    assert "nan" not in curve.summary()


def must_work(market):
    """Every client is worth serving and buys under every limit tried, and there are enough of them for two vendors."""
    return market.size > 1 and market.load <= 0.5 and market.alpha.min() >= 2 and market.cost < 1


@pytest.mark.slow
@pytest.mark.parametrize("analyse", [analyse_plan, analyse_contest, analyse_curve])
def test_figures_or_a_refusal(analyse):
    answered = 0
    for seed in range(30):
        rng = np.random.default_rng(seed)
        try:
            market = odd_market(rng)
        except core.InputError:  # nobody buys today, or no sale can make a profit
            continue
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            try:
                analyse(market, rng)
                answered += 1
            except core.SpilloverError as refusal:
                assert refusal.remedies, (seed, refusal)
                assert not must_work(market) or "switching model has no" in str(refusal), (seed, refusal)
    assert answered >= 12
