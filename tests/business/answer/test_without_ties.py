"""A book with no ties is priced customer by customer, and its case says nothing of a network."""

import html
import re

import numpy as np
import pandas as pd
import pytest

import core
from core.business.answer.reaction import reaction
from core.business.case.fairness import default_grouping
from core.business.settings import Uncertainty
from core.business.stress.stress import stress
from core.output.charts.business import gain_map
from core.output.files.csv_file import to_rounded_csv
from core.pricing.plans.planning import baseline
from core.pricing.summaries import rule_costs, wording
from tests.support.by_hand import network_in, risen

BOOK = "Customer,Currency,Start Date,Sector,Seats,Price a month,Depends On\n"
BOOK += "Ash,USD,2025-01-01,Law,10,10,\nBirch,USD,2025-01-01,Law,10,10,{0}\n"
BOOK += "Cedar,USD,2025-02-01,Law,10,10,\nElm,USD,2025-02-01,Retail,10,10,{0}\n"
OF_TIES = ("some ties wrong", "Gain if ties do nothing", "Bonacich centrality", "Peer effect.", "Noise in the weights")


@pytest.mark.parametrize(("provider", "has_ties"), [("", False), ("Ash", True)])
def test_the_report_and_the_map_speak_of_ties_only_if_there_are_any(provider, has_ties):
    market = core.calibrate(network_in(BOOK.format(provider)), cost=1, elasticity=0.4, peer_share=0.1)
    plan = core.price(market, max_rise=0.1, max_cut=0.1)
    text = html.unescape(re.sub(r"(?s)<script.*?</script>", "", core.report(plan)))
    assert [phrase in text for phrase in OF_TIES] == [has_ties] * len(OF_TIES)
    cells = gain_map(stress(plan, baseline(plan.rulebook), Uncertainty(draws=2), 0, 2)).data[0]
    assert np.shape(cells.z) == (5, 9 if has_ties else 1)


def test_sentences_leave_out_what_is_nothing_and_name_the_period():
    """Revenue is 400 × (1 + c)(1 − 0.2c): 431.20 at a rise of 10%, and 720 at its best."""
    plan = risen(BOOK.format(""))
    assert wording.movements(plan).startswith("Prices rise for 4 clients. ")
    assert "contacts" not in wording.elasticity(plan.market)
    assert rule_costs.sentence(plan, rule_costs.rule_costs(plan)[0]).endswith("costs $288.80 a month.")


def test_a_currency_or_a_date_is_no_group():
    assert default_grouping(network_in(BOOK.format(""))) == "Sector"


def test_a_download_has_no_rounding_errors():
    table = pd.DataFrame({"figure": [0.1 + 0.05, -1585.7599999999996, 0, np.nan, 1e-30, 123456789012345.0], "n": 1})
    cells = [line.removesuffix(",1") for line in to_rounded_csv(table).decode().splitlines()[1:]]
    assert cells[:5] == ["0.15", "-1585.76", "0", "", "1e-30"]
    assert float(cells[5]) == 123456789012345


def test_a_persons_name_is_no_group():
    assert default_grouping(network_in(BOOK.format("").replace("Sector", "Contact First Name"))) is None


def test_the_reaction_leads_from_the_prices_to_the_revenue():
    """40 seats at 10 rise by 10%. Then 2% of them go, at the new price of 11."""
    market = core.calibrate(network_in(BOOK.format("")), cost=5, elasticity=0.2, peer_share=0)
    plan = core.price(market, max_rise=0.1, max_cut=0.1)
    today = baseline(plan.rulebook)
    assert reaction(plan, today) == (
        "At today's usage, the new prices raise revenue by $40.00 a month. "
        "Changes in usage lower it by $8.80, and lower your costs by $4.00."
    )
    assert reaction(today, today) is None
