"""The survey: how much of the gain a vendor captures if only a random share of its clients name their providers."""

import numpy as np

from ...base import progress, words
from ...base.arrays import Indices, Vector
from ...base.limits import LOCAL, Limits
from ...markets.market import Market
from ...markets.rules.rulebook import apply_rules
from ...markets.rules.rules import Rules
from ...markets.silence import count_without_provider
from .beliefs import REWIRINGS, TrueMarket
from .design import SHARES, SurveyDesign
from .results import Captured, Survey, SurveyPoint

RANDOM_SAMPLE = (
    "The answers are taken to be a random sample, and the loaded network to be the whole truth. If the clients that "
    "answer differ from the others, you may capture less."
)
_WITHOUT_FILLING = "The survey leaves your switch for filling in aside: its truth is the ties as loaded."


def run_survey(market: Market, rules: Rules, design: SurveyDesign, limits: Limits = LOCAL) -> Survey:
    """Return the share of the gain that plans from random samples capture, as given and filled in.

    Within a draw, each larger sample contains the smaller ones.
    """
    design.check(market.size, limits)
    notes = [_WITHOUT_FILLING] if market.is_filled else []
    truth = TrueMarket.of(apply_rules(market.without_filling(), rules))
    clients = np.flatnonzero(~market.network.outside)
    if not truth.has_gain:
        nothing = Captured(None, None, None)
        points = tuple(SurveyPoint(share, _sample_size(share, clients), nothing, nothing) for share in SHARES)
        return Survey(truth, design, points, None, None, tuple(notes))
    shares_by_draw = []
    for draw in progress.steps(range(design.draws + 1), "Asking random clients"):
        rng = np.random.default_rng([design.seed, draw])
        if draw == 0:
            counts_only, rewirings = truth.counts_only(rng)
        else:
            shares_by_draw.append(_one_draw(truth, rng.permutation(clients)))
    captured = np.array(shares_by_draw)
    points = tuple(
        SurveyPoint(share, _sample_size(share, clients), Captured.of(rows[:, 0]), Captured.of(rows[:, 1]))
        for share, rows in zip(SHARES, captured.swapaxes(0, 1), strict=True)
    )
    from_everybody = truth.as_given(~market.network.outside)
    notes += [RANDOM_SAMPLE, *_missing_notes(captured, rewirings), *_unreached_notes(market)]
    return Survey(truth, design, points, _or_none(counts_only), _or_none(from_everybody), tuple(notes))


def _sample_size(share: float, clients: Indices) -> int:
    return max(1, round(share * len(clients)))


def _one_draw(truth: TrueMarket, clients: Indices) -> list[tuple[float, float]]:
    """Return the share captured as given and filled in, for each share of the clients, who answer in this order."""
    rows = []
    for share in progress.steps(SHARES, "Asking random clients"):
        answered = np.zeros(truth.rulebook.market.size, bool)
        answered[clients[: _sample_size(share, clients)]] = True
        rows.append((truth.as_given(answered), truth.filled_in(answered)))
    return rows


def _or_none(value: float) -> float | None:
    return None if np.isnan(value) else float(value)


def _missing_notes(captured: Vector, rewirings: int) -> list[str]:
    """Return notes on the samples and rewirings for which the model gives no plan."""
    notes = []
    if missing := int(np.isnan(captured).sum()):
        notes.append(
            f"Of {captured.size:,} plans from samples, {missing:,} could not be made or valued, as profit has no bound "
            "or usage does not settle. They are not in the means."
        )
    if rewirings < REWIRINGS:
        notes.append(
            f"Of {REWIRINGS} rewired networks, {REWIRINGS - rewirings} have no best prices, and are not in counts only."
        )
    return notes


def _unreached_notes(market: Market) -> list[str]:
    """Return a note if many clients have no provider, as the loaded network may then be incomplete itself."""
    unreached, clients = count_without_provider(market.network)
    if unreached <= clients / 4:
        return []
    return [
        f"{unreached:,} of {words.count(clients, 'client')} have no provider here, and the survey takes that as true. "
        "If they are only silent, the real gain may be quite different."
    ]
