"""The insurer is paid only if there is a deal."""

import pytest

import core
from core.business.case.deal import Deal
from core.business.insurance.settlement import settle
from core.business.settings import DealTerms
from tests.support.reference import star


@pytest.fixture(scope="module")
def insurance():
    market = core.calibrate(star().with_clients(price=50.0, usage=100.0), cost=10)
    return core.insure(core.price(market), years=2000)


@pytest.mark.parametrize(
    "terms",
    [DealTerms(running_cost=200, shortfall=801), DealTerms(running_cost=1000), DealTerms(running_cost=1500)],
    ids=["shortfall above the net gain", "nothing to share", "a loss"],
)
def test_without_a_deal_nothing_is_transferred(insurance, terms):
    settlement = settle(insurance, Deal(1000, terms))
    assert settlement.transfer == 0
    assert settlement.loss_ratio_with_transfer == settlement.loss_ratio_after
    assert settlement.break_even_result == pytest.approx(settlement.saving)


def test_a_shortfall_that_the_net_gain_just_covers_is_still_a_deal(insurance):
    settlement = settle(insurance, Deal(1000, DealTerms(running_cost=200, share=0.5, shortfall=800)))
    assert settlement.transfer == pytest.approx(12 * 400)
