"""A pilot of renewal offers: random changes around the plan's, with what they cost and how well they measure churn."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from ....base import words
from ....base.arrays import Mask, Vector, digest, months_later
from ....base.errors import ModelError, Remedy
from ....base.hints import with_option
from ....base.printing import ROWS, Printable
from ....markets.measured.measurement import Z_95
from ....networks.network import PERIODS
from ....pricing.plans.plan import Plan
from ....readers.billing.offers import RenewalLog
from ....readers.billing.offers.columns import PLANNED
from ...renewals.sheet import pilot_sheet
from ...settings import PilotDesign
from ..assignment import allowed, retention_shortfall, rising, shared_coins
from .churn_evidence import MIN_CHANGE_SPREAD, MIN_LEAVERS
from .churn_model import ChurnModel, regressors_of
from .logit import Logit, inverted

# A slope is worth measuring to within itself, or to within this if it is smaller.
USEFUL_SLOPE = 2.0
MAX_WINDOW = 36


@dataclass(frozen=True)
class ChurnPrecision:
    """Half the width of the 95% interval that each estimate can expect, and None where there will be none."""

    churn: float | None = None
    churn_at_ten: float | None = None
    slope: float | None = None


@dataclass(frozen=True, eq=False, repr=False)
class OfferPilot(Printable):
    """Random renewal offers from which churn can be measured, from `pilot` in a market with churn.

    Attributes:
        prices: One for each client of the network. Those who get no offer keep today's.
        expected_cost: The profit given up in a year, beside offering the same customers the plan's prices.
        precision: For `churn`, `churn_at_ten` and `slope`, half the width of the expected 95% interval, or None.
        informative: Whether the book is large enough to tell the assumed response to price from none.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> found = core.pilot(core.calibrate(network, cost=18, churn=0.1), max_rise=0.1, max_cut=0.2)
        >>> found.informative, found.log().columns[-1]
        (False, 'outcome')
    """

    plan: Plan
    design: PilotDesign
    prices: Vector = field(repr=False)
    offered: Mask = field(repr=False)
    expected_cost: float
    extra_leavers: float
    precision: ChurnPrecision

    @cached_property
    def digest(self) -> str:
        return digest(self.plan.digest, self.design)

    @property
    def informative(self) -> bool:
        """Whether the pilot should tell the assumed response to price from none."""
        churn = self.plan.market.churn
        assert churn is not None
        return (self.precision.slope or np.inf) <= max(float(churn.slope), USEFUL_SLOPE)

    def table(self) -> pd.DataFrame:
        """Return the price list, with one row an offer."""
        rulebook = self.plan.rulebook
        network = rulebook.market.network
        assert rulebook.today is not None
        table = pd.DataFrame({"client": network.ids.array})
        if "label" in network.clients:
            table["label"] = network.labels.array
        table["price"] = self.prices
        table["today"] = rulebook.today
        table["change"] = np.round(self.prices / rulebook.today - 1, 12)
        table["planned_change"] = np.round(self.plan.prices / rulebook.today - 1, 6)
        if rulebook.timetable:
            table["effective"] = np.datetime_as_string(rulebook.timetable.effective)
            table["notify_by"] = np.datetime_as_string(rulebook.timetable.notify_by)
        return table[self.offered].reset_index(drop=True)

    def log(self) -> pd.DataFrame:
        """Return your own rows with their offers and an empty outcome. Filled in, `estimate_churn` reads it."""
        return pilot_sheet(self.plan, self.prices, self.offered).table()

    def summary(self) -> str:
        """Say what the pilot does, costs and teaches."""
        rulebook = self.plan.rulebook
        whom = "each at its next renewal"
        if rulebook.timetable:
            window = words.count(self.design.months, "month")
            whom = f"who renew in the {window} from {words.day(rulebook.timetable.start)}"
        verb = "cost" if self.expected_cost >= 0 else "gain"
        more = "more" if self.extra_leavers >= 0 else "fewer"
        return (
            f"The pilot makes offers to {words.count(int(self.offered.sum()), 'customer')}, {whom}. Beside the plan's "
            f"prices it is expected to {verb} {rulebook.market.money(abs(self.expected_cost))} in a year, with "
            f"{words.leavers(abs(self.extra_leavers))} {more} leavers. {self._precision_sentence()}"
            f"{self._shortfall}"
        )

    @cached_property
    def _shortfall(self) -> str:
        return retention_shortfall(self.plan.rulebook, self.prices)

    def _precision_sentence(self) -> str:
        advice = "Larger changes, looser rules or a longer window help."
        precision = self.precision
        if precision.churn is None or precision.churn_at_ten is None:
            return f"The book is too small to learn from: too few would leave. {advice}"
        margins = (
            f"churn to ±{100 * precision.churn:.1f} points at today's price and to ±{100 * precision.churn_at_ten:.1f} "
            "after a rise of 10%"
        )
        if self.informative:
            return f"It should measure {margins}, at 95%."
        return (
            f"The book is too small to learn from: it would measure {margins}, and could not tell the effect that "
            f"you assume from none. {advice}"
        )

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table().head(ROWS)


def offer_pilot(plan: Plan, design: PilotDesign) -> OfferPilot:
    """Design a pilot of offers around the plan's prices.

    Customers are paired by the plan's change and by revenue, and a coin sends one of each pair up.
    """
    rulebook = plan.rulebook
    today = rulebook.today
    assert today is not None and rulebook.market.churn is not None
    down = allowed(rulebook, plan.prices - design.change * today)
    up = allowed(rulebook, plan.prices + design.change * today)
    renews = _in_window(plan, design)
    offered = renews & (up > down)
    if not offered.any():
        raise ModelError(
            "The rules let no price move among those who renew in the pilot's window. Loosen them, or make the change "
            "larger."
        )
    others = np.where(renews, plan.prices, today)
    prices = np.where(offered, np.where(_choose_rises(plan, offered, design), up, down), others)
    outcome = rulebook.demand.outcome(prices)
    planned = rulebook.demand.outcome(others)
    if not (outcome.settled and planned.settled):
        raise ModelError("At the pilot's prices usage never settles. Make the change smaller, or lower the peer share.")
    chances = rulebook.market.churn.chances_in(outcome)
    extra_leavers = float((chances - rulebook.market.churn.chances_in(planned))[rulebook.listed].sum())
    cost = (planned.profit - outcome.profit) * PERIODS[rulebook.market.period or "month"]
    return OfferPilot(plan, design, prices, offered, cost, extra_leavers, _precision(plan, prices, offered, chances))


def _in_window(plan: Plan, design: PilotDesign) -> Mask:
    """Mark the customers who renew in the pilot's window. Without a calendar, all do."""
    customers = plan.rulebook.listed & ~plan.market.network.outside
    dates = plan.rulebook.timetable
    if dates is None:
        return customers
    [end] = months_later(np.array([dates.start]), np.array([design.months]))
    renews = customers & (dates.effective < end)
    if not renews.any():
        longer = Remedy(f"Take {MAX_WINDOW} months", {"pilot_months": MAX_WINDOW})
        raise ModelError(
            with_option(
                f"No customer renews in the pilot's {words.count(design.months, 'month')}. Make it longer", "--months"
            ),
            *([longer] if design.months < MAX_WINDOW else []),
        )
    return renews


