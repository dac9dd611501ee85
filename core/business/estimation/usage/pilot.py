"""A list of random price changes within the rules, with what it will cost and how much it will teach."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import sparse

from ....base import progress, words
from ....base.arrays import Vector, digest
from ....base.errors import InputError, ModelError, Remedy
from ....base.hints import with_option
from ....base.printing import ROWS, Printable
from ....linalg.systems import System
from ....markets.demand.outcome import Outcome
from ....markets.market import Market
from ....markets.measured.measurement import Z_95
from ....markets.rules.rulebook import Rulebook
from ....networks.network import PERIODS
from ....pricing.plans import planning
from ....pricing.plans.plan import Plan
from ...renewals.new_prices import NewPrices, offered_prices
from ...settings import PilotDesign
from ..assignment import allowed, retention_shortfall, rising, shared_coins
from .evidence import share_of
from .findings import WEAK_F
from .panel import MIN_MOVERS, movers, peer_weights
from .regression import independent

MAX_CANDIDATES = 100
CANDIDATE_WORK = 2_000_000
# Half-widths above these teach little: a share of the elasticity, and points of the peer share.
USEFUL_ELASTICITY = 0.5
USEFUL_SHARE = 0.2
LONG_RUN_MONTHS = 12
ALL_AT_ONCE = (
    "This pilot's figures and its sheet assume that all prices change at once, but its billing file dates each row at "
    "its own renewal. If you follow those dates, estimate from your real billing history in place of the sheet. If a "
    "price then holds for a whole term, set the periods to that term, to see what the pilot costs."
)


@dataclass(frozen=True)
class Precision:
    """Half the width of the 95% interval that each estimate can expect, and None where there will be none."""

    elasticity: float | None
    peer_share: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Pilot(Printable):
    """Random price changes from which the elasticity and the peer share can be measured, from `pilot`.

    Attributes:
        prices: One for each client of the network. That of a firm with no usage today means nothing.
        expected_cost: The profit given up over all of its periods. It is negative if this list happens to gain.
            With churn it is for a year at least, as those who leave do not come back when the pilot ends.
        precision: For `elasticity` and `peer_share`, half the width of the expected 95% interval, or None.
        informative: Whether the book is large enough to learn both.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> found = core.pilot(core.calibrate(network, cost=18))
        >>> found.informative, found.history().columns.tolist()
        (False, ['client', 'period', 'price', 'usage'])
    """

    rulebook: Rulebook
    design: PilotDesign
    prices: Vector
    expected_cost: float
    precision: Precision
    baseline_profit: float

    @cached_property
    def digest(self) -> str:
        return digest(self.rulebook.digest, self.design)

    @property
    def informative(self) -> bool:
        """Whether the pilot should measure both the elasticity and the peer share closely enough to be of use."""
        return self.learns_elasticity and (self.precision.peer_share or np.inf) <= USEFUL_SHARE

    @property
    def learns_elasticity(self) -> bool:
        """Whether the pilot should measure the elasticity closely enough to be of use."""
        return (self.precision.elasticity or np.inf) <= USEFUL_ELASTICITY * max(
            self.rulebook.market.assumptions.elasticity, 0.5
        )

    def table(self) -> pd.DataFrame:
        """Return the price list, with one row a customer."""
        network = self.rulebook.market.network
        today, usage = _todays_prices_and_usage(self.rulebook.market)
        named = {"label": network.labels.array} if "label" in network.clients else {}
        columns = {"client": network.ids.array, **named, "price": self.prices, "today": today}
        return pd.DataFrame(columns | {"change": np.round(self.prices / today - 1, 12)})[usage > 0].reset_index(
            drop=True
        )

    def history(self) -> pd.DataFrame:
        """Return a history to fill in for `estimate`: today as period 0, then the pilot's periods with no usage."""
        table = self.table()
        usage = _todays_prices_and_usage(self.rulebook.market)[1]
        names = table.filter(["client", "label"])
        periods = [names.assign(period=0, price=table["today"], usage=usage[usage > 0])]
        periods += [names.assign(period=n + 1, price=table["price"], usage=np.nan) for n in range(self.design.periods)]
        return pd.concat(periods, ignore_index=True)

    def summary(self) -> str:
        """Say what the pilot does, costs and teaches."""
        market = self.rulebook.market
        changes = self.table()["change"]
        periods = _costed_periods(market, self.design)
        span = words.count(self.design.periods, market.period or "period")
        if periods > self.design.periods:
            span = f"a year, as leavers do not come back after its {span},"
        share = (
            f" ({words.percent(abs(self.expected_cost) / periods / abs(self.baseline_profit))} of profit)"
            if self.baseline_profit
            else ""
        )
        return (
            f"The pilot raises {words.count(int((changes > 0).sum()), 'price')}, cuts {(changes < 0).sum():,} and "
            "leaves "
            f"{(changes == 0).sum():,}. Over {span} it is expected to {'cost' if self.expected_cost >= 0 else 'gain'} "
            f"{market.money(abs(self.expected_cost))}{share}. {self._precision_sentence()}"
            f"{self._shortfall}"
        )

    @cached_property
    def _shortfall(self) -> str:
        return retention_shortfall(self.rulebook, self.prices)

    def caution(self) -> str | None:
        """Warn that a pilot of less than a year sees only the short-run response. None for a longer one."""
        if 12 / PERIODS[self.rulebook.market.period or "month"] * self.design.periods >= LONG_RUN_MONTHS:
            return None
        return (
            "A pilot this short sees only the short-run response. Usage can take a year to adjust, so the true "
            "elasticity may be far larger than the one that it measures."
        )

    def _precision_sentence(self) -> str:
        elasticity = self.precision.elasticity
        share = self.precision.peer_share
        advice = "Larger changes, looser rules or more periods help."
        if not self.learns_elasticity:
            why = f": the elasticity would be known only to ±{elasticity:.2f}" if elasticity else ""
            return f"The book is too small to learn from{why}. {advice}"
        start = f"It should measure the elasticity to ±{elasticity:.2f}"
        if self.informative and share:
            return f"{start} and the peer share to ±{100 * share:.1f} points, at 95%."
        return f"{start}, but the book is too small, or has too few ties, to learn the peer share from. {advice}"

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), self.table().head(ROWS)


