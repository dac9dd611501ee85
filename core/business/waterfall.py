"""Where a plan's gain comes from, step by step."""

from dataclasses import dataclass

import numpy as np

from ..pricing.plan import Plan
from ..pricing.request import Request
from ..pricing.schemes import make_plan


@dataclass(frozen=True)
class Waterfall:
    """The steps lead from the profit at the `start` to the plan's, and so sum to the gain."""

    start: str
    start_profit: float
    steps: tuple[tuple[str, float], ...]

    @property
    def gain(self) -> float:
        return sum(change for _, change in self.steps)

    def remark(self) -> str | None:
        if dict(self.steps)["Knowing each client"] >= 0:
            return None
        return (
            "Knowing each client takes away here: prices set from a client's own demand alone leave out what the "
            "protection that it receives is worth, which the best single price captures on average."
        )


def waterfall(plan: Plan, uniform: Plan, today: Plan | None) -> Waterfall:
    """What clients and the network are worth is measured without floor and cap. The last step takes back the rest."""
    single, blind, informed = (
        make_plan(plan.market, Request(name)).profit for name in ("uniform", "blind", "individual")
    )
    steps = [] if today is None else [("Best single price", uniform.profit - today.profit)]
    steps += [("Knowing each client", blind - single), ("Knowing the network", informed - blind)]
    given_up = plan.profit - uniform.profit - (informed - single)
    causes = [name for name in ("floor", "cap") if _binds(plan, name)]
    causes = ([] if plan.scheme == "individual" else [plan.title.lower()]) + causes
    if causes or abs(given_up) > 1e-9 * informed:
        steps.append((f"Given up: {' and '.join(causes) or 'limits'}", given_up))
    noise = 1e-12 * informed
    cleaned = tuple((name, change if abs(change) > noise else 0.0) for name, change in steps)
    return Waterfall("today's prices" if today else "the best single price", (today or uniform).profit, cleaned)


def _binds(plan: Plan, limit: str) -> bool:
    value = getattr(plan.request, limit)
    return value is not None and bool(np.isclose(plan.prices, value, rtol=1e-6, atol=0).any())
