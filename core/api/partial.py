"""What it is worth to know only part of the network."""

from ..markets.market import Market
from ..markets.rules.rules import NO_RULES
from ..pricing.plans.plan import Plan
from ..readers import Source
from ..studies.partial.design import SurveyDesign
from ..studies.partial.results import Survey
from ..studies.partial.survey import run_survey
from .markets import as_market


def survey(
    market: "Plan | Market | Source", *, draws: int = SurveyDesign.draws, seed: int = SurveyDesign.seed
) -> Survey:
    """Return how much of the gain is captured if only a random share of the clients name their providers.

    The network is taken as the truth. Individual prices are made from each sample's ties, as given and with the silent
    clients filled in, and are valued in the true market.

    Args:
        market: A market; a network, at the default market; or a plan, for its market under its rules.
        draws: The number of random samples for each share.
        seed: For the samples and the rewirings.

    Returns:
        The share captured if 5%, 10%, 25%, 50%, 75% and 90% answer, and if only the counts of ties are known.

    Raises:
        InputError: An argument is out of range, or the work would be past a limit.
        ModelError: Profit has no bound in the true market.

    Example:
        >>> result = core.survey(core.generate("attachment", 200), draws=5)
        >>> round(result.gain, 2), result.table()["answers"].tolist()
        (0.16, [10, 20, 50, 100, 150, 180])
    """
    design = SurveyDesign(draws, seed)
    if isinstance(market, Plan):
        return run_survey(market.market, market.request.rules, design)
    return run_survey(as_market(market), NO_RULES, design)