def pilot(rulebook: Rulebook, design: PilotDesign) -> Pilot:
    """Design a pilot: clients are paired by revenue, and a coin sends one of each pair up and the other down.

    Those who must have the same change share a coin. Of many such lists, the one is kept under which contacts' prices
    vary most beside clients' own.
    """
    market = rulebook.market
    today, usage = _todays_prices_and_usage(rulebook.market)
    baseline = planning.baseline(rulebook)
    customers = usage > 0
    down, up = (np.where(customers, allowed(rulebook, today * (1 + way * design.change)), today) for way in (-1, 1))
    free = np.flatnonzero(up > down)
    if not len(free):
        raise ModelError(
            "The rules let no customer's price move that far or to another step. Loosen them, or make the change "
            "larger."
        )
    _, coins = shared_coins(rulebook, up > down)
    order = np.argsort(-np.bincount(coins, (today * usage)[free]), kind="stable")
    weights = peer_weights(market.network.ties, usage)
    rng = np.random.default_rng(design.seed)
    count = int(np.clip(CANDIDATE_WORK // (market.size + weights.nnz), 3, MAX_CANDIDATES))

    def draw() -> Vector:
        rises = np.zeros(market.size, bool)
        rises[free] = rising(order, rng)[coins]
        return np.where(rises, up, down)

    lists = (draw() for _ in progress.steps(range(count), "Drawing lists"))
    prices = max(lists, key=lambda each: _instrument_variation(_log_changes(each, market), weights, customers))
    outcome = rulebook.demand.outcome(prices)
    cost = (baseline.profit - outcome.profit) * design.periods
    if market.churn is not None:
        cost += _lost_afterwards(rulebook, outcome, baseline) * (_costed_periods(market, design) - design.periods)
    return Pilot(
        rulebook,
        design,
        prices,
        cost,
        _precision(_log_changes(prices, market), market, weights, design),
        baseline.profit,
    )


def pilot_rows(drawn: Pilot) -> NewPrices:
    """Return the pilot's price on each of the user's rows, as a customer's mean price may be on no invoice."""
    usage = _todays_prices_and_usage(drawn.rulebook.market)[1]
    return offered_prices(planning.baseline(drawn.rulebook), drawn.prices, usage > 0)


def _costed_periods(market: Market, design: PilotDesign) -> int:
    return design.periods if market.churn is None else max(design.periods, PERIODS[market.period or "month"])


def _lost_afterwards(rulebook: Rulebook, outcome: Outcome, baseline: Plan) -> float:
    """Return the profit a period that goes with the pilot's extra leavers, once prices are back at today's.

    It is never a gain: a cut that is taken back cannot be counted on to keep anybody for the rest of the year.
    """
    churn = rulebook.market.churn
    assert churn is not None
    before = churn.chances_in(baseline.outcome)
    extra = churn.chances_in(outcome) - before
    return max(0.0, float((baseline.outcome.margins * baseline.usage) @ (extra / (1 - before))))


def _todays_prices_and_usage(market: Market) -> tuple[Vector, Vector]:
    if market.fit is None:
        remedies = []
        if market.network.has("price", "usage"):
            remedies.append(Remedy("Fit to today's prices", {"calibrate": True}))
        raise InputError(
            with_option(
                "A pilot changes today's prices. Add a client table with price and usage, and fit the market to it",
                "--calibrate",
            ),
            *remedies,
        )
    return market.fit.prices, market.fit.usage


def _log_changes(prices: Vector, market: Market) -> Vector:
    today, usage = _todays_prices_and_usage(market)
    return np.log(np.where((usage > 0) & (prices > 0), prices / today, 1))


def _instrument_variation(changes: Vector, weights: sparse.csr_array, customers: np.ndarray) -> float:
    """Return how much contacts' changes vary once clients' own are known."""
    own_changes, contact_changes = (each[customers] - each[customers].mean() for each in (changes, weights @ changes))
    return float(
        contact_changes @ contact_changes
        - (contact_changes @ own_changes) ** 2 / max(own_changes @ own_changes, 1e-300)
    )


def _precision(changes: Vector, market: Market, weights: sparse.csr_array, design: PilotDesign) -> Precision:
    """Predict the precision of two-stage least squares on the change from today, if the assumptions are true."""
    elasticity = market.assumptions.elasticity
    customers = _todays_prices_and_usage(market)[1] > 0
    effect = min(market.peer_share * elasticity, 0.95)
    response = System(np.ones(market.size), effect * weights).solve(-elasticity * changes, customers)
    contact_changes = weights @ changes
    own_changes, peers, *instruments = (
        each[customers] - each[customers].mean()
        for each in (changes, weights @ response, contact_changes, weights @ contact_changes)
    )
    variance = design.noise**2 * (1 + 1 / design.periods)
    if movers(own_changes[:, None]) < MIN_MOVERS:
        return Precision(None, None)
    alone = Precision(Z_95 * float(np.sqrt(variance / (own_changes @ own_changes))), None)
    basis = np.array([own_changes, *instruments])[independent([own_changes, *instruments])]
    if len(basis) < 2 or movers(instruments[0][:, None]) < MIN_MOVERS:
        return alone
    both = np.array([own_changes, np.linalg.lstsq(basis.T, peers)[0] @ basis])
    explained = both[1] @ both[1] - (both[1] @ own_changes) ** 2 / (own_changes @ own_changes)
    spread = variance * weights[customers].power(2).sum() / customers.sum() + np.mean((peers - both[1]) ** 2)
    if explained < WEAK_F * (len(basis) - 1) * spread:
        return alone
    covariance = variance * np.linalg.inv(both @ both.T)
    return Precision(Z_95 * float(np.sqrt(covariance[0, 0])), Z_95 * share_of(elasticity, effect, covariance)[0].error)
