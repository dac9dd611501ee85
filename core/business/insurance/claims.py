"""The chance of a claim, after Kunreuther and Heal (2003) and Laszka et al. (2014).

A breach spreads one step, from a directly breached firm j to a dependant i:

    d = d₀ / (1 + r e/(1 − e))        π_i = 1 − (1 − d_i) Π_j (1 − τ w_ij d_j)

r is usage relative to today's, e the share of breaches that today's protection prevents, and w the ties' weights with
each dependant's summing to 1.
"""

from dataclasses import dataclass, field, replace

import numpy as np
import scipy
from scipy import sparse

from ...base import checks, words
from ...base.arrays import Mask, Vector
from ...base.errors import InputError, ModelError, Remedy
from ...base.hints import with_option
from ...markets.filling import LikelyTies
from ...markets.weighting import weigh
from ...networks.network import Network
from ..settings import InsuranceAssumptions


@dataclass(frozen=True, eq=False)
class ClaimsModel:
    """The model of breaches and claims, fitted to today.

    `shares[i, j]` is w_ij, `unprotected` is d₀ and `spread` is τ. `sizes` are mean claims, and 0 for outsiders.
    """

    shares: sparse.csr_array = field(repr=False)
    usage_today: Vector = field(repr=False)
    sizes: Vector = field(repr=False)
    prevented: float
    unprotected: float
    spread: float

    @property
    def customers(self) -> Mask:
        """Which firms buy today. Only they claim, but other firms still spread breaches."""
        return self.usage_today > 0

    def direct(self, usage: Vector) -> Vector:
        """Return each firm's chance of a direct breach in a year (d)."""
        relative = np.divide(usage, self.usage_today, out=np.ones(len(usage)), where=self.customers)
        return self.unprotected / (1 + relative * self.prevented / (1 - self.prevented))

    def chances(self, usage: Vector) -> Vector:
        """Return each customer's chance of a claim in a year (π), and 0 for other firms."""
        direct = self.direct(usage)
        escapes = self._per_tie(np.log1p(-self._passed(direct))).sum(axis=1)
        return -np.expm1(np.log1p(-direct) + escapes) * self.customers

    def caused(self, usage: Vector, weights: Vector | float = 1.0) -> Vector:
        """Return, for each firm, the claims a year that others would not have if its breaches did not spread."""
        passed = self._passed(self.direct(usage))
        otherwise_spared = (1 - self.chances(usage)) * self.customers * weights
        return self._per_tie(passed / (1 - passed)).T @ otherwise_spared

    def saving(self, usage: Vector) -> Vector:
        """Return what a year's claims fall by for one more unit at each client: −∂(expected loss)/∂x."""
        direct = self.direct(usage)
        direct_loss = self.sizes * (1 - self.chances(usage)) * direct / (1 - direct)
        odds = self.prevented / (1 - self.prevented)
        falls_by = np.divide(odds, self.usage_today + odds * usage, out=np.zeros(len(usage)), where=self.customers)
        return (direct_loss + self.caused(usage, self.sizes)) * falls_by

    def if_breached(self, firm: int) -> Vector:
        """Return each customer's chance of a claim from one direct breach of this firm."""
        breached = np.arange(len(self.sizes)) == firm
        reached = self.spread * (self.shares @ breached.astype(float))
        return (breached + reached) * self.customers

    def _passed(self, direct: Vector) -> Vector:
        return self.spread * self.shares.data * direct[self.shares.indices]

    def _per_tie(self, values: Vector) -> sparse.csr_array:
        return sparse.csr_array((values, self.shares.indices, self.shares.indptr), shape=self.shares.shape)


def fit_claims(
    network: Network, usage_today: Vector, assumptions: InsuranceAssumptions, likely: LikelyTies | None = None
) -> ClaimsModel:
    """Choose d₀ and τ so that today the mean π is the claim frequency, and 1 − Σd/Σπ the third-party share.

    Breaches spread along likely ties too.
    """
    if not (usage_today > 0).any():
        raise ModelError("Nobody buys at the baseline, so there is no customer to insure. Loosen the rules.")
    shares = weigh(network.ties, "share")
    if likely is not None and likely.count:
        shares = shares + likely.shares()
    sizes = np.where(usage_today > 0, mean_claims(network, assumptions), 0.0)

    def with_share(third_party: float, spread: float) -> ClaimsModel:
        unprotected = assumptions.frequency * (1 - third_party) / (1 - assumptions.prevented)
        return ClaimsModel(shares, usage_today, sizes, assumptions.prevented, unprotected, spread)

    def excess(model: ClaimsModel) -> float:
        return float(model.chances(usage_today).sum() / model.customers.sum() / assumptions.frequency - 1)

    model = with_share(assumptions.third_party, 1.0)
    if model.unprotected >= 1:
        raise InputError(
            f"With a claim frequency of {words.percent(assumptions.frequency)}, protection cannot be preventing "
            f"{words.percent(assumptions.prevented)} of breaches: an unprotected firm's chance would pass 100%. "
            "Lower one.",
            Remedy(
                "Use the defaults",
                {"frequency": InsuranceAssumptions.frequency, "prevented": InsuranceAssumptions.prevented},
            ),
        )
    if excess(replace(model, spread=0.0)) > -1e-12:
        return replace(model, spread=0.0)
    if excess(model) < -1e-12:
        largest_share = 0.0
        if excess(with_share(0, 1.0)) > 1e-12:
            largest_share = scipy.optimize.brentq(
                lambda share: excess(with_share(share, 1.0)), 0, assumptions.third_party
            )
        largest_share = float(np.floor(largest_share * 1000) / 1000)
        raise ModelError(
            with_option(
                f"These ties cannot cause {words.percent(assumptions.third_party)} of claims, even if every breach "
                "spreads: too few customers depend on anybody. "
                f"The most that they allow is {words.percent(largest_share)}",
                f"--third-party {largest_share:g}",
                ". Use that, or list more ties.",
            ),
            Remedy(f"Set the third-party share to {words.percent(largest_share)}", {"third_party": largest_share}),
        )
    if excess(model) <= 0:
        return model
    spread = scipy.optimize.brentq(lambda tau: excess(replace(model, spread=tau)), 0, 1, xtol=1e-13)
    return replace(model, spread=float(spread))


def mean_claims(network: Network, assumptions: InsuranceAssumptions) -> Vector:
    """Return each client's mean claim: the one in the chosen column, or else the assumed one."""
    from_column = network.chosen("claim")
    if from_column is None:
        return np.full(network.size, assumptions.mean_claim)
    wrong = (from_column <= 0) | (from_column > checks.LARGEST)
    if wrong.any():
        raise InputError(
            f"The mean claim is not above 0, or too large, for {network.named(wrong)}. Correct it or leave it empty.",
            Remedy("Do without the column", {"columns": {"claim": ""}}),
        )
    return np.where(np.isnan(from_column), assumptions.mean_claim, from_column)
