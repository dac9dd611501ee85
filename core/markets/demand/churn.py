"""Who leaves: a customer's chance rises with the change in price that it feels, along a logistic curve."""

from dataclasses import dataclass, field

import numpy as np

from ...base import words
from ...base.arrays import Vector, read_only
from ...networks.contracts import as_input_error
from ...networks.network import Network
from ..assumptions import Assumptions
from ..calibration import TodaysFigures
from ..measured.measured_churn import slope_between
from ..measured.segment_churn import MAX_CUSTOMER_CHURN, MIN_CUSTOMER_CHURN, base_churn
from .outcome import Outcome


@dataclass(frozen=True, eq=False)
class Churn:
    """The churn model: each customer's chance of leaving, q = logistic(logit(q⁰) + kn).

    Here n is the change in price that a customer feels, as a share of today's price.

    Attributes:
        prices: Today's prices, p⁰.
        base: q⁰, each customer's chance of leaving in a year at today's price.
        slope: k, how fast the log odds rise with n. In a stack of markets there is one for each client.
    """

    prices: Vector = field(repr=False)
    base: Vector = field(repr=False)
    slope: float | Vector

    def __post_init__(self) -> None:
        read_only(self.base)

    @property
    def log_odds(self) -> Vector:
        """Each customer's log odds of leaving at today's price."""
        return np.log(self.base / (1 - self.base))

    def chances_in(self, outcome: Outcome) -> Vector:
        """Return each customer's chance of leaving. It feels its price less what it has gained from its contacts."""
        demand = outcome.demand
        assert demand.fitted_usage is not None
        gained = demand.effect @ (outcome.usage - demand.fitted_usage)
        felt = (outcome.prices - gained) / self.prices - 1
        return np.where(self.slope * felt == 0, self.base, logistic(self.log_odds + self.slope * felt))


def logistic(log_odds: Vector) -> Vector:
    """Return the chances that have these log odds, without overflow."""
    return 1 / (1 + np.exp(np.minimum(-log_odds, 700)))


def fitted_churn(network: Network, assumptions: Assumptions, fit: TodaysFigures) -> tuple[Churn, tuple[str, ...]]:
    """Return the churn that the assumptions state, and notes. A customer's own in the client table comes first."""
    assert assumptions.churn is not None
    slope = slope_between(assumptions.churn, assumptions.churn_after_rise)
    base, segment_notes = base_churn(network, assumptions)
    contracts = network.contracts
    if contracts is None or "churn" not in contracts.columns:
        return Churn(fit.prices, base, slope), segment_notes
    if contracts.churn_fault:
        raise as_input_error(contracts.churn_fault)
    table_churn = contracts.churn
    customers = fit.usage > 0
    notes = [*segment_notes, f"Each customer's own churn comes from {words.quoted(contracts.columns['churn'])}."]
    if (empty := np.isnan(table_churn) & customers).any():
        used = "that of its segment" if segment_notes else words.percent(assumptions.churn)
        notes.append(f"No churn for {network.counted(empty)}: used {used}.")
    if (clipped := ((table_churn < MIN_CUSTOMER_CHURN) | (table_churn > MAX_CUSTOMER_CHURN)) & customers).any():
        notes.append(
            f"Churn is taken to be between {MIN_CUSTOMER_CHURN:.1%} and {MAX_CUSTOMER_CHURN:.0%} "
            f"for {network.counted(clipped)}. "
            "Above that, saving a customer that is as good as lost would count as growth."
        )
    base = np.where(np.isnan(table_churn), base, np.clip(table_churn, MIN_CUSTOMER_CHURN, MAX_CUSTOMER_CHURN))
    return Churn(fit.prices, base, slope), tuple(notes)
