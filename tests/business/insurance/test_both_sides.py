"""What each side gains, and which markets get no saving in money."""

import html
import json

import pytest

import core
from core.base import words
from core.business.case.case import make_case
from core.business.insurance.both_sides import both_sides
from core.business.settings import DealTerms, InsuranceAssumptions
from core.cli import main
from core.pricing.plans.planning import baseline
from tests.support.reference import star

TIES = "docs/example/ties.csv"


@pytest.fixture(scope="module")
def rise():
    """The hub's price is cut, and the others' rise so far that claims do too."""
    network = star().with_clients(price=50.0, usage=[20.0, 100, 100, 100])
    return core.price(core.calibrate(network, cost=10, elasticity=0.6), max_rise=0.5, max_cut=0.3, headroom=0.1)


def test_each_sides_gain_agrees_with_the_simulated_insurer(rise):
    case = make_case(rise, baseline(rise.rulebook))
    sides = both_sides(case, rise, DealTerms(running_cost=5, share=0.4), InsuranceAssumptions())
    claims = core.insure(rise, years=2000)
    paid = 0.4 * (rise.profit - case.without_ties.profit - 5)
    assert paid > 0
    assert sides.vendor == pytest.approx(rise.profit - case.baseline.profit - 5 - paid)
    assert sides.insurer == pytest.approx(12 * paid + claims.before.expected_loss - claims.after.expected_loss)


@pytest.mark.parametrize(("mean_claim", "outweighs"), [(1e7, True), (1.0, False)])
def test_the_reports_first_page_gives_both_sides(rise, mean_claim, outweighs):
    report = html.unescape(core.report(rise, draws=2, mean_claim=mean_claim).partition("<body>")[2])
    first_page = report.partition("</section>")[0]
    assert "you gain" in first_page and "is paid" in first_page
    assert ("added claims outweigh its payment" in first_page) == outweighs
    assert "<td>Peer share, assumed</td><td>20.0%</td>" in report


def test_a_list_of_ties_gets_no_saving_in_money_and_keeps_its_keys(capsys):
    main(["insure", TIES, "--years", "2000", "--json"])
    result = json.loads(capsys.readouterr().out)
    before, after = (result[side]["expected_loss"] for side in ("before", "after"))
    main(["insure", TIES, "--years", "2000"])
    plan = core.price(TIES)
    report = core.report(plan, draws=2).partition("<body>")[2]
    for text in (capsys.readouterr().out, report, repr(core.insure(plan, years=2000))):
        assert "cuts claims by" in text and "saves" not in text and "Average annual loss" not in text
        assert words.amount(before - after) not in text
