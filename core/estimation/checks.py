"""Reasons to trust an estimate or not: a placebo, a forecast, and signs of what biases it."""

from dataclasses import dataclass

import numpy as np

from .. import progress, words
from ..arrays import Mask
from ..linalg.systems import System
from ..networks.network import tie_matrix
from .biases import standing_discounts
from .evidence import Evidence, peer_effect_of
from .panel import Panel, peer_weights
from .regression import Fit

MOST_SHUFFLES, FEWEST_SHUFFLES, SHUFFLED_CELLS = 20, 3, 2_000_000


@dataclass(frozen=True)
class Placebo:
    """In how many shuffles of the ties a peer effect was found at 95%, and the median effect."""

    shuffles: int
    found: int
    peer_effect: float

    @property
    def passed(self) -> bool:
        """Chance finds one in twenty, and somewhat more where real ties, left out, link the clients' errors."""
        return self.found <= max(1, self.shuffles // 4)

    def sentence(self) -> str:
        start = f"Ties shuffled at random should show no peer effect. {self.found or 'None'} of {self.shuffles} did"
        return (
            f"{start}, so this check is passed."
            if self.passed
            else f"{start}, which is too many: distrust the peer share."
        )


@dataclass(frozen=True)
class Forecast:
    """The typical error in log usage when the last period is predicted from the earlier ones and its prices."""

    period: str
    with_network: float
    without_network: float

    def sentence(self) -> str:
        errors = [words.percent(each) for each in (self.with_network, self.without_network)]
        verdict = "helps" if self.with_network < 0.99 * self.without_network else "does not help"
        return (
            f"Predicting {words.quoted(self.period)} from the earlier periods, usage is typically off by {errors[0]} "
            f"with the network and {errors[1]} without. The network {verdict}."
        )


@dataclass(frozen=True)
class Checks:
    placebo: Placebo | None
    forecast: Forecast | None
    warnings: tuple[str, ...]

    def sentences(self) -> list[str]:
        return [check.sentence() for check in (self.placebo, self.forecast) if check]


def check(evidence: Evidence, seed: int = 0) -> Checks:
    """The placebo and the forecast need a peer effect, and the forecast three periods."""
    if evidence.elasticity_alone is None:
        return Checks(None, None, ())
    panel, tested = Panel(evidence.history), evidence.identified
    warnings = list(filter(None, dict.fromkeys((*evidence.bias_warnings(), standing_discounts(panel)))))
    if evidence.unused_controls:
        names = words.listing(evidence.unused_controls, len(evidence.unused_controls))
        warnings.append(f"Left out {names}: a control must vary by client and by period, and not just with the price.")
    if (clients := int((panel.seen.sum(axis=1) > 1).sum())) < 30:
        warnings.append(f"With only {clients} clients, the intervals are likely too narrow.")
    return Checks(_placebo(panel, seed) if tested else None, _forecast(panel) if tested else None, tuple(warnings))


def _placebo(panel: Panel, seed: int) -> Placebo | None:
    """The same network, with the clients dealt to its places at random."""
    rng, ties, size = np.random.default_rng(seed), panel.history.ties.tocoo(), len(panel.seen)
    effects = []
    for _ in progress.steps(
        range(int(np.clip(SHUFFLED_CELLS // panel.seen.size, FEWEST_SHUFFLES, MOST_SHUFFLES))), "Shuffling the ties"
    ):
        place = rng.permutation(size)
        if fit := panel.with_peers(
            peer_weights(tie_matrix(size, place[ties.row], place[ties.col], ties.data), panel.mean_usage)
        ):
            effects.append(peer_effect_of(fit))
    found = sum(each.low > 0 or each.high < 0 for each in effects)
    return Placebo(len(effects), found, float(np.median([each.value for each in effects]))) if effects else None


def _forecast(panel: Panel) -> Forecast | None:
    history, used = panel.history, np.flatnonzero(panel.seen.any(axis=0))
    last = int(used[-1])
    earlier = Panel(history, panel.seen & (np.arange(len(history.periods)) < last))
    judged = panel.seen[:, last] & earlier.seen.any(axis=1)
    if len(used) < 3 or not judged.any() or np.abs(earlier.price).max() < 1e-9:
        return None
    fit = earlier.with_peers()
    if fit is None or abs(fit.coefficients[-1]) >= 1:
        return None
    errors = (
        _error(panel, earlier, each, effect, last, judged)
        for each, effect in ((fit, fit.coefficients[-1]), (earlier.alone(), 0.0))
    )
    return Forecast(history.periods[last], *errors)


def _error(panel: Panel, earlier: Panel, fit: Fit, effect: float, last: int, judged: Mask) -> float:
    """Contacts' usage is predicted too. Only the last period's common level is taken from what happened."""
    history, effects = panel.history, earlier.effects
    variables = [panel.logs(history.prices), *(np.nan_to_num(history.controls[name]) for name in earlier.controls)]
    driven = np.tensordot(fit.coefficients[: len(variables)], variables, 1)
    usage = panel.logs(history.usage)
    rest = usage - driven - effect * (earlier.weights @ earlier.own_usage)
    by_period = effects.period_effects(effects.from_own_mean(rest))
    own_mean = effects.own_mean(usage)
    pushed = effects.own_mean(rest - by_period) + driven[:, last] - own_mean
    system = System(np.ones(len(judged)), effect * earlier.weights)
    own, common = (system.solve(each, judged)[judged] for each in (pushed, np.ones(len(judged))))
    missed = (usage[:, last] - own_mean)[judged] - own
    return float(np.sqrt(np.mean((missed - common * (common @ missed) / (common @ common)) ** 2)))
