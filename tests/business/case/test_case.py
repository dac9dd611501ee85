import io

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.business.case import sentences
from core.business.case.case import deal_for, make_case
from core.business.case.deal import Deal
from core.business.case.exposure import exposure
from core.business.case.fairness import gini, lorenz
from core.business.settings import DealTerms
from core.output.files.price_workbook import price_workbook
from core.pricing.plans.planning import baseline
from core.pricing.summaries import rule_costs, wording
from core.workspace.examples.examples import EXAMPLES
from tests.markets.test_calibration import with_figures
from tests.support.books import Book, book_network, random_book
from tests.support.reference import profit, random_market, seeds, star, usage

markets = st.one_of(
    seeds.map(lambda seed: random_market(seed, alpha=(0.2, 3))),
    seeds.map(lambda seed: core.calibrate(with_figures(seed, 9), cost=15)).filter(lambda market: market.load < 0.9),
)
schemes = st.sampled_from(["uniform", "blind", "two-price", "tiers", "individual"])


def case_of(plan):
    return make_case(plan, baseline(plan.rulebook))


@pytest.mark.slow
@given(markets, schemes, st.booleans())
def test_the_waterfall_sums_to_the_plans_gain(market, scheme, capped):
    limits = {"cap": 0.6 * market.alpha.max()} if capped else {}
    plan, uniform = core.price(market, scheme, **limits), core.price(market, "uniform", **limits)
    waterfall = case_of(plan).waterfall
    assert waterfall.gain == pytest.approx(
        plan.profit - profit(market, market.fit.prices if market.fit else uniform.prices),
        abs=1e-8,
    )
    own_demand = market.alpha + (market.effect @ market.fit.usage if market.fit else 0)
    without_ties = np.minimum((own_demand + market.cost) / 2, limits.get("cap", np.inf))
    assert dict(waterfall.steps)["Knowing the network"] == pytest.approx(
        core.price(market, **limits).profit - profit(market, without_ties), abs=1e-8
    )


@pytest.mark.parametrize(
    ("gain", "terms", "insurer", "vendor", "break_even", "words"),
    [
        (100, DealTerms(20, 0.25, 0), 20, 60, 0, "the insurer gets 20.0 and you keep 60.0."),
        (100, DealTerms(20, 0.25, 20), 20, 60, 0.25, "covers its shortfall"),
        (100, DealTerms(20, 0.25, 40), 20, 60, 0.5, "not enough for its shortfall: it breaks even at a share of 50.0%"),
        (100, DealTerms(20, 1, 80), 80, 0, 1, "covers its shortfall"),
        (100, DealTerms(20, 0.25, 81), 20, 60, 81 / 80, "no deal: the insurer's shortfall of 81"),
        (100, DealTerms(100, 0.5, 0), 0, 0, None, "no deal: the ties are worth 100, which does not cover"),
        (-5, DealTerms(10, 0.5, 0), 0, -15, None, "no deal: the plan gains nothing"),
    ],
)
def test_the_deal_worked_by_hand(gain, terms, insurer, vendor, break_even, words):
    deal = Deal(gain, terms)
    assert (deal.insurer, deal.vendor, deal.break_even_share) == (insurer, vendor, break_even)
    assert words in deal.summary(str)
    assert deal.possible == ("no deal" not in words)


def test_winners_are_those_whose_utility_rises():
    market = core.calibrate(EXAMPLES["supply-chain-today"].build(), cost=18)
    plan = core.price(market, max_rise=0.08)

    def utility(prices):
        x = usage(market, prices)
        return (market.alpha - market.beta * x + market.effect @ x - prices) * x

    change, fairness = utility(plan.prices) - utility(market.fit.prices), case_of(plan).fairness
    total, winners, losers = fairness.by_group(None).iloc[0], (change > 0).sum(), (change < 0).sum()
    assert winners != losers
    assert (total["better"], total["worse"], total["surplus_change"]) == pytest.approx((winners, losers, change.sum()))
    assert f"{winners} gain surplus and {losers} lose it" in fairness.sentences()[0]
    spends = (market.fit.prices * market.fit.usage, plan.spend)
    before, after = (np.abs(spend[:, None] - spend).mean() / (2 * spend.mean()) for spend in spends)
    assert f"from {before:.2f} to {after:.2f}" in fairness.sentences()[1]
    assert fairness.changes()["price_change"].tolist() == pytest.approx(plan.prices - market.fit.prices)


@given(seeds)
def test_gini_and_lorenz_match_their_definitions(seed):
    spend = np.random.default_rng(seed).uniform(-0.5, 5, 30)
    assert gini(spend) == pytest.approx(np.abs(spend[:, None] - spend).mean() / (2 * spend.mean()))
    assert gini(spend) == pytest.approx(1 - 2 * np.trapezoid(*lorenz(spend)[::-1]))


@pytest.mark.parametrize("column", ["sector", "usage"])
def test_groups_add_up_to_all_clients(column):
    market = core.calibrate(EXAMPLES["supply-chain-today"].build(), cost=18)
    plan = core.price(market)
    table = case_of(plan).fairness.by_group(column).drop(columns=["group", "price_change"])
    assert table[1:].sum().to_numpy() == pytest.approx(table.iloc[0].to_numpy())
    assert table.loc[0, "spend_change"] == pytest.approx(plan.spend.sum() - market.fit.prices @ market.fit.usage)


def test_the_tables_currency_is_not_put_on_the_models_own_units():
    network = EXAMPLES["supply-chain-today"].build()
    assert (core.build_market(network).money(1), core.calibrate(network, cost=18).money(1)) == ("1.000", "$1.00")


