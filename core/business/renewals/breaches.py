"""The rows of the billing file that break a rule, in words."""

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Mask
from ...markets.rules.rules import Rule
from ...pricing.plans.plan import Plan
from .new_prices import NewPrices, typed_prices


def breaks_a_rule(plan: Plan) -> bool:
    """Return whether a given list breaks a rule, in a customer's mean price or on a row that the user typed."""
    if plan.rulebook.broken(plan.prices):
        return True
    new = typed_prices(plan)
    return new is not None and bool(new.breaches)


def rules_broken(new: NewPrices) -> np.ndarray:
    """Return for each selected row the rules that it breaks, such as “Largest rise (7%)”, or an empty text."""
    texts = np.full(len(new.kept), "", object)
    for rule, which in new.breaches.items():
        earlier = texts[which]
        texts[which] = np.where(earlier == "", "", earlier + "; ") + new.plan.rulebook.describe(rule)
    return texts


def breaking_customers(new: NewPrices) -> dict[Rule, Mask]:
    """Return for each rule the customers that have a row which breaks it."""
    client = new.rows.client[new.kept]
    size = new.plan.market.size
    return {rule: np.bincount(client[which], minlength=size) > 0 for rule, which in new.breaches.items()}


def breach_sentences(new: NewPrices, at_most: int = 10) -> list[str]:
    """Return a sentence for each rule that rows break, which names the first of them."""
    return [
        f"{new.plan.rulebook.describe(rule)}: broken on {words.count(int(which.sum()), 'row')} of the billing file, "
        f"for {new.rows.named(new.kept[which], at_most)}."
        for rule, which in new.breaches.items()
    ]


def breach_table(new: NewPrices, at_most: int) -> pd.DataFrame:
    """Return the first rows that break a rule, under headings for a reader."""
    broken = rules_broken(new)
    lines = np.flatnonzero(broken != "")[:at_most]
    rows = new.kept[lines]
    factors = new.factors[lines]
    return pd.DataFrame(
        {
            "Row": [" / ".join(new.rows.name(row)) for row in rows.tolist()],
            "Price today": new.rows.price[rows],
            "New price": new.price[lines],
            "Change in what is paid": np.where(np.isfinite(factors), 100 * (factors - 1), np.nan),
            "Rule": broken[lines],
        }
    )
