"""An example of every chart in core/output/charts. A new chart needs a line here."""

from dataclasses import replace
from functools import cache

import core
from core.business.case.fairness import Fairness
from core.business.estimation.churn.churn_details import response
from core.business.estimation.usage.details import binned_scatters
from core.business.insurance.joint import trade_off
from core.business.renewals.frontier import frontier
from core.business.settings import Uncertainty
from core.business.stress.stress import stress
from core.output.charts import (
    business,
    competition,
    curves,
    evidence,
    influence,
    insurance,
    paper,
    prices,
    renewals,
    survey,
)
from core.pricing.plans.planning import baseline
from core.pricing.summaries.moves import moves
from core.studies.paper.figures import paper_figure
from core.studies.paper.presets import PRESETS
from core.workspace.examples.examples import example_network
from tests.support.churning import with_contracts
from tests.support.histories import history
from tests.support.offers import offers


@cache
def plans():
    """A vendor's plan, and today's prices."""
    network = with_contracts(example_network("vendor-book"), 0)
    market = core.calibrate(network, cost=4, elasticity=0.6, peer_share=0.2, churn=0.08, churn_at_ten=0.14)
    plan = core.price(market, max_rise=0.1, max_cut=0.1, start="2027-01-01")
    return plan, baseline(plan.rulebook)


@cache
def insured():
    return core.insure(plans()[0])


def curve(kind="attachment"):
    return core.sweep_generated(kind, 20, draws=3)


def paper_panel(number):
    setup = replace(next(iter(PRESETS.values())), size=20, draws=2)
    return paper.panels(paper_figure(number, setup))[0][1]


EXAMPLES = {
    "lorenz_chart": lambda: business.lorenz_chart(Fairness(*plans()[::-1])),
    "gain_map": lambda: business.gain_map(stress(*plans(), Uncertainty(draws=2), 0.01 * plans()[0].profit, 2)),
    "rounds_chart": lambda: competition.rounds_chart(core.compete(core.generate("star", 6), "switching"), "profit"),
    "vendor_curves_chart": lambda: competition.vendor_curves_chart([curve(), curve("star")], ["North", "South"]),
    "binned_scatter_chart": lambda: evidence.binned_scatter_chart(
        binned_scatters(core.estimate(*history()))[1], "Its contacts' usage, as their prices moved it"
    ),
    "response_chart": lambda: evidence.response_chart(response(core.estimate_churn(offers()))),
    "curve_chart": lambda: influence.curve_chart(curve(), mu=0.3),
    "curves_chart": lambda: curves.curves_chart(
        core.curves({"Hubs": curve(), "Trees": curve("tree")}), as_gain=True, bounds_of=["Hubs"], mu=0.3
    ),
    "exceedance_chart": lambda: insurance.exceedance_chart(insured()),
    "trade_off_chart": lambda: insurance.trade_off_chart(insured(), trade_off(insured())),
    "panels of curves": lambda: paper_panel(3),
    "panels of clients": lambda: paper_panel(5),
    "price_against_centrality": lambda: prices.price_against_centrality(*plans()),
    "moves_chart": lambda: prices.moves_chart(moves(*plans())),
    "gain_by_scheme": lambda: prices.gain_by_scheme(plans(), plans()[1]),
    "captured_by_tiers": lambda: prices.captured_by_tiers([0, 0.6, 0.8, 0.9, 0.93, 0.95], 3),
    "calendar_chart": lambda: renewals.calendar_chart(core.calendar(plans()[0])),
    "survey_chart": lambda: survey.survey_chart(core.survey(plans()[0], draws=2)),
    "frontier_chart": lambda: renewals.frontier_chart(frontier(plans()[0].rulebook), *plans()),
}
