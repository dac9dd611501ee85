"""The deal in the insurer's year: what it is paid, what it saves, and whether that turns a profit."""

from dataclasses import dataclass

from ..business.deal import Deal
from .outlook import Insurance


@dataclass(frozen=True)
class Settlement:
    """Amounts are for a year. `saving` is the fall in expected claims, and negative if the plan raises them.

    A loss ratio is expected claims over the premium; `with_transfer` counts the transfer as premium. The last three
    are for the paper's insurer, whose premium only covers today's expected claims: its expected result with the plan
    and the transfer, and the share of years in which it makes a profit before and after.
    """

    transfer: float
    saving: float
    loss_ratio_before: float
    loss_ratio_after: float
    loss_ratio_with_transfer: float
    break_even_result: float
    profitable_before: float
    profitable_after: float


def settle(insurance: Insurance, deal: Deal) -> Settlement | None:
    """None if the vendor's profit is in the model's own units, which cannot be added to claims."""
    if not insurance.plan.market.in_own_money:
        return None
    before, after, premium = insurance.before, insurance.after, insurance.premium
    transfer, bare = deal.insurer * insurance.cover.periods * deal.possible, premium * (1 - insurance.cover.margin)
    return Settlement(
        transfer,
        (before.expected_loss - after.expected_loss) * bool(insurance.change),
        before.expected_loss / premium,
        after.expected_loss / premium,
        after.expected_loss / (premium + transfer),
        transfer + (bare - after.expected_loss) * (abs(bare - after.expected_loss) > 1e-9 * bare),
        1 - before.years.share_above(bare).value,
        1 - after.years.share_above(bare + transfer).value,
    )
