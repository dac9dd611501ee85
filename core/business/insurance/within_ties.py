"""Claims for any book. Few ties cannot cause a large share of claims, so the share is lowered to what they can."""

from dataclasses import replace
from typing import cast

from ...base import words
from ...base.errors import ModelError
from ...pricing.plans.plan import Plan
from ..settings import InsuranceAssumptions
from .claims import ClaimsModel, fit_claims
from .outlook import Insurance, insure, usage_today


def insure_within_ties(plan: Plan, baseline: Plan, assumptions: InsuranceAssumptions) -> Insurance:
    """Run `insure`, lowering the third-party share to the most that the ties can cause if it is above that."""
    return insure(plan, baseline, _within_ties(baseline, assumptions))


def claims_saved(plan: Plan, baseline: Plan, assumptions: InsuranceAssumptions) -> float:
    """Return the fall in the insurer's average annual loss, as `insure_within_ties` finds it, with no simulation."""
    model = _fitted(baseline, _within_ties(baseline, assumptions))
    before, after = (float(model.chances(each.usage) @ model.sizes) for each in (baseline, plan))
    return before - after if abs(before - after) > 1e-9 * before else 0.0


def _within_ties(baseline: Plan, assumptions: InsuranceAssumptions) -> InsuranceAssumptions:
    try:
        _fitted(baseline, assumptions)
    except ModelError as error:
        lower = [remedy.changes["third_party"] for remedy in error.remedies if "third_party" in remedy.changes]
        if not lower:
            raise
        return replace(assumptions, third_party=cast(float, lower[0]))
    return assumptions


def _fitted(baseline: Plan, assumptions: InsuranceAssumptions) -> ClaimsModel:
    return fit_claims(baseline.market.network, usage_today(baseline), assumptions, baseline.market.likely)


def lowered_share(insurance: Insurance, asked: InsuranceAssumptions) -> str | None:
    """Say that the third-party share was lowered, or return None if it was not."""
    used = insurance.cover.third_party
    if used >= asked.third_party:
        return None
    return (
        f"Too few customers depend on anybody for {words.percent(asked.third_party)} of claims to begin with a "
        f"supplier. These figures use the most that your ties can carry: {words.percent(used)}."
    )
