import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.business.answer.figures import opening_figures
from core.business.answer.parts import EACH_CUSTOMER, NETWORK, ONE_CHANGE, gain_parts
from core.business.case.case import deal_for, make_case
from core.business.case.deal import Deal
from core.business.case.fixed_payment import loss_chances
from core.business.insurance.anchor import justified_peer_share
from core.business.insurance.within_ties import insure_within_ties, lowered_share
from core.business.settings import DealTerms, InsuranceAssumptions, Uncertainty
from core.business.stress.stress import stress
from core.output.charts.business import gain_map
from core.output.files.price_cards import price_cards
from core.pricing.plans import planning
from core.workspace.examples.examples import BOOK, example_network
from tests.support.subscriptions import RULES, lines, market_of, monthly_revenue, network_of, plan_of

UNDATED = {name: value for name, value in RULES.items() if name != "start"}


def with_baseline(plan):
    return plan, planning.baseline(plan.rulebook)


@settings(max_examples=12)
@given(st.integers(0, 10_000), st.sampled_from(["individual", "blind", "tiers"]))
def test_the_parts_are_positive_add_up_and_end_in_what_the_insurer_shares(seed, scheme):
    plan, baseline = with_baseline(core.price(market_of(network_of(lines(seed))), scheme, relative=True, **RULES))
    parts = gain_parts(plan, baseline)
    if plan.profit <= baseline.profit:
        assert parts is None
        return
    gains = dict(parts.steps)
    assert min(gains.values()) > 0
    assert sum(gains.values()) == pytest.approx(plan.profit - baseline.profit)
    assert gains.get(NETWORK, 0) == pytest.approx(max(make_case(plan, baseline).network_worth, 0), abs=1e-4)


@pytest.mark.parametrize("scheme", ["individual", "tiers"])
def test_the_parts_the_case_and_the_deal_agree_on_the_networks_worth(scheme):
    plan, baseline = with_baseline(core.price(core.generate("star", 8), scheme))
    case = make_case(plan, baseline)
    worth = plan.profit - max(baseline.profit, case.without_ties.profit)
    assert worth > 0
    assert case.network_worth == worth
    assert deal_for(plan, baseline, DealTerms()).gain == worth
    assert dict(gain_parts(plan, baseline).steps)[NETWORK] == pytest.approx(worth)


def test_the_waterfall_is_worked_out_only_when_asked_for():
    plan, baseline = with_baseline(core.price(core.generate("star", 8), "tiers"))
    case = make_case(plan, baseline)
    assert "waterfall" not in vars(case)
    assert case.waterfall.start_profit == baseline.profit
    assert case.waterfall.gain == pytest.approx(plan.profit - baseline.profit)


def test_without_a_peer_effect_the_first_part_is_the_best_flat_change_and_the_network_earns_nothing():
    market = market_of(network_of(lines(1)), peer_share=0, churn_at_ten=0.17)
    plan, baseline = with_baseline(core.price(market, **RULES))
    book = plan.rulebook
    flat = max(book.demand.outcome(book.today * (1 + change)).profit for change in np.linspace(-0.2, 0.1, 3001))
    assert dict(gain_parts(plan, baseline).steps) == pytest.approx(
        {ONE_CHANGE: flat - baseline.profit, EACH_CUSTOMER: plan.profit - flat}, abs=0.01
    )


def test_with_dates_and_churn_there_are_four_figures_and_without_them_three():
    network = network_of(lines(2))
    plan, baseline = with_baseline(core.price(market_of(network), **RULES))
    calendar = core.calendar(plan)
    first_year = sum(month.profit_gain for month in calendar.months if month.month < "2028")
    wanted = [
        first_year,
        plan.profit - baseline.profit,
        plan.revenue - baseline.revenue,
        plan.churn[plan.rulebook.listed].sum(),
    ]
    assert [figure.value for figure in opening_figures(plan, baseline, calendar)] == pytest.approx(wanted)

    plan, baseline = with_baseline(core.price(market_of(network, churn=None, churn_at_ten=None), **UNDATED))
    wanted = [baseline.profit, plan.profit, plan.revenue - baseline.revenue]
    assert [figure.value for figure in opening_figures(plan, baseline, None)] == pytest.approx(wanted)


