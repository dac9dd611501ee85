"""From a network to a market."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ..base import words
from ..base.errors import InputError
from ..business.estimation.churn.churn_evidence import ChurnEvidence
from ..business.estimation.measurements import Measurements
from ..business.estimation.usage.evidence import Evidence
from ..markets import market as markets
from ..markets.assumptions import Assumptions
from ..markets.market import Market
from ..markets.product_costs import as_entries, without_cost
from ..readers import Source
from ..readers.billing.product_costs import read_product_costs
from .networks import as_network


def build_market(
    network: Source,
    *,
    alpha: ArrayLike = Assumptions.alpha,
    beta: ArrayLike = Assumptions.beta,
    cost: float = Assumptions.cost,
    weights: str = Assumptions.weights,
    strength: float = Assumptions.strength,
    load: float | None = None,
    cost_periods: float = Assumptions.cost_periods,
    mu: float | None = None,
    fill_in: bool = False,
) -> Market:
    """Put the paper's model on a network. The defaults are the paper's.

    Args:
        network: A network, or anything that `read` takes.
        alpha: Base demand, in money a unit: one number for the clients that have none of their own, or one a client.
        beta: Saturation, above 0, in money a unit squared; given likewise.
        cost: The cost of a unit, for clients that have none in a chosen column.
        weights: "share" scales the ties that reach each client to sum to 1; "raw" leaves them.
        strength: A factor on all ties.
        load: Choose the strength that gives this load.
        cost_periods: How many of the prices' periods a chosen cost column covers.
        mu: The share of influence that runs against the ties, from 0 to 1. The strength stays what it is without
            it. In an undirected network, any value first points each tie from the client with more contacts.
        fill_in: Give each silent client the providers that the others name most. A client is silent if it has no
            provider, unless a column `answered` says yes. The strength stays what it is without this.

    Returns:
        The market, whatever its load.

    Raises:
        InputError: A value is out of range, or no sale could make a profit.

    Example:
        >>> market = core.build_market(core.generate("star", 3), alpha=[3, 2, 2], load=0.5)
        >>> market.alpha.tolist(), round(market.strength, 3)
        ([3.0, 2.0, 2.0], 2.828)
    """
    network = as_network(network)
    assumptions = Assumptions(
        cost=cost, weights=weights, strength=strength, load=load, cost_periods=cost_periods, mu=mu, fill_in=fill_in
    )
    for name, value in (("alpha", alpha), ("beta", beta)):
        if np.ndim(value) == 0:
            assumptions = replace(assumptions, **{name: value})  # type: ignore[arg-type]
        elif np.shape(value) == (network.size,):
            if isinstance(value, pd.Series) and set(value.index) == set(network.ids):
                value = value[network.ids]
            network = network.with_clients(**{name: np.array(value, float)})
        else:
            raise InputError(f"{name} has shape {np.shape(value)}. Give one number, or {network.size:,}: one a client.")
    return markets.build_market(network, assumptions)


def calibrate(
    network: Source,
    *,
    cost: float | None = None,
    elasticity: float = Assumptions.elasticity,
    peer_share: float = Assumptions.peer_share,
    unit: str = Assumptions.unit,
    cost_periods: float = Assumptions.cost_periods,
    evidence: Evidence | ChurnEvidence | Iterable[Evidence | ChurnEvidence] | None = None,
    churn: float | None = None,
    churn_at_ten: float | None = None,
    product_costs: "Mapping[str, float] | Source | None" = None,
    mu: float | None = None,
    fill_in: bool = False,
) -> Market:
    """Fit the model so that today's prices give today's usage. Results are then in the client table's own units.

    Args:
        network: A network whose client table has `price` and `usage`, or anything that `read` makes one of.
        cost: The cost of a unit for the prices' period, for clients that have none in a chosen column.
        elasticity: By how many percent a client's usage falls when its own price alone rises by 1%.
        peer_share: The fraction of today's price that clients pay because their contacts are protected too.
        unit: What usage is counted in, such as "seats". It only labels results.
        cost_periods: How many of the prices' periods a chosen cost column covers.
        evidence: From `estimate` or `estimate_churn`, or a list of both. What they have measured replaces
            `elasticity`, `peer_share` and the churn, with its uncertainty.
        churn: The fraction of customers that leave in a year at today's price. Without it, nobody leaves.
        churn_at_ten: The fraction that leave after a rise of 10%. By default 1.5 times `churn`.
        product_costs: The cost of a unit for a month, by product, or a file or DataFrame of those. If every product
            has one, `cost` is not needed.
        mu: As for `build_market`. The fit is made at this μ, so today's prices still give today's usage.
        fill_in: As for `build_market`. The fit is made with the likely ties.

    Returns:
        The fitted market.

    Raises:
        InputError: Prices or usage are missing or negative, no sale could make a profit, or the evidence has
            measured nothing.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> core.price(core.calibrate(network, cost=18), "current").profit
        63340.0
    """
    network = as_network(network)
    entries = _cost_entries(product_costs)
    if cost is None:
        if not entries:
            raise InputError("The cost of a unit is not known. Give cost.")
        if missing := without_cost(network, entries):
            raise InputError(f"The cost of a unit is not known for {words.listing(missing, len(missing))}. Give cost.")
    assumptions = Assumptions(
        cost=cost or 0.0,
        product_costs=entries,
        calibrate=True,
        elasticity=elasticity,
        peer_share=peer_share,
        unit=unit,
        cost_periods=cost_periods,
        churn=churn,
        churn_at_ten=churn_at_ten,
        mu=mu,
        fill_in=fill_in,
    )
    if churn is None and churn_at_ten is not None:
        raise InputError("churn_at_ten needs the churn at today's price. Give churn too.")
    if evidence is not None:
        assumptions = _with_evidence(assumptions, evidence)
    return markets.build_market(network, assumptions)


def _with_evidence(
    assumptions: Assumptions, evidence: Evidence | ChurnEvidence | Iterable[Evidence | ChurnEvidence]
) -> Assumptions:
    given = list(evidence) if isinstance(evidence, Iterable) else [evidence]
    histories = [each for each in given if isinstance(each, Evidence)]
    logs = [each for each in given if isinstance(each, ChurnEvidence)]
    has_other_kinds = len(given) > len(histories) + len(logs)
    if not given or has_other_kinds or len(histories) > 1 or len(logs) > 1:
        raise InputError("evidence takes a result of `estimate`, one of `estimate_churn`, or a list of the two.")
    history = histories[0] if histories else None
    log = logs[0] if logs else None
    measured = Measurements(history, log, assumptions.churn is not None)
    if not measured.settings():
        raise InputError(" ".join(each.summary() for each in given))
    return replace(assumptions, **measured.as_recorded() | measured.settings())


def _cost_entries(costs: "Mapping[str, float] | Source | None") -> tuple[str, ...]:
    if costs is None:
        return ()
    if isinstance(costs, Mapping):
        return tuple(f"{product}={cost}" for product, cost in costs.items())
    return as_entries(read_product_costs(costs))


def as_market(source: "Market | Source") -> Market:
    """The market itself, or the default market on anything else."""
    return source if isinstance(source, Market) else build_market(source)
