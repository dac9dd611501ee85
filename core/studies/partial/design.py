"""How the survey is drawn, and how much of that work a server accepts."""

from dataclasses import dataclass

from ...base import words
from ...base.declaration import SEEDS, ValidatedSettings, setting
from ...base.errors import InputError, Remedy
from ...base.limits import Limits
from ...markets.filling import MAX_LIKELY_TIES, MAX_PROVIDERS

SHARES = (0.05, 0.1, 0.25, 0.5, 0.75, 0.9)


@dataclass(frozen=True)
class SurveyDesign(ValidatedSettings):
    """How many samples of clients are drawn for each share, and their seed."""

    draws: int = setting(
        20,
        "Draws",
        "The number of random samples of clients for each share.",
        name="survey_draws",
        flag="--draws",
        low=1,
        offered_range=(1, 1000),
        limit="draws",
        step=5,
    )
    seed: int = setting(
        0, "Seed", "For the samples and the rewirings.", name="survey_seed", flag="--seed", low=0, offered_range=SEEDS
    )

    def check(self, size: int, limits: Limits) -> None:
        """Refuse a survey of so many clients if it is past the limits. Each share of each draw counts as a draw."""
        likely_ties = min(size * min(size, MAX_PROVIDERS), MAX_LIKELY_TIES)
        limits.check("ties", likely_ties, f"Filling in {size:,} clients takes up to {likely_ties:,} likely ties")
        work = self.draws * len(SHARES) * size
        try:
            limits.check("draws", self.draws, f"You asked for {self.draws:,} draws", "Use fewer")
            limits.check("drawn_clients", work, f"Draws × shares × clients is {work:,}", "Use fewer draws")
        except InputError as error:
            most = min(limits.draws, limits.drawn_clients // (len(SHARES) * size))
            if not most:
                raise
            raise InputError(str(error), Remedy(f"Use {words.count(most, 'draw')}", {"survey_draws": most})) from None
