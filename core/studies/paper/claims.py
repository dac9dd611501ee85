"""The paper's claims. Each has a rule that turns a computed value into a verdict."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import Enum
from functools import cache

import numpy as np
import pandas as pd

from ...base import progress, words
from ...base.errors import ModelError
from ...base.limits import LOCAL, Limits
from ...markets.assumptions import Assumptions
from ...markets.market import Market
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.rulebook import apply_rules
from ...markets.rules.rules import NO_RULES
from ...networks.generators import Recipe
from ...pricing.plans.planning import make_plan
from ...pricing.plans.request import Request
from ...pricing.two_price import relaxation
from ...pricing.two_price.plan import GOEMANS_WILLIAMSON, given_prices, theorem_5_constant
from ...pricing.two_price.quadratic import Quadratic
from ...pricing.two_price.rounding import round_and_search
from ..competition.contest import compete
from ..competition.structure import MarketStructure
from ..curves.curve import generated_curve
from ..partial.beliefs import TrueMarket
from .figures import paper_figure, small_market
from .presets import PRESETS, READINGS, Setup

SINGLE_DRAWS = 10
NO_VALUE = "no value: most draws have a load of 1 or more"


class ClaimStatus(Enum):
    """How a claim fares under the two readings of the paper's settings."""

    HOLDS = "Holds"
    ONLY_PRINTED = "Holds only as printed"
    ONLY_CONSISTENT = "Holds only in the consistent reading"
    UNDECIDED = "Undecided"
    FAILS = "Fails"


@dataclass(frozen=True)
class ClaimResult:
    """A claim's computed value in words, and whether the claim holds. `holds` is None if there is no value to judge."""

    value: str
    holds: bool | None


