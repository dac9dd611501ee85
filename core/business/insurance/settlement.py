"""The deal in the insurer's year: what it is paid, what it saves, and whether that turns a profit."""

from dataclasses import dataclass

from ..case.deal import Deal
from .outlook import Insurance


@dataclass(frozen=True)
class Settlement:
    """The insurer's yearly result under the deal.

    Amounts are for a year. `saving` is the fall in expected claims, and negative if the plan raises them.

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
    """Work out the insurer's year under the deal.

    None if the vendor's profit is in the model's own units, which cannot be added to claims.
    """
    if not insurance.plan.market.in_own_money:
        return None
    before = insurance.before
    after = insurance.after
    premium = insurance.premium
    transfer = deal.insurer * insurance.cover.periods if deal.possible else 0.0
    saving = before.expected_loss - after.expected_loss if insurance.change else 0.0
    bare_premium = premium * (1 - insurance.cover.margin)
    left_after_claims = bare_premium - after.expected_loss
    if abs(left_after_claims) <= 1e-9 * bare_premium:  # rounding error
        left_after_claims = 0.0
    return Settlement(
        transfer=transfer,
        saving=saving,
        loss_ratio_before=before.expected_loss / premium,
        loss_ratio_after=after.expected_loss / premium,
        loss_ratio_with_transfer=after.expected_loss / (premium + transfer),
        break_even_result=transfer + left_after_claims,
        profitable_before=1 - before.years.share_above(bare_premium).value,
        profitable_after=1 - after.years.share_above(bare_premium + transfer).value,
    )
