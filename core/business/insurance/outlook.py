"""The insurer's year before and after a plan."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Vector, digest, read_only
from ...base.printing import Printable
from ...pricing.plans.plan import Plan
from ..settings import MIN_YEARS, InsuranceAssumptions
from .claims import ClaimsModel, fit_claims
from .simulation import SimulatedLosses, events_a_year, simulate

DEFAULT_YEARS = 100_000
# Unless the user sets the years, a simulation stops at about this many breaches.
DEFAULT_EVENTS = 12_000_000
MAX_HUBS = 20
FIGURES = {
    "expected_claims": "Expected claims a year",
    "expected_loss": "Average annual loss",
    "var_100": "1-in-100 year loss",
    "var_200": "1-in-200 year loss",
    "tvar_200": "Tail mean beyond 1-in-200",
    "losing_year": "Chance of a losing year",
}


@dataclass(frozen=True, eq=False)
class Outlook:
    """The insurer's claims and losses in a year, either before or after the plan.

    The first two figures are exact, and `errors` has the others' standard errors.
    """

    expected_claims: float
    expected_loss: float
    var_100: float
    var_200: float
    tvar_200: float
    losing_year: float
    errors: dict[str, float]
    chances: Vector = field(repr=False)
    years: SimulatedLosses = field(repr=False)

    def figures(self) -> dict[str, float]:
        """Return the six figures by name."""
        return {name: getattr(self, name) for name in FIGURES}


@dataclass(frozen=True, eq=False, repr=False)
class Insurance(Printable):
    """What a plan does to the claims of an insurer that covers every customer, from `insure`.

    Attributes:
        unprotected: d₀, the yearly chance of a direct breach at a firm with no protection.
        spread: τ, the chance that a breach reaches a firm that depends on the breached one alone.
        premium: A year's, from all customers.
        before, after: At the baseline and under the plan. Each has `expected_claims` and `expected_loss` a year, which
            are exact; the simulated `var_100`, `var_200` and `tvar_200`; `losing_year`, the chance that claims pass
            the premium; and `errors`, the standard errors of those four.
        years: How many were simulated.

    Example:
        >>> star = core.generate("star", 4)
        >>> round(core.insure(core.price(star), years=2000).before.expected_claims, 3)
        0.06
    """

    plan: Plan
    baseline: Plan
    cover: InsuranceAssumptions
    model: ClaimsModel
    premium: float
    before: Outlook
    after: Outlook

    @property
    def digest(self) -> str:
        return digest(self.plan.digest, self.cover)

    @property
    def unprotected(self) -> float:
        """The yearly chance of a direct breach at a firm with no protection (d₀)."""
        return self.model.unprotected

    @property
    def spread(self) -> float:
        """The chance that a breach reaches a firm that depends on the breached one alone (τ)."""
        return self.model.spread

    @property
    def years(self) -> int:
        """The number of simulated years."""
        return len(self.before.years.losses)

    @property
    def change(self) -> float:
        """The change in expected claims, as a share."""
        share = self.after.expected_claims / self.before.expected_claims - 1
        return share if abs(share) > 1e-9 else 0.0

    @property
    def movers(self) -> tuple[int, int]:
        """For how many customers the chance of a claim falls, and for how many it rises."""
        change = self.after.chances - self.before.chances
        noise = 1e-9 * self.before.chances
        return int((change < -noise).sum()), int((change > noise).sum())

    @cached_property
    def caused(self) -> Vector:
        """The claims a year that each firm causes in others at the baseline."""
        return read_only(self.model.caused(self.baseline.usage))

    def hubs(self) -> pd.DataFrame:
        """Return the firms that cause the most claims in others a year, before and after, outsiders included."""
        network = self.plan.market.network
        model = self.model
        dependants = (network.ties > 0) @ model.customers.astype(int)
        top = np.argsort(-self.caused, kind="stable")[:MAX_HUBS]
        top = top[self.caused[top] > 0]
        return pd.DataFrame(
            {
                "client": network.ids[top].array,
                "label": network.labels[top].array,
                "customer": model.customers[top],
                "dependants": dependants[top],
                "claims_caused": self.caused[top],
                "claims_caused_after": model.caused(self.plan.usage)[top],
            }
        )

    def table(self) -> pd.DataFrame:
        """Return one row a customer: its chance of a claim before and after, its mean claim, and claims caused."""
        columns = {
            "client": self.plan.market.network.ids.array,
            "chance_before": self.before.chances,
            "chance_after": self.after.chances,
            "mean_claim": self.model.sizes,
            "claims_caused": self.caused,
        }
        return pd.DataFrame(columns)[self.model.customers].reset_index(drop=True)

    def summary(self) -> str:
        """State the change in claims, up or down. A market in the model's own units gets no amount of money."""
        before = words.expected(self.before.expected_claims)
        after = words.expected(self.after.expected_claims)
        if not self.change:
            return f"The plan leaves claims as they are, at {before} a year."
        market = self.plan.market
        verb = "raises" if self.change > 0 else "cuts"
        change = f"The plan {verb} claims by {words.percent(abs(self.change))}, from {before} to {after} a year"
        if not market.in_own_money:
            return f"{change}, in a market that is only an illustration."
        saved = self.before.expected_loss - self.after.expected_loss
        return f"{change}. That {'saves' if saved > 0 else 'costs'} the insurer {market.money(abs(saved))} a year."

    def _preview(self) -> tuple[str, pd.DataFrame]:
        sides = {"before": self.before.figures(), "after": self.after.figures()}
        table = pd.DataFrame(sides).rename_axis("figure").reset_index()
        return self.summary(), table if self.plan.market.in_own_money else table.head(1)


def usage_today(baseline: Plan) -> Vector:
    """Return today's usage. Without a known today, the baseline's stands for it."""
    return baseline.usage if baseline.rulebook.todays_usage is None else baseline.rulebook.todays_usage


def insure(plan: Plan, baseline: Plan, assumptions: InsuranceAssumptions) -> Insurance:
    """Fit the claims model to today, and simulate the insurer's years before and after the plan."""
    assumptions = replace(assumptions, period=assumptions.period or plan.market.period or None)
    today = usage_today(baseline)
    model = fit_claims(plan.market.network, today, assumptions, plan.market.likely)
    premium = float(model.chances(today) @ model.sizes) / (1 - assumptions.margin)
    affordable_years = DEFAULT_EVENTS / events_a_year(model, baseline.usage) // 1000 * 1000
    years = assumptions.years or int(np.clip(affordable_years, MIN_YEARS, DEFAULT_YEARS))
    years_before, years_after = simulate(model, baseline.usage, plan.usage, years, assumptions.seed)
    before = _outlook(model, baseline.usage, years_before, premium)
    after = _outlook(model, plan.usage, years_after, premium)
    return Insurance(plan, baseline, assumptions, model, premium, before, after)


def _outlook(model: ClaimsModel, usage: Vector, years: SimulatedLosses, premium: float) -> Outlook:
    chances = read_only(model.chances(usage))
    simulated = {
        "var_100": years.loss_in(100),
        "var_200": years.loss_in(200),
        "tvar_200": years.tail_mean(200),
        "losing_year": years.share_above(premium),
    }
    return Outlook(
        expected_claims=float(chances.sum()),
        expected_loss=float(chances @ model.sizes),
        errors={name: estimate.error for name, estimate in simulated.items()},
        chances=chances,
        years=years,
        **{name: estimate.value for name, estimate in simulated.items()},
    )