def test_the_insurer_shares_only_what_the_ties_are_worth():
    network = EXAMPLES["supply-chain-today"].build()
    market = core.calibrate(network, cost=4)
    plan, today = core.price(market, "tiers"), core.price(market, "current")
    without_ties = profit(market, core.price(core.calibrate(network, cost=4, peer_share=0)).prices)
    assert without_ties > today.profit
    assert deal_for(plan, today, DealTerms(200, 1.0)).insurer == pytest.approx(plan.profit - without_ties - 200)
    assert not deal_for(today, today, DealTerms()).possible


@given(seeds, schemes, st.floats(0, 0.05), st.floats(0, 1))
def test_the_deal_never_leaves_the_vendor_below_the_baseline(seed, scheme, running, share):
    book = random_book(seed, 10)
    plan, today = book.price(scheme), book.profit(book.market.fit.prices)
    deal = deal_for(plan, baseline(plan.rulebook), DealTerms(running * today, share))
    if deal.possible:
        assert book.profit(plan.prices) - running * today - deal.insurer >= today * (1 - 1e-9)
    else:
        assert deal.insurer == 0


def test_todays_prices_are_the_baseline_even_where_they_break_a_rule():
    market = core.calibrate(star().with_clients(price=[20.0, 50, 60, 90], usage=100.0), cost=8)
    plan, today = core.price(market, floor=30, cap=70, lock="c"), 100 * (12 + 42 + 52 + 82)
    assert baseline(plan.rulebook).prices.tolist() == [20, 50, 60, 90]
    assert core.compare(plan)["gain"][0] == pytest.approx(plan.profit / today - 1)
    assert plan.table()["profit_change"].sum() == pytest.approx(plan.profit - today)


def test_a_cap_that_loses_to_today_is_named_as_the_cause():
    market = core.calibrate(star().with_clients(price=[20.0, 50, 60, 90], usage=100.0), cost=8)
    capped, free = core.price(market, cap=20), core.price(market, floor=10)
    assert "break your cap for 3 clients" in wording.why_less(capped, baseline(capped.rulebook))
    assert "so keeping them takes an exception" in core.report(capped, draws=2)
    assert wording.why_less(free, baseline(free.rulebook)) is None


def test_a_rise_beyond_the_largest_is_on_the_first_page_with_its_size():
    market = core.calibrate(star().with_clients(price=[20.0, 25, 60, 90], usage=100.0), cost=8)
    plan = core.price(market, floor=30, max_rise=0.08)
    told = "The floor wins, with a rise of up to 50.0%."
    assert plan.rulebook.overruled.tolist() == [True, True, False, False]
    assert told in core.report(plan, draws=2).partition("</section>")[0].rpartition("</script>\n</head>")[2]
    summary = pd.read_excel(io.BytesIO(price_workbook(plan, baseline(plan.rulebook))), "Summary")
    assert summary.iloc[:, 0].str.contains(told, regex=False).any()
    assert plan.table()["reason"][0].startswith("Rise, because today's price is below what your rules allow")


def test_a_floor_that_earns_by_overriding_the_largest_rise_has_a_negative_cost():
    market = core.calibrate(star().with_clients(price=[50.0, 10, 60, 90], usage=100.0), cost=8)
    plan, lifted = core.price(market, floor=13, max_rise=0.02), core.price(market, max_rise=0.02)
    (floor_cost,) = (each for each in rule_costs.rule_costs(plan) if each.rule == "floor")
    assert floor_cost.cost == pytest.approx(lifted.profit - plan.profit) and floor_cost.cost < 0
    assert "by overriding another rule" in rule_costs.sentence(plan, floor_cost)


def test_the_part_of_the_gain_that_needs_no_ties_is_named():
    market = core.calibrate(star().with_clients(price=[50.0, 10, 60, 90], usage=100.0), cost=8)
    case = case_of(core.price(market, max_rise=0.3, max_cut=0.3))
    unshared = market.money(case.without_ties.profit - case.baseline.profit)
    assert f"{unshared} that needs no ties" in sentences.sharing(case, Deal(case.network_worth, DealTerms()))[1]


@pytest.mark.parametrize("seed", range(4))
def test_so_many_clients_can_leave_and_no_more(seed):
    market = core.calibrate(book_network(np.random.default_rng(seed), 60, 1.0), cost=10)
    plan, today = core.price(market, max_rise=0.08, max_cut=0.3), market.fit
    exposed, rises = exposure(plan, baseline(plan.rulebook), 50), plan.prices > today.prices
    revenue, earned = today.prices * today.usage, (today.prices - 10) * today.usage
    assert (exposed.clients, exposed.revenue, exposed.profit) == pytest.approx(
        (rises.sum(), revenue @ rises, earned @ rises)
    )
    assert (exposed.revenue_share, exposed.profit_share) == pytest.approx(
        (revenue @ rises / revenue.sum(), earned @ rises / earned.sum())
    )

    def ahead(leaving):
        book = Book(market, {}, None, None, np.where(np.isin(np.arange(60), leaving), 0, np.inf))
        return book.profit(plan.prices) - 50 - earned.sum()

    costliest = sorted(np.flatnonzero(rises), key=lambda client: ahead([client]))
    assert ahead(costliest[: exposed.largest]) > 0 > ahead(costliest[: exposed.largest + 1])
    assert f"“{market.network.labels[costliest[0]]}”" in sentences.exposed(exposed, market)
    assert exposed.typical == int(ahead([]) / (ahead([]) - ahead(costliest)) * rises.sum())