def _choose_rises(plan: Plan, offered: Mask, design: PilotDesign) -> Mask:
    """Choose at random whose offer goes up. Those who must have the same change share a coin."""
    rulebook = plan.rulebook
    fit = rulebook.market.fit
    assert fit is not None
    first, of_offer = shared_coins(rulebook, offered)
    revenue = np.bincount(of_offer, (fit.prices * fit.usage)[offered])
    planned = np.round(plan.prices / fit.prices, 2)[offered][first]
    order = np.lexsort((-revenue, planned))
    coins = np.zeros(len(offered), bool)
    coins[offered] = rising(order, np.random.default_rng(design.seed))[of_offer]
    return coins


def _precision(plan: Plan, prices: Vector, offered: Mask, chances: Vector) -> ChurnPrecision:
    """Predict the precision from the information in the logit that will read the log, if the assumed churn is true."""
    today = plan.rulebook.today
    churn = plan.market.churn
    assert today is not None and churn is not None
    changes = (prices / today - 1)[offered]
    planned = np.round(plan.prices / today - 1, 6)[offered]
    expected = chances[offered]
    regressors = regressors_of(RenewalLog(changes, expected > 1, traits={PLANNED: planned}), [PLANNED])
    if regressors is None or regressors.spread < MIN_CHANGE_SPREAD or expected.sum() < MIN_LEAVERS:
        return ChurnPrecision()
    rows = regressors.rows
    coefficients = np.linalg.lstsq(rows.T, np.log(expected / (1 - expected)))[0]
    covariance = inverted((rows * expected * (1 - expected)) @ rows.T)
    model = ChurnModel(regressors, Logit(coefficients, covariance, covariance))
    measured = model.measured()
    half_widths = [(share.high - share.low) / 2 for share in (measured.at_today, measured.at_ten)]
    return ChurnPrecision(half_widths[0], half_widths[1], Z_95 * model.slope.error)