class _ClaimTests:
    """The tests of the claims under one reading. Each figure is computed once, however many claims use it."""

    def __init__(self, setup: Setup, printed: bool, limits: Limits) -> None:
        self.setup = replace(setup, bounds=False)
        self.printed = printed
        self.limits = limits
        self.table = cache(lambda number: paper_figure(number, self.setup, limits).table)

    def curves(self, number: int) -> pd.DataFrame:
        """Return a figure's ratios, a column a panel and a row a μ, with no value where most draws are unbounded."""
        table = self.table(number)
        ratios = table["ratio"].where(table["unbounded"] <= table["draws"] / 2)
        return table.assign(ratio=ratios).pivot_table("ratio", "mu", "panel", dropna=False)

    def markets(self, beta: float, size: int) -> list[Market]:
        """Return the bounded markets among the first few draws of an attachment network."""
        recipe, assumptions = self.setup.attachment(beta, size)
        seeds = range(recipe.seed, recipe.seed + min(SINGLE_DRAWS, self.setup.draws))
        markets = [small_market(replace(recipe, seed=seed), assumptions, self.setup.mu) for seed in seeds]
        return [market for market in markets if market.bounded]

    def gain(self, number: int, claimed: float) -> ClaimResult:
        """Test whether the largest gain in a figure is near the claimed one."""
        usable = self.table(number).query("unbounded <= draws / 2")
        if usable.empty:
            return ClaimResult(NO_VALUE, None)
        best = usable.loc[usable["ratio"].idxmin()]
        gain = 1 / best["ratio"] - 1
        text = f"{words.percent(gain, signed=True)} at {best['panel']}, μ = {best['mu']:g}"
        if best["unbounded"]:
            text += f", with {best['unbounded']} of {best['draws']} draws unbounded"
        if gain > 1:
            text += " (the load there is close to 1)"
        return ClaimResult(text, bool(abs(gain - claimed) <= 0.05))

    def prices_fall(self) -> ClaimResult:
        plans = [self.table(number).query("scheme == 'individual'") for number in (5, 6)]
        correlations = [plan["price"].corr(plan["centrality"]) for plan in plans]
        return _result_if_known(
            sum(correlations),
            f"correlation {correlations[0]:.2f} (attachment), {correlations[1]:.2f} (tree)".replace("-", "−"),
            max(correlations) <= -0.5,
        )

    def equal_spend_small(self) -> ClaimResult:
        variations = [
            _coefficient_of_variation(self.table(n).query("scheme == 'individual'")["spend"]) for n in (5, 6, 7)
        ]
        return ClaimResult(
            f"variation {variations[0]:.2f}, {variations[1]:.2f} and {variations[2]:.2f} in figures 5 to 7",
            max(variations) <= 0.1,
        )

    def equal_spend_large(self) -> ClaimResult:
        for beta in sorted(self.setup.betas):
            if markets := self.markets(beta, self.setup.size):
                variation = np.median(
                    [_coefficient_of_variation(pd.Series(make_plan(market, Request()).spend)) for market in markets]
                )
                return ClaimResult(f"variation {variation:.2f} at β = {beta:g}", bool(variation <= 0.1))
        return ClaimResult(NO_VALUE, None)

    def peak(self, number: int, claimed: float) -> ClaimResult:
        """Test whether every curve of a figure peaks at the claimed μ."""
        curves = self.curves(number).dropna(axis=1, how="all")
        depth = float((curves.max() - curves.min()).max())
        if depth < 0.002:
            return ClaimResult(f"no peak: the curves are flat to within {depth:.4f}", False)
        peaks = sorted(set(curves.idxmax()))
        if claimed == 1:
            holds = peaks == [1]
        else:
            holds = all(abs(mu - claimed) < 0.11 for mu in peaks)
        return _result_if_known(depth, f"μ = {', '.join(f'{mu:g}' for mu in peaks)}", holds)

    def size_matters_little(self) -> ClaimResult:
        sizes = [max(4, self.setup.size // 5), self.setup.size]
        return self._compare_designs([self.setup.attachment(max(self.setup.betas), size) for size in sizes])

    def exponent_matters_little(self) -> ClaimResult:
        if self.printed:
            return _compare_curves(self.curves(1))
        beta = max(self.setup.betas)
        size = self.setup.size
        return self._compare_designs([self.setup.attachment(beta, size, exponent=exponent) for exponent in (2.5, 3)])

    def _compare_designs(self, designs: list[tuple[Recipe, Assumptions]]) -> ClaimResult:
        draws = self.setup.draws
        tables = [generated_curve(*design, draws, False, self.limits).table() for design in designs]
        ratios = [table["ratio"].where(table["unbounded"] <= draws / 2) for table in tables]
        return _compare_curves(pd.concat(ratios, axis=1))

    def degree_is_not_enough(self) -> ClaimResult:
        """Test section 1.4: prices from the counts of ties alone miss a good part of the gain."""
        for beta in sorted(self.setup.betas):
            rng = np.random.default_rng(self.setup.seed)
            truths = [TrueMarket.of(apply_rules(market, NO_RULES)) for market in self.markets(beta, self.setup.size)]
            shares = pd.Series([truth.counts_only(rng)[0] for truth in truths if truth.has_gain], dtype=float)
            if shares.count():
                captured = shares.median()
                text = f"counts alone capture {words.percent(captured)} of the gain at β = {beta:g}"
                return ClaimResult(text, bool(captured <= 0.9))
        return ClaimResult(NO_VALUE, None)

    def rounds(self) -> ClaimResult:
        for beta in sorted(self.setup.duopoly_betas):
            if markets := self.markets(beta, self.setup.size):
                rounds = np.median(
                    [compete(market, MarketStructure(dynamics=self.setup.dynamics)).rounds for market in markets]
                )
                return ClaimResult(f"{rounds:g} rounds at β = {beta:g}", bool(6 <= rounds <= 10))
        return ClaimResult(NO_VALUE, None)

    def guarantee(self) -> ClaimResult:
        """Test Theorem 5's guarantee on rounding alone, with no search after it.

        The proven bound stands in for the best plan, which can only lower the ratio.
        """
        ratios = []
        for market in self.markets(self.setup.small_beta, self.setup.small_size):
            low, high = given_prices(PriceBounds.of(market))
            problem = Quadratic.of(market, low, high)
            rng = np.random.default_rng(self.setup.seed)
            vectors = relaxation.low_rank(problem, rng)
            r = theorem_5_constant(market, low, high)
            if self.printed:
                r -= 2 * ((high - low) / 2) ** 2 * market.response.inverse().trace()
            rounded = round_and_search(problem, vectors, rng)[1] + r
            best = problem.proven_bound(vectors) + r
            ratios.append(rounded / best if best > 0 else -np.inf)
        if not ratios:
            return ClaimResult(NO_VALUE, None)
        if min(ratios) == -np.inf:
            return ClaimResult("with the printed r, best + r is negative, so no plan can meet it", False)
        return ClaimResult(f"{min(ratios):.3f} at worst", bool(min(ratios) >= GOEMANS_WILLIAMSON))


_CLAIMS: tuple[tuple[str, str, Callable[[_ClaimTests], ClaimResult]], ...] = (
    ("A monopoly gains up to 25%", "The largest mean gain in figure 1 is within 5 points", lambda t: t.gain(1, 0.25)),
    ("A duopolist gains up to 18%", "The largest mean gain in figure 3 is within 5 points", lambda t: t.gain(3, 0.18)),
    ("Prices fall with centrality", "Their correlation is −0.5 or lower in figures 5 and 6", _ClaimTests.prices_fall),
    (
        "Degree is not the right measure of influence",
        "Prices from counts of ties alone capture 90% of the gain or less, as a median at the lowest β that has prices",
        _ClaimTests.degree_is_not_enough,
    ),
    (
        "Everybody spends about the same: small networks",
        "The coefficient of variation is 0.1 or less",
        _ClaimTests.equal_spend_small,
    ),
    (
        "Everybody spends about the same: large networks",
        "The same, as a median at the lowest β that has prices",
        _ClaimTests.equal_spend_large,
    ),
    ("Attachment curves peak at μ = 1", "Every curve in figure 1 is highest there", lambda t: t.peak(1, 1)),
    ("Tree curves peak near μ = 0.8", "Every curve in figure 2 is highest within 0.1 of it", lambda t: t.peak(2, 0.8)),
    (
        "Network size hardly matters",
        "A fifth of the size moves no ratio by over 0.02, at the highest β",
        _ClaimTests.size_matters_little,
    ),
    ("The exponent hardly matters", "It moves no ratio by over 0.02", _ClaimTests.exponent_matters_little),
    (
        "A duopoly converges in about eight rounds",
        "The median at the lowest β that has prices is 6 to 10",
        _ClaimTests.rounds,
    ),
    (
        "Rounding earns 0.878 of the best two-price plan",
        "(mean + r)/(best + r) is at least 0.878 on every draw",
        _ClaimTests.guarantee,
    ),
)


def measure_claims(reading: str, size: int, draws: int, seed: int, limits: Limits = LOCAL) -> tuple[ClaimResult, ...]:
    """Test every claim under one reading of the settings."""
    tests = _ClaimTests(replace(PRESETS[reading], size=size, draws=draws, seed=seed), reading == "printed", limits)
    results = []
    for _, _, run_test in progress.steps(_CLAIMS, "Checking the claims"):
        try:
            results.append(run_test(tests))
        except ModelError:
            results.append(ClaimResult(NO_VALUE, None))
    return tuple(results)


def claim_statuses(consistent: tuple[ClaimResult, ...], printed: tuple[ClaimResult, ...]) -> list[ClaimStatus]:
    """Return each claim's status, from its results under both readings."""
    return [_status(one.holds, other.holds) for one, other in zip(consistent, printed, strict=True)]


def claims_table(consistent: tuple[ClaimResult, ...], printed: tuple[ClaimResult, ...]) -> pd.DataFrame:
    """Return a table of each claim with its status in words, its two values and its test."""
    rows = []
    for (claim, rule, _), one, other in zip(_CLAIMS, consistent, printed, strict=True):
        status = _status(one.holds, other.holds)
        rows.append((claim, status.value, one.value, other.value, rule))
    return pd.DataFrame(rows, columns=["Claim", "Verdict", *READINGS.values(), "It holds if"])


def _status(consistent: bool | None, printed: bool | None) -> ClaimStatus:
    if consistent and printed:
        return ClaimStatus.HOLDS
    if printed:
        return ClaimStatus.ONLY_PRINTED
    if consistent:
        return ClaimStatus.ONLY_CONSISTENT
    if consistent is None and printed is None:
        return ClaimStatus.UNDECIDED
    return ClaimStatus.FAILS


def _result_if_known(number: float, value: str, holds: bool) -> ClaimResult:
    """Return the result, or one without a value if the number behind it is NaN."""
    return ClaimResult(NO_VALUE, None) if np.isnan(number) else ClaimResult(value, bool(holds))


def _compare_curves(curves: pd.DataFrame) -> ClaimResult:
    """Test whether the curves stay within 0.02 of each other at every μ."""
    gaps = curves.max(axis=1) - curves.min(axis=1)
    gap = gaps[curves.count(axis=1) > 1].max()
    return _result_if_known(gap, f"ratios differ by up to {gap:.3f}", gap <= 0.02)


def _coefficient_of_variation(values: pd.Series) -> float:
    return float(values.std() / abs(values.mean()))
