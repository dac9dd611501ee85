"""What is left when rivals do the same?"""

import streamlit as st

from core.base import words
from core.output.charts.competition import rounds_chart, vendor_curves_chart
from core.output.maps.picture import contest_picture
from core.pricing.plans.planning import baseline
from core.pricing.summaries import wording
from core.studies.competition import what_if
from core.studies.competition.contest import assign_vendors, omission_notes
from core.studies.competition.curves import market_curves
from core.studies.competition.structure import MarketStructure
from core.workspace import settings
from ui import controls, frame, messages, widgets
from ui.panels.studies import competition_panel
from ui.server.cache import cached
from ui.session import compute, downloads, state
from ui.view import network_view

CURVE_UNASKED_UP_TO = 100_000

frame.enter()
st.title("Competition", anchor=False)
answer = st.container()
competition_panel.show()
market = compute.market()
structure = settings.pick(MarketStructure, state.values())
rules = compute.rules()
owner, names = cached(assign_vendors, "Assigning clients")(market, structure)
profit = words.titled("Profit", market.currency)

st.header("What is pricing by network worth to you?", anchor=False)
you = 0 if owner is None else controls.buttons("you", dict(enumerate(names, 1))) - 1
stakes = cached(what_if.payoff_table, "Comparing who prices by network")(market, structure, you, rules)
with answer:
    messages.headline(stakes.summary(market.money))
    left_out = omission_notes(market, rules)
    messages.info(" ".join(left_out))
columns = ["Who prices by network", words.titled("Your profit", market.currency), "Change", "Rivals' profit"]
table = stakes.table().replace({"informed": what_if.CASES}).set_axis(columns, axis=1)
widgets.table(table, {"Change": "percent"}, alt="Your profit, by who prices by network")
messages.captions(
    [
        "To price by network is to set individual prices. The others charge what is best if there are no ties.",
        stakes.caveat(),
        wording.demand_caveat(market),
    ]
)

st.header("Round by round", anchor=False)
competition_panel.round_controls()
contest = compute.contest(market, structure, rules)
if contest.converged:
    messages.say(contest.summary())
else:
    messages.warning(contest.summary())
for column, place in zip(("mean_price", "profit"), st.columns(2), strict=True):
    with place:
        about = f"Each vendor's {column.replace('_', ' ')}, round by round"
        widgets.chart(cached(rounds_chart)(contest, column), f"rounds_{column}", about)
messages.captions(note for note in contest.notes if note not in left_out)

picture = cached(contest_picture)(compute.scene(market.network), contest, cached(baseline)(contest.rulebook))
network_view.show(picture, key="competition_view")
widgets.download("Vendors and prices (CSV)", "competition.csv", downloads.competition, compute.snapshot())

st.header("Against a monopoly" if contest.rulebook.today is None else "Against a monopoly, and today", anchor=False)
columns = ["Market", profit, "Mean price of a unit", "Protection bought", "Client surplus"]
widgets.table(cached(what_if.against_monopoly)(contest).set_axis(columns, axis=1), alt="Against a monopoly")

st.header("Each vendor's profit ratio over μ", anchor=False)
if market.network.tie_count <= CURVE_UNASKED_UP_TO or st.toggle("Compute the curves (slow on a network this large)"):
    curves = cached(market_curves, "Sweeping μ")(market, structure, rules)
    widgets.chart(cached(vendor_curves_chart)(curves, contest.vendors), "vendor_curves", "Each vendor's ratio over μ")
    st.caption(
        "A vendor's profit if all ignore the network (P0), over its profit if all set individual prices (P1). "
        "A gap marks a μ at which the model does not hold."
    )