def test_a_fixed_payment_is_as_risky_as_a_running_cost_of_that_size():
    plan, baseline = with_baseline(plan_of(lines(3, 60)))
    deal = Deal(make_case(plan, baseline).network_worth, DealTerms(share=0.9))
    doubts = Uncertainty(draws=20)
    unpaid, paid = loss_chances(plan, baseline, deal, doubts)
    assert paid > unpaid
    assert paid == stress(plan, baseline, doubts, deal.insurer).bold.loss_chance


def test_few_ties_carry_as_much_of_the_claims_as_they_can():
    rows = [row | {"Reseller": "Firm 0" if row["Company"] == "Firm 2" else ""} for row in lines(4)]
    plan, baseline = with_baseline(plan_of(rows))
    insurance = insure_within_ties(plan, baseline, InsuranceAssumptions(years=2000))
    assert insurance.model.spread == pytest.approx(1, abs=0.05)
    assert "most that your ties can carry" in lowered_share(insurance, InsuranceAssumptions())
    assert lowered_share(insurance, replace(InsuranceAssumptions(), third_party=insurance.cover.third_party)) is None


@pytest.mark.parametrize("start", ["2027-01-01", "2041-06-01"])
def test_the_home_example_owes_a_visible_part_to_its_network_from_any_start(start):
    network = example_network(BOOK)
    peer_share = justified_peer_share(network, InsuranceAssumptions())
    market = core.calibrate(network, cost=1, elasticity=0.4, peer_share=peer_share, churn=0.1)
    plan, baseline = with_baseline(core.price(market, **RULES | {"start": start}))
    parts = gain_parts(plan, baseline)
    assert dict(parts.steps)[NETWORK] > parts.gain / 4
    assert 0.7 < core.calendar(plan).months[12].renewed_share < 1


def test_a_name_on_a_card_stays_text():
    rows = [row | {"Company": row["Company"].replace("Firm 5", "<img src=x>")} for row in lines(5, 9)]
    cards = price_cards(plan_of(rows), "", "Largest revenue first", 1)
    assert "<img" not in cards
    assert "&lt;img src=x&gt;" in cards


def test_the_reports_first_page_is_for_finance_and_names_no_insurer_without_a_deal():
    rows = lines(6, 40)
    plan, baseline = with_baseline(plan_of(rows))
    first, rest = core.report(plan, insurer_share=0, draws=4).partition("</head>")[2].split("</section>")
    revenues = {}
    for row in rows:
        if row["Status"] == "Active":
            revenues[row["Company"]] = revenues.get(row["Company"], 0) + monthly_revenue(row)
    assert re.findall(r"<td>(Firm \d+)</td>", first) == sorted(revenues, key=revenues.get, reverse=True)[:10]
    assert all(figure.shown(plan) in first for figure in opening_figures(plan, baseline, core.calendar(plan)))
    assert "What must be true" in first
    assert not re.search("insurer|Gini|surplus|[Ll]oad", first)
    assert "The deal with the insurer" not in rest


def test_a_crumb_from_knowing_each_customer_is_counted_with_one_change():
    market = market_of(network_of(lines(1)), peer_share=0, churn_at_ten=0.153)
    plan, baseline = with_baseline(core.price(market, **RULES))
    assert plan.profit > core.price(market, "uniform", relative=True, **RULES).profit + 0.1
    assert dict(gain_parts(plan, baseline).steps) == pytest.approx({ONE_CHANGE: plan.profit - baseline.profit})


def test_the_border_of_the_losses_runs_between_the_cells_of_the_map():
    plan, baseline = with_baseline(core.price(core.generate("star", 8)))
    chart = gain_map(stress(plan, baseline, Uncertainty(draws=2), 0, 2))
    cells = chart.data[0]
    [border] = [trace for trace in chart.data if trace.name == "Where losses begin"]
    assert len(border.x) > 0
    centres = (cells.x[1:] + cells.x[:-1]) / 2
    for start in range(0, len(border.x), 3):
        middle = (np.mean(border.x[start : start + 2]), np.mean(border.y[start : start + 2]))
        assert not (np.isclose(centres, middle[0]).any() and np.isclose(cells.y, middle[1]).any())
