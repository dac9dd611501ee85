"""The peer share that avoided claims alone would justify. Insured losses are only part of the harm, so it is low."""

from ...networks.network import PERIODS, Network
from ..settings import InsuranceAssumptions
from .claims import mean_claims


def justified_peer_share(network: Network, assumptions: InsuranceAssumptions) -> float | None:
    """Return what its suppliers' protection saves a dependant in claims a year, over what it pays in a year.

    Both are means over the customers that depend on a customer. None if there are none.
    """
    customers = ~network.outside
    has_protected_supplier = network.ties.T @ customers.astype(float) > 0
    depends = customers & has_protected_supplier
    if not depends.any() or not network.has("price", "usage"):
        return None
    spend = network.figure("price")[depends] * network.figure("usage")[depends]
    yearly_revenue = spend.mean() * PERIODS[assumptions.period or network.period or "month"]
    if not yearly_revenue > 0:
        return None
    from_suppliers = assumptions.third_party * assumptions.frequency * mean_claims(network, assumptions)[depends].mean()
    avoided = from_suppliers * assumptions.prevented / (1 - assumptions.prevented)
    return float(avoided / yearly_revenue)
