"""What became of each offer."""

from collections.abc import Mapping
from enum import IntEnum, auto

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.vocabulary import ANSWERS, OFFERS, OUTCOMES
from ....base.errors import InputError
from ....base.hints import with_option
from ...context import ReadContext
from ...report import Kind
from ..ledger.meanings import keys_of
from .columns import named, outcome_columns

SAMPLE_ROWS = 2000


class OfferOutcome(IntEnum):
    """What became of an offer. It is decided from LEFT on."""

    UNKNOWN = 0
    OPEN = auto()
    LEFT = auto()
    STAYED = auto()


def find_outcome(columns: Mapping[str, Column]) -> str | None:
    """Return the column with the most offers won and lost.

    One of any name will do if it holds both, and little else.
    """
    likely = outcome_columns(list(columns))
    scores = {}
    for name in dict.fromkeys([*likely, *list(columns)[:200]]):
        outcomes = classify_outcomes(name, columns[name][:SAMPLE_ROWS])
        decided = np.mean(outcomes >= OfferOutcome.LEFT)
        has_both = OfferOutcome.LEFT in outcomes and OfferOutcome.STAYED in outcomes
        if name in likely or (has_both and decided > 0.5):
            scores[name] = (has_both, decided > 0)
    return max(scores, key=scores.__getitem__, default=None)


def classify_outcomes(heading: str, column: Column) -> Indices:
    """Return each cell's OfferOutcome.

    In a column of yes and no the heading gives the meaning. An empty cell is an open offer.
    """
    encoded = pc.dictionary_encode(column.combine_chunks())
    keys = keys_of(encoded.dictionary)
    outcomes = np.full(len(keys), OfferOutcome.UNKNOWN, np.int8)
    for name, patterns in OUTCOMES.items():
        fits = cells.matching(keys, rf"^\d*(?:{'|'.join(patterns).replace('*', '.*')})$")
        outcomes[fits & (outcomes == OfferOutcome.UNKNOWN)] = OfferOutcome[name.upper()]
    outcomes[cells.among(encoded.dictionary, cells.NO_VALUE)] = OfferOutcome.OPEN
    if meanings := _answers(heading):
        answers = pc.replace_substring_regex(encoded.dictionary, r"[.,]0+$", "")
        outcomes[cells.among(answers, ANSWERS["yes"])] = meanings[0]
        outcomes[cells.among(answers, ANSWERS["no"])] = meanings[1]
    return outcomes[encoded.indices.to_numpy()]


def read_outcomes(columns: Mapping[str, Column], heading: str, context: ReadContext) -> Indices:
    """Return each row's outcome, with a note on those that are not decided."""
    column = columns[heading]
    outcomes = classify_outcomes(heading, column)
    for name in named("closed", list(columns))[:1]:
        outcomes[cells.among(columns[name], ANSWERS["no"])] = OfferOutcome.OPEN
    unknown = outcomes == OfferOutcome.UNKNOWN
    values = pc.unique(column.filter(unknown))
    shown = words.listing(values[:3].to_pylist(), len(values))
    if unknown.any() and not (outcomes >= OfferOutcome.LEFT).any():
        raise InputError(
            with_option(
                f"{words.quoted(heading)} holds {shown}, which does not say who stayed. Choose a column with words "
                "like won and lost",
                "--renewals-column outcome=COLUMN",
                ". Yes and no need a heading like Renewed or Churned.",
            )
        )
    context.tally((outcomes == OfferOutcome.OPEN).sum(), "Left out {} still open.", "offer that is", "offers that are")
    template = f"Left out {{}} whose outcome is neither won nor lost: {shown}."
    context.tally(unknown.sum(), template, "offer", kind=Kind.WARNING)
    return outcomes


def are_renewals(columns: Mapping[str, Column], size: int, context: ReadContext) -> Mask:
    """Return the rows that are renewals. A CRM's export may hold new business and upsells too."""
    for name in named("type", list(columns)):
        renews = cells.matching(columns[name], "(?i)renew|verl(?:ä|ae)nger|renouvel")
        if renews.any():
            others = ~renews & cells.filled(columns[name])
            values = pc.unique(columns[name].filter(others))
            shown = words.listing(values[:3].to_pylist(), len(values))
            context.tally(others.sum(), f"Left out {{}} whose {words.quoted(name)} is no renewal: {shown}.", "row")
            return ~others
    return np.ones(size, bool)


def _answers(heading: str) -> tuple[OfferOutcome, OfferOutcome] | None:
    """Return what yes means under this heading, and what no means."""
    tokens = {names.bare(heading), *names.tokens(heading)}
    says_left = not tokens.isdisjoint(OFFERS["left"])
    says_stayed = not tokens.isdisjoint(OFFERS["stayed"])
    if names.bare(heading) in OFFERS["left"]:
        return OfferOutcome.LEFT, OfferOutcome.STAYED
    if says_left == says_stayed:
        return None
    is_negated = not tokens.isdisjoint(("not", "non"))
    if says_left != is_negated:
        return OfferOutcome.LEFT, OfferOutcome.STAYED
    return OfferOutcome.STAYED, OfferOutcome.LEFT
