"""The market: a network, the assumptions made about it, and the demand that follows."""

from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import pandas as pd
from scipy import sparse

from ..base import checks, words
from ..base.arrays import Mask, Vector, digest, read_only
from ..base.errors import InputError
from ..base.printing import ROWS, Printable
from ..networks.network import Network
from .assumptions import Assumptions
from .calibration import TodaysFigures, todays_figures
from .costs import check_costs, unit_costs
from .demand.churn import Churn, fitted_churn
from .demand.linear import OVERLOAD, LinearDemand
from .filling import LikelyTies, Weighting, likely_ties
from .load_guard import guarded
from .measured.measurement import Measurement, measurement
from .measured.standing import Standing, standings
from .silence import Responses, responses_in
from .weighting import forward_effect, forward_ties, mix_directions, reversed_effect, weigh


@dataclass(frozen=True, eq=False, repr=False)
class Market(Printable, LinearDemand):
    """A network with each client's demand and cost, from `build_market` or `calibrate`.

    Attributes:
        network: The clients and ties.
        alpha: Base demand: what each client would pay for its first unit, in money a unit.
        beta: Saturation: each further unit is worth 2β less, in money a unit squared.
        cost: The cost of a unit: one number, or one a client if a column was chosen.
        effect: The sparse matrix G. `effect[i, j]` is what a unit bought by j adds to i's worth of a unit.
        strength: The factor on all ties.
        load: How close protection comes to feeding on itself. From 1 on, prices need rules.
        centrality: Each client's Bonacich centrality; from a load of 1 on, that of the directed network.
        notes: The gaps in the client table that were filled.

    Example:
        >>> round(core.build_market(core.generate("star", 4)).load, 4)
        0.2165
    """

    network: Network
    assumptions: Assumptions
    strength: float
    fit: TodaysFigures | None
    notes: tuple[str, ...]
    churn: Churn | None = None
    cost_and_churn_notes: tuple[str, ...] = ()  # the `notes` that are not about gaps in the figures for demand
    likely: LikelyTies | None = None  # the ties of silent clients, if they are filled in

    @cached_property
    def load(self) -> float:
        """The largest eigenvalue of Q^-½ (G + Gᵀ)/2 Q^-½."""
        if self.assumptions.load is not None and self.tie_count and not (self.is_turned or self.is_filled):
            return self.assumptions.load
        return float(self.loads()[0])

    @cached_property
    def bounded(self) -> bool:
        """Whether profit has a limit even without rules. Every result states the load, so no quicker test pays."""
        return self.load < OVERLOAD

    @property
    def is_turned(self) -> bool:
        """Whether μ makes influence run otherwise than the network's ties do."""
        return _is_turned(self.network, self.assumptions.mu)

    @property
    def is_filled(self) -> bool:
        """Whether filling in has added any likely tie."""
        return self.likely is not None and self.likely.count > 0

    @cached_property
    def probably_receives(self) -> Mask:
        """The clients that a likely tie reaches at this μ."""
        return self._ends_of_likely_ties(1 - (self.assumptions.mu or 0))

    @cached_property
    def probably_gives(self) -> Mask:
        """The clients that a likely tie starts from at this μ."""
        return self._ends_of_likely_ties(self.assumptions.mu or 0)

    def _ends_of_likely_ties(self, share_at_silent: float) -> Mask:
        """Return the silent clients, the likely providers or both, by the share of this end that is at the first."""
        if self.likely is None or not self.likely.count:
            return read_only(np.zeros(self.size, bool))
        at_silent = self.likely.responses.silent & (share_at_silent > 0)
        at_providers = self.likely.is_provider & (share_at_silent < 1)
        return read_only(at_silent | at_providers)

    @property
    def fill_in_notes(self) -> tuple[str, ...]:
        """What filling in did, if it is on."""
        return () if self.likely is None else (self.likely.summary(self.network),)

    def without_filling(self) -> "Market":
        """Return the market on the given ties alone."""
        if self.likely is None:
            return self
        return build_market(self.network, replace(self.assumptions, fill_in=False))

    @cached_property
    def forward_ties(self) -> sparse.csr_array:
        """The ties that μ reverses a share of. Once μ is set, those of an undirected network point one way."""
        return read_only(forward_ties(self.network)) if self.is_turned else self.network.ties

    @cached_property
    def influences(self) -> sparse.csr_array:
        """A matrix that is True at [s, t] if client s influences client t at this μ, by a given tie."""
        return read_only(mix_directions(self.forward_ties, self.assumptions.mu, lambda ties: ties) > 0)

    @property
    def mu_notes(self) -> tuple[str, ...]:
        """A sentence if μ is set, so that no result is taken for that of the ties as they are."""
        mu = self.assumptions.mu
        if mu is None or not self.is_turned:
            return ()
        share = f"{100 * mu:.4g}% of influence"
        if self.network.undirected:
            meaning = f"each tie points from the client with more contacts, and {share} runs the other way"
        else:
            meaning = f"{share} runs against the ties"
        return (f"These figures are for μ = {mu:g}: {meaning}.",)

    def without_mu(self) -> "Market":
        """Return the market on the ties as they are, from which every curve over μ starts."""
        if self.assumptions.mu is None:
            return self
        return build_market(self.network, replace(self.assumptions, mu=None))

    @property
    def tie_count(self) -> int:
        """The number of ties that have any effect."""
        return int(np.count_nonzero(self.effect.data))

    @property
    def peer_share(self) -> float:
        """In a calibrated market, the peer share in force: a set load scales the assumed one."""
        return self.assumptions.peer_share * self.strength

    @property
    def measured(self) -> Measurement:
        """Those of the elasticity and the peer share that come from a history."""
        return measurement(self.assumptions)

    @property
    def standings(self) -> list[Standing]:
        """In a fitted market, each assumption beside what was measured."""
        return standings(self.assumptions, self.peer_share) if self.fit else []

    @property
    def currency(self) -> str:
        """The currency that the user set, else the client table's if results are in its money."""
        return self.assumptions.currency or (self.network.currency if self.in_own_money else "")

    @property
    def period(self) -> str:
        """The period that prices and profit are for, if that is known."""
        if not self.in_own_money:
            return ""
        return self.assumptions.period or self.network.period

    @property
    def in_own_money(self) -> bool:
        """Whether results are in the client table's units. Without a fit or base demands, they are in the model's."""
        return self.fit is not None or self.network.has("alpha")

    @cached_property
    def todays_prices(self) -> Vector | None:
        """Today's prices, if all are known and in the model's units. This alone decides whether today is known."""
        prices = self.fit.prices if self.fit else self.network.figure("price")
        if self.in_own_money and np.all(np.abs(prices) <= checks.LARGEST):
            return prices
        return None

    @cached_property
    def general_elasticity(self) -> float | None:
        """In a fitted market, by how many percent total usage falls when all prices rise by 1%.

        Contacts cut back too, so this lies between ε and ε/(1 − sε).
        """
        if not self.fit:
            return None
        is_customer = self.fit.usage > 0
        among_customers = self.variant(ceiling=np.where(is_customer, np.inf, 0))
        if not among_customers.settles:
            return None
        usage_lost = self.response.solve(self.fit.prices, is_customer)
        return float(usage_lost.sum() / self.fit.usage.sum())

    @property
    def centrality_title(self) -> str:
        """The name of the centrality, which depends on the load."""
        return "Bonacich centrality" if self.bounded else "Bonacich centrality, directed"

    @cached_property
    def digest(self) -> str:
        return digest(self.network.digest, self.assumptions, self.strength)

    def _preview(self) -> tuple[str, pd.DataFrame]:
        fitted = ", fitted to today's prices" if self.fit else ""
        costs = np.broadcast_to(self.cost, self.size)
        columns = {"client": self.network.ids, "alpha": self.alpha, "beta": self.beta, "cost": costs}
        sentence = f"{words.count(self.size, 'client')} at a load of {self.load:.3f}{fitted}."
        return sentence, pd.DataFrame({name: values[:ROWS] for name, values in columns.items()})

    def money(self, value: float, *, signed: bool = False) -> str:
        """Format an amount in the market's currency."""
        text = words.amount(float(value), self.currency)
        if signed and value > 0:
            return f"+{text}"
        return text

    def effect_of(self, ties: sparse.csr_array, peer_share: float | None = None) -> sparse.csr_array:
        """Return G for other forward ties, at this market's μ and strength, or in a fit at another peer share.

        The likely ties stay, for the silent clients that have no provider among these ties either.
        """
        likely = self.likely and self.likely.beside(ties)
        return mix_directions(ties, self.assumptions.mu, self._weighting(peer_share), likely) * self._factor

    def effects_at_ends(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """Return G at μ = 0 and at μ = 1."""
        sides = (forward_ties(self.network), self._weighting(), self.likely)
        return forward_effect(*sides) * self._factor, reversed_effect(*sides) * self._factor

    def effect_filled_in(self, ties: sparse.csr_array, responses: Responses) -> sparse.csr_array:
        """Return G for other forward ties, with the likely ties that follow from them and from other responses."""
        weighted = self._weighting()
        likely = likely_ties(ties, responses, self.assumptions.has_raw_weights)
        likely = guarded(likely, ties, weighted, self._factor, self.beta)
        return mix_directions(ties, self.assumptions.mu, weighted, likely) * self._factor

    def _weighting(self, peer_share: float | None = None) -> Weighting:
        if self.fit:
            return partial(self.fit.effect, peer_share=self.peer_share if peer_share is None else peer_share)
        return partial(weigh, weights=self.assumptions.weights)

    @property
    def _factor(self) -> float:
        """The factor on weighted ties. In a fit, the strength is part of the peer share already."""
        return 1.0 if self.fit else self.strength

    def supposing(self, effect: sparse.csr_array, elasticity: float, pivot: Vector) -> LinearDemand:
        """Return the demand with other ties, and with the elasticity multiplied by `elasticity`.

        A fit is made again, so today's prices still give today's usage. Any other demand turns around `pivot` usage.
        """
        if self.fit:
            return self.refitted(effect, elasticity)
        beta = self.beta / elasticity
        return self.variant(alpha=self.alpha + 2 * (beta - self.beta) * pivot, beta=beta, effect=effect)

    def refitted(self, effect: sparse.csr_array, elasticity: float = 1.0) -> LinearDemand:
        """Fit the demand again with other ties and a factor on the elasticity. The market must be a fitted one."""
        assert self.fit is not None
        beta = self.beta / elasticity
        return self.variant(alpha=self.fit.alpha(beta, effect), beta=beta, effect=effect)


def build_market(network: Network, assumptions: Assumptions) -> Market:
    """Apply the assumptions to a network.

    A set load fixes the strength on the ties as they are, whatever μ is and whether or not they are filled in.
    """
    fit = todays_figures(network) if assumptions.calibrate else None
    if fit:
        beta = fit.beta(assumptions.elasticity)
        demand_notes = fit.notes
        weighted = partial(fit.effect, peer_share=assumptions.peer_share)
    else:
        alpha, alpha_notes = _client_values(network, "alpha", assumptions.alpha, -checks.LARGEST)
        beta, beta_notes = _client_values(network, "beta", assumptions.beta, checks.SMALLEST)
        weighted = partial(weigh, weights=assumptions.weights)
        demand_notes = alpha_notes + beta_notes
    effect = weighted(network.ties)
    strength = assumptions.strength
    if assumptions.load is not None:
        unit_load = float(LinearDemand(beta, beta, 0, effect).loads()[0])
        strength = assumptions.load / unit_load if unit_load > 0 else 1.0
    likely = None
    if assumptions.fill_in:
        likely = likely_ties(network.ties, responses_in(network), assumptions.has_raw_weights)
        likely = guarded(likely, network.ties, weighted, strength, beta)
    if _is_turned(network, assumptions.mu):
        effect = mix_directions(forward_ties(network), assumptions.mu, weighted, likely)
    elif likely:
        effect = forward_effect(network.ties, weighted, likely)
    if strength != 1:
        effect = effect * strength
    if fit:
        alpha = fit.alpha(beta, effect)
    cost, other_notes = unit_costs(network, assumptions)
    check_costs(network, assumptions, cost, alpha)
    churn = None
    if fit and assumptions.churn is not None:
        churn, churn_notes = fitted_churn(network, assumptions, fit)
        other_notes += churn_notes
    fitted_usage = fit.usage if fit else None
    notes = demand_notes + other_notes
    return Market(
        alpha,
        beta,
        cost,
        effect,
        network,
        assumptions,
        strength,
        fit,
        notes,
        churn,
        other_notes,
        likely,
        fitted_usage=fitted_usage,
    )


def _is_turned(network: Network, mu: float | None) -> bool:
    return mu is not None and (mu > 0 or network.undirected)


def _client_values(network: Network, column: str, fallback: float, lowest: float) -> tuple[Vector, tuple[str, ...]]:
    values = network.figure(column)
    empty = np.isnan(values)
    wrong = ~empty & ~((values >= lowest) & (values <= checks.LARGEST))
    if wrong.any():
        rule = "a number above 0" if lowest > 0 else "a finite number"
        raise InputError(
            f"The client table's {column} must be {rule}, but for {network.named(wrong)} it is not "
            f"({values[wrong][0]:g}). Correct it, or leave the cell empty to use the market's value."
        )
    filled = np.where(empty, fallback, values)
    if column in network.clients and empty.any():
        return filled, (f"No {column} for {network.counted(empty)}: used {fallback:g}.",)
    return filled, ()
