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
from ...networks.generators import Recipe
from ...pricing.plans.planning import make_plan
from ...pricing.plans.request import Request
from ...pricing.two_price import given_prices, relaxation
from ...pricing.two_price.plan import GOEMANS_WILLIAMSON, theorem_5_constant
from ...pricing.two_price.quadratic import Quadratic
from ...pricing.two_price.rounding import round_and_search
from ..competition.contest import compete
from ..competition.structure import MarketStructure
from ..curves.curve import generated_curve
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
    """`holds` is None if there is no value to judge."""

    value: str
    holds: bool | None


class _Evidence:
    """The computations of one reading. Each is made once, however many claims use it."""

    def __init__(self, setup: Setup, printed: bool, limits: Limits) -> None:
        self.setup = replace(setup, bounds=False)
        self.printed = printed
        self.limits = limits
        self.table = cache(lambda number: paper_figure(number, self.setup, limits).table)

    def curves(self, number: int) -> pd.DataFrame:
        """One column a panel and one row a μ, with no value where most draws are unbounded."""
        table = self.table(number)
        ratios = table["ratio"].where(table["unbounded"] <= table["draws"] / 2)
        return table.assign(ratio=ratios).pivot_table("ratio", "mu", "panel", dropna=False)

    def markets(self, beta: float, size: int) -> list[Market]:
        recipe, assumptions = self.setup.attachment(beta, size)
        seeds = range(recipe.seed, recipe.seed + min(SINGLE_DRAWS, self.setup.draws))
        markets = [small_market(replace(recipe, seed=seed), assumptions, self.setup.mu) for seed in seeds]
        return [market for market in markets if market.bounded]

    def gain(self, number: int, claimed: float) -> ClaimResult:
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
        found = [plan["price"].corr(plan["centrality"]) for plan in plans]
        return _judged(
            sum(found),
            f"correlation {found[0]:.2f} (attachment), {found[1]:.2f} (tree)".replace("-", "−"),
            max(found) <= -0.5,
        )

    def equal_spend_small(self) -> ClaimResult:
        found = [_variation(self.table(n).query("scheme == 'individual'")["spend"]) for n in (5, 6, 7)]
        return ClaimResult(
            f"variation {found[0]:.2f}, {found[1]:.2f} and {found[2]:.2f} in figures 5 to 7", max(found) <= 0.1
        )

    def equal_spend_large(self) -> ClaimResult:
        for beta in sorted(self.setup.betas):
            if markets := self.markets(beta, self.setup.size):
                found = np.median([_variation(pd.Series(make_plan(market, Request()).spend)) for market in markets])
                return ClaimResult(f"variation {found:.2f} at β = {beta:g}", bool(found <= 0.1))
        return ClaimResult(NO_VALUE, None)

    def peak(self, number: int, claimed: float) -> ClaimResult:
        curves = self.curves(number).dropna(axis=1, how="all")
        depth = float((curves.max() - curves.min()).max())
        if depth < 0.002:
            return ClaimResult(f"no peak: the curves are flat to within {depth:.4f}", False)
        peaks = sorted(set(curves.idxmax()))
        if claimed == 1:
            holds = peaks == [1]
        else:
            holds = all(abs(mu - claimed) < 0.11 for mu in peaks)
        return _judged(depth, f"μ = {', '.join(f'{mu:g}' for mu in peaks)}", holds)

    def size_matters_little(self) -> ClaimResult:
        sizes = [max(4, self.setup.size // 5), self.setup.size]
        return self._difference([self.setup.attachment(max(self.setup.betas), size) for size in sizes])

    def exponent_matters_little(self) -> ClaimResult:
        if self.printed:
            return _spread(self.curves(1))
        beta = max(self.setup.betas)
        size = self.setup.size
        return self._difference([self.setup.attachment(beta, size, exponent=exponent) for exponent in (2.5, 3)])

    def _difference(self, designs: list[tuple[Recipe, Assumptions]]) -> ClaimResult:
        draws = self.setup.draws
        tables = [generated_curve(*design, draws, False, self.limits).table() for design in designs]
        return _spread(pd.concat([table["ratio"].where(table["unbounded"] <= draws / 2) for table in tables], axis=1))

    def rounds(self) -> ClaimResult:
        for beta in sorted(self.setup.duopoly_betas):
            if markets := self.markets(beta, self.setup.size):
                rounds = np.median(
                    [compete(market, MarketStructure(dynamics=self.setup.dynamics)).rounds for market in markets]
                )
                return ClaimResult(f"{rounds:g} rounds at β = {beta:g}", bool(6 <= rounds <= 10))
        return ClaimResult(NO_VALUE, None)

    def guarantee(self) -> ClaimResult:
        """Rounding alone, against the proven bound in place of the best plan, which can only lower the ratio."""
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


_CLAIMS: tuple[tuple[str, str, Callable[[_Evidence], ClaimResult]], ...] = (
    ("A monopoly gains up to 25%", "The largest mean gain in figure 1 is within 5 points", lambda e: e.gain(1, 0.25)),
    ("A duopolist gains up to 18%", "The largest mean gain in figure 3 is within 5 points", lambda e: e.gain(3, 0.18)),
    ("Prices fall with centrality", "Their correlation is −0.5 or lower in figures 5 and 6", _Evidence.prices_fall),
    (
        "Everybody spends about the same: small networks",
        "The coefficient of variation is 0.1 or less",
        _Evidence.equal_spend_small,
    ),
    (
        "Everybody spends about the same: large networks",
        "The same, as a median at the lowest β that has prices",
        _Evidence.equal_spend_large,
    ),
    ("Attachment curves peak at μ = 1", "Every curve in figure 1 is highest there", lambda e: e.peak(1, 1)),
    ("Tree curves peak near μ = 0.8", "Every curve in figure 2 is highest within 0.1 of it", lambda e: e.peak(2, 0.8)),
    (
        "Network size hardly matters",
        "A fifth of the size moves no ratio by over 0.02, at the highest β",
        _Evidence.size_matters_little,
    ),
    ("The exponent hardly matters", "It moves no ratio by over 0.02", _Evidence.exponent_matters_little),
    (
        "A duopoly converges in about eight rounds",
        "The median at the lowest β that has prices is 6 to 10",
        _Evidence.rounds,
    ),
    (
        "Rounding earns 0.878 of the best two-price plan",
        "(mean + r)/(best + r) is at least 0.878 on every draw",
        _Evidence.guarantee,
    ),
)


def measure_claims(reading: str, size: int, draws: int, seed: int, limits: Limits = LOCAL) -> tuple[ClaimResult, ...]:
    """Every claim under one reading of the settings."""
    evidence = _Evidence(replace(PRESETS[reading], size=size, draws=draws, seed=seed), reading == "printed", limits)
    found = []
    for _, _, test in progress.steps(_CLAIMS, "Checking the claims"):
        try:
            found.append(test(evidence))
        except ModelError:
            found.append(ClaimResult(NO_VALUE, None))
    return tuple(found)


def standings(consistent: tuple[ClaimResult, ...], printed: tuple[ClaimResult, ...]) -> list[ClaimStatus]:
    """One for each claim, from its measurements under both readings."""
    return [_standing(one.holds, other.holds) for one, other in zip(consistent, printed, strict=True)]


def claims_table(consistent: tuple[ClaimResult, ...], printed: tuple[ClaimResult, ...]) -> pd.DataFrame:
    """Each claim with its standing in words, its two values and its test."""
    rows = []
    for (claim, rule, _), one, other in zip(_CLAIMS, consistent, printed, strict=True):
        standing = _standing(one.holds, other.holds)
        rows.append((claim, standing.value, one.value, other.value, rule))
    return pd.DataFrame(rows, columns=["Claim", "Verdict", *READINGS.values(), "It holds if"])


def _standing(consistent: bool | None, printed: bool | None) -> ClaimStatus:
    if consistent and printed:
        return ClaimStatus.HOLDS
    if printed:
        return ClaimStatus.ONLY_PRINTED
    if consistent:
        return ClaimStatus.ONLY_CONSISTENT
    if consistent is None and printed is None:
        return ClaimStatus.UNDECIDED
    return ClaimStatus.FAILS


def _judged(number: float, value: str, holds: bool) -> ClaimResult:
    return ClaimResult(NO_VALUE, None) if np.isnan(number) else ClaimResult(value, bool(holds))


def _spread(curves: pd.DataFrame) -> ClaimResult:
    gaps = curves.max(axis=1) - curves.min(axis=1)
    gap = gaps[curves.count(axis=1) > 1].max()
    return _judged(gap, f"ratios differ by up to {gap:.3f}", gap <= 0.02)


def _variation(values: pd.Series) -> float:
    return float(values.std() / abs(values.mean()))
