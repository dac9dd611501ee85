import numpy as np
import pytest

import core
from core.networks import centralities
from core.studies.clients import at_risk
from core.studies.clients.at_risk import profit_at_risk, who_matters_most


def plan_for(seed, **rules):
    return core.price(core.generate("attachment", 60, seed=seed, links=2), **rules)


@pytest.mark.parametrize("seed", range(3))
def test_every_client_is_ranked_by_what_pricing_without_it_loses(seed):
    plan = plan_for(seed)
    ranking = who_matters_most(plan)
    effect = plan.market.effect.toarray()
    curvature = 4 * np.eye(60) - (effect + effect.T) / 2
    without = [np.delete(np.delete(curvature, client, 0), client, 1) for client in ranking.clients]
    losses = [plan.profit - 0.75**2 * np.linalg.inv(each).sum() for each in without]
    assert ranking.is_complete
    assert ranking.at_risk == pytest.approx(losses) == sorted(losses, reverse=True)
    degrees = centralities.degree(plan.market.network)
    assert ranking.degree_ranks.tolist() == [1 + (degrees > degrees[client]).sum() for client in ranking.clients]


@pytest.mark.parametrize("rules", [{}, {"floor": 1.0}])
def test_the_leading_candidates_hold_those_who_matter_most(rules, monkeypatch):
    monkeypatch.setattr(at_risk, "MAX_DENSE_CLIENTS", 0)
    plan = plan_for(0, **rules)
    ranking = who_matters_most(plan)
    losses = sorted((profit_at_risk(plan.rulebook, client) for client in range(60)), reverse=True)
    assert not ranking.is_complete
    assert ranking.at_risk[:10] == pytest.approx(losses[:10])
