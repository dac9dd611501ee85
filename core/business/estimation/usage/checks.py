"""Reasons to trust an estimate or not: a placebo, a forecast, and signs of what biases it."""

from dataclasses import dataclass

import numpy as np

from ....base import progress, words
from ....base.arrays import Mask
from ....linalg.systems import System
from ....networks.network import tie_matrix
from .biases import standing_discounts
from .evidence import Evidence, peer_effect_of
from .panel import Panel, peer_weights
from .regression import Fit
from .shared_shocks import widening

MAX_SHUFFLES = 20
MIN_SHUFFLES = 3
# A large history gets fewer shuffles, so that together they have about this many cells.
SHUFFLED_CELLS = 2_000_000
# With fewer clients, clustered errors run small.
FEW_CLIENTS = 30
# The test by source widens most intervals a little. From this factor on it is worth a sentence.
MUCH_WIDER = 1.5


@dataclass(frozen=True)
class Placebo:
    """A placebo test: in how many shuffles of the ties a peer effect was `found` at 95%, and the median effect."""

    shuffles: int
    found: int
    peer_effect: float

    @property
    def passed(self) -> bool:
        """Whether few enough shuffles showed a peer effect.

        Chance finds one in twenty, and somewhat more where real ties, left out, link the clients' errors.
        """
        return self.found <= max(1, self.shuffles // 4)

    def sentence(self) -> str:
        """Say how many shuffles showed a peer effect, and whether the check is passed."""
        start = f"Ties shuffled at random should show no peer effect. {self.found or 'None'} of {self.shuffles} did"
        if self.passed:
            return f"{start}, so this check is passed."
        return f"{start}, which is too many: distrust the peer share."


@dataclass(frozen=True)
class Forecast:
    """The typical error in log usage when the last period is predicted from the earlier ones and its prices."""

    period: str
    with_network: float
    without_network: float

    def sentence(self) -> str:
        """Say whether the network helps to predict the last period."""
        with_network = words.percent(self.with_network)
        without_network = words.percent(self.without_network)
        verdict = "helps" if self.with_network < 0.99 * self.without_network else "does not help"
        return (
            f"Predicting {words.quoted(self.period)} from the earlier periods, usage is typically off by "
            f"{with_network} with the network and {without_network} without. The network {verdict}."
        )


@dataclass(frozen=True)
class Checks:
    """The checks of an estimate: a placebo, a forecast and warnings.

    `widening` is how many times as wide the test by source made the peer share's interval.
    """

    placebo: Placebo | None
    forecast: Forecast | None
    warnings: tuple[str, ...]
    widening: float = 1.0

    def sentences(self) -> list[str]:
        """Describe the placebo, the forecast, and any large widening of the interval."""
        sentences = [check.sentence() for check in (self.placebo, self.forecast) if check]
        if self.widening >= MUCH_WIDER:
            sentences.append(
                f"The peer share's interval is {self.widening:.1f} times as wide as its error implies: it rests on few "
                "providers, or their customers share shocks."
            )
        return sentences


def check(evidence: Evidence, seed: int = 0) -> Checks:
    """Run the checks that the history allows.

    The placebo and the forecast need a peer effect, and the forecast three periods.
    """
    if evidence.elasticity_alone is None:
        return Checks(None, None, ())
    panel = Panel(evidence.history)
    warnings = _warnings(evidence, panel)
    if not evidence.identified or evidence.peer_share is None:
        return Checks(None, None, warnings)
    return Checks(_placebo(panel, seed), _forecast(panel), warnings, widening(evidence.peer_share))


def _warnings(evidence: Evidence, panel: Panel) -> tuple[str, ...]:
    warnings = evidence.bias_warnings()
    caution = standing_discounts(panel)
    if caution and caution not in warnings:
        warnings.append(caution)
    if evidence.unused_controls:
        names = words.listing(evidence.unused_controls, len(evidence.unused_controls))
        warnings.append(f"Left out {names}: a control must vary by client and by period, and not just with the price.")
    clients = int((panel.seen.sum(axis=1) > 1).sum())
    if clients < FEW_CLIENTS:
        warnings.append(f"With only {clients} clients, the intervals are likely too narrow.")
    return tuple(warnings)


def _placebo(panel: Panel, seed: int) -> Placebo | None:
    """Estimate the peer effect in the same network, with the clients dealt to its places at random."""
    rng = np.random.default_rng(seed)
    ties = panel.history.ties.tocoo()
    size = len(panel.seen)
    shuffles = int(np.clip(SHUFFLED_CELLS // panel.seen.size, MIN_SHUFFLES, MAX_SHUFFLES))
    effects = []
    for _ in progress.steps(range(shuffles), "Shuffling the ties"):
        place = rng.permutation(size)
        shuffled = tie_matrix(size, place[ties.row], place[ties.col], ties.data)
        if fit := panel.with_peers(peer_weights(shuffled, panel.mean_usage)):
            effects.append(peer_effect_of(fit))
    if not effects:
        return None
    significant = sum(each.low > 0 or each.high < 0 for each in effects)
    return Placebo(len(effects), significant, float(np.median([each.value for each in effects])))


def _forecast(panel: Panel) -> Forecast | None:
    history = panel.history
    used = np.flatnonzero(panel.seen.any(axis=0))
    last = int(used[-1])
    earlier = Panel(history, panel.seen & (np.arange(len(history.periods)) < last))
    judged = panel.seen[:, last] & earlier.seen.any(axis=1)
    if len(used) < 3 or not judged.any() or np.abs(earlier.price).max() < 1e-9:
        return None
    fit = earlier.with_peers()
    if fit is None or abs(fit.coefficients[-1]) >= 1:
        return None
    with_network = _forecast_error(panel, earlier, fit, fit.coefficients[-1], last, judged)
    without_network = _forecast_error(panel, earlier, earlier.alone(), 0.0, last, judged)
    return Forecast(history.periods[last], with_network, without_network)


def _forecast_error(panel: Panel, earlier: Panel, fit: Fit, effect: float, last: int, judged: Mask) -> float:
    """Return the root mean square error of the forecast of log usage in the last period.

    Contacts' usage is predicted too. Only the last period's common level is taken from what happened.
    """
    history = panel.history
    effects = earlier.effects
    variables = [panel.logs(history.prices), *(np.nan_to_num(history.controls[name]) for name in earlier.controls)]
    driven = np.tensordot(fit.coefficients[: len(variables)], variables, 1)
    usage = panel.logs(history.usage)
    rest = usage - driven - effect * (earlier.weights @ earlier.own_usage)
    by_period = effects.period_effects(effects.demeaned(rest))
    client_mean = effects.client_mean(usage)
    pushed = effects.client_mean(rest - by_period) + driven[:, last] - client_mean
    system = System(np.ones(len(judged)), effect * earlier.weights)
    predicted = system.solve(pushed, judged)[judged]
    common = system.solve(np.ones(len(judged)), judged)[judged]
    missed = (usage[:, last] - client_mean)[judged] - predicted
    common_level = (common @ missed) / (common @ common)
    return float(np.sqrt(np.mean((missed - common_level * common) ** 2)))
