"""What became of each offer."""

import re
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.vocabulary import ANSWERS, OFFERS, OUTCOMES
from ....base.errors import InputError
from ....base.hints import with_option
from ...context import ReadContext
from ..ledger.meanings import keys_of
from .columns import named, outcome_columns

SAMPLE_ROWS = 2000
MEANINGS = {"won": "Won: it stayed", "lost": "Lost: it left", "open": "Neither: leave it out"}
# In the user's answers, this stands for every outcome that is still not known.
ALL_OTHERS = "*"


class OfferOutcome(IntEnum):
    """What became of an offer. It is decided from LEFT on."""

    UNKNOWN = 0
    OPEN = auto()
    LEFT = auto()
    STAYED = auto()


_OUTCOME_OF = {"won": OfferOutcome.STAYED, "lost": OfferOutcome.LEFT, "open": OfferOutcome.OPEN}
_NOT = r"(?:not|no|non|never|un|\w+n t|didnt|wasnt|nicht|pas|almost|nearly)(?: yet| been| be)? ?"
_GONE = r"lost|churn|cancel|terminat|laps|declin|reject|refus|expired|left\b"
# A pattern with a * also fits words that turn its meaning round, as in “Not won” or “Cancellation withdrawn”.
_CONTRADICTIONS = {
    OfferOutcome.OPEN: rf"^(?:quote|proposal|negotiat|qualif|prospect).*\b(?:{_GONE}|won|accepted|signed|failed)"
    rf"|^(?:closed )?(?:{_GONE}|won|renewed)|\b(?:ab|con|dis)sent$",
    OfferOutcome.LEFT: rf"\b{_NOT}(?:lost|churn|verloren|perd)|\b(?:won back|reinstated|reactivated|then renewed)"
    r"|^(?:churn|cancel|laps)\w* (?:- )?(?:risk|withdrawn|prevented|averted|avoided|saved|reversed|rescinded|no$)",
    OfferOutcome.STAYED: rf"\b{_NOT}(?:closed )?(?:won|gewonnen|gagn|ganad)|^won ?[^ ]? ?t\b|^won[a-z]{{1,3}}\b"
    rf"|^(?:closed )?\w+ (?:- )?(?:(?:then|but|and|later) )*(?:(?:{_GONE})\w*|no|false)$"
    r"|\b(?:elsewhere|(?:by|with) (?:an? )?(?:competit|rival|(?:an)?other))|^(?:competit|rival)",
}


@dataclass(frozen=True)
class OutcomeWord:
    """One text of the outcome column, how many offers have it, and its key in MEANINGS. That is empty if unknown."""

    text: str
    offers: int
    meaning: str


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
    if outcomes.any():
        phrases = _phrases(encoded.dictionary)
        for outcome, pattern in _CONTRADICTIONS.items():
            outcomes[(outcomes == outcome) & cells.matching(phrases, pattern)] = OfferOutcome.UNKNOWN
    outcomes[cells.among(encoded.dictionary, cells.NO_VALUE)] = OfferOutcome.OPEN
    if meanings := _answers(heading):
        answers = pc.replace_substring_regex(encoded.dictionary, r"[.,]0+$", "")
        outcomes[cells.among(answers, ANSWERS["yes"])] = meanings[0]
        outcomes[cells.among(answers, ANSWERS["no"])] = meanings[1]
    return outcomes[encoded.indices.to_numpy()]


def offer_outcomes(columns: Mapping[str, Column], heading: str, answers: Sequence[tuple[str, str]]) -> Indices:
    """Return each row's outcome. `answers` pair a text with one of MEANINGS, and beat the vocabulary."""
    column = columns[heading]
    outcomes = classify_outcomes(heading, column)
    said = {_plain(text): _outcome_meant(text, meaning) for text, meaning in answers}
    if said:
        texts, codes = cells.coded(column, _plain)
        chosen = np.array([said.get(text, OfferOutcome.UNKNOWN) for text in texts], np.int8)[codes]
        outcomes = np.where(chosen, chosen, outcomes)
        outcomes[outcomes == OfferOutcome.UNKNOWN] = said.get(ALL_OTHERS, OfferOutcome.UNKNOWN)
    for name in named("closed", list(columns))[:1]:
        outcomes[cells.among(columns[name], ANSWERS["no"])] = OfferOutcome.OPEN
    return outcomes


def outcome_words(column: Column, outcomes: Indices) -> list[OutcomeWord]:
    """Return each text of the column with its meaning: the unknown first, and then the commonest."""
    texts, codes = cells.coded(column, str)
    counts = np.bincount(codes * len(OfferOutcome) + outcomes, minlength=len(texts) * len(OfferOutcome))
    meanings = {outcome: meaning for meaning, outcome in _OUTCOME_OF.items()}
    listed: dict[str, OutcomeWord] = {}
    for text, row in zip(texts, counts.reshape(-1, len(OfferOutcome)), strict=True):
        # A column that says which deals are closed may leave some rows of a text open.
        outcome = next((each for each in OfferOutcome if row[each] and each != OfferOutcome.OPEN), OfferOutcome.OPEN)
        earlier = listed.get(_plain(text), OutcomeWord(text, 0, ""))
        listed[_plain(text)] = OutcomeWord(earlier.text, earlier.offers + int(row[outcome]), meanings.get(outcome, ""))
    listed.pop("", None)
    return sorted(listed.values(), key=lambda word: (bool(word.meaning), -word.offers))


def read_outcomes(
    columns: Mapping[str, Column], heading: str, answers: Sequence[tuple[str, str]], context: ReadContext
) -> Indices:
    """Return each row's outcome, with a note on those that are not decided. One that is not known is asked about."""
    outcomes = offer_outcomes(columns, heading, answers)
    if (outcomes == OfferOutcome.UNKNOWN).any():
        unknown = [word for word in outcome_words(columns[heading], outcomes) if not word.meaning]
        raise InputError(_question(heading, unknown, knows_any=bool((outcomes >= OfferOutcome.LEFT).any())))
    is_open = outcomes == OfferOutcome.OPEN
    context.tally(is_open.sum(), "Left out {} still open.", "offer that is", "offers that are")
    return outcomes


def _question(heading: str, unknown: list[OutcomeWord], *, knows_any: bool) -> str:
    shown = words.listing([word.text for word in unknown[:5]], len(unknown), at_most=5)
    offers = words.count(sum(word.offers for word in unknown), "offer")
    question = with_option(
        f"{words.quoted(heading)} holds {shown} for {offers}, which does not say who stayed. Say what "
        f"{'that' if len(unknown) == 1 else 'each'} means: won, lost, or open to leave it out",
        f"--renewals-outcome {shlex.quote(unknown[0].text[:60] + '=lost')}, or outcomes= in Python",
    )
    if knows_any:
        return question
    return question + with_option(
        " Or choose a column with words like won and lost",
        "--renewals-column outcome=COLUMN",
        ". Yes and no need a heading like Renewed or Churned.",
    )


def _outcome_meant(text: str, meaning: str) -> OfferOutcome:
    """Return what the user says that a text means. Any known word will do, such as “churned”."""
    outcome = OfferOutcome(classify_outcomes("", cells.column([str(meaning)]))[0])
    if not meaning or outcome is OfferOutcome.UNKNOWN:
        raise InputError(f"{words.quoted(text)} cannot mean {words.quoted(meaning)}. Choose won, lost or open.")
    return outcome


def _plain(text: object) -> str:
    """Return a text without what a keyboard may change: case, spacing and the shape of an apostrophe."""
    return " ".join(re.sub("[‘’`´]", "'", str(text)).casefold().split())


def _phrases(texts: pa.Array) -> pa.Array:
    """Return texts as words in lower case, without a leading number. A dash stands for any mark between clauses."""
    phrases = pc.replace_substring_regex(pc.utf8_slice_codeunits(texts, 0, 200), r"(\p{Ll})(\p{Lu})", r"\1 \2")
    for pattern, replacement in ((r"^\PL+|[^\pL\pN]+$", ""), (r"\s-\s|[–—:;,/(|]", " | "), (r"[^\pL\pN|]+", " ")):
        phrases = pc.replace_substring_regex(phrases, pattern, replacement)
    return pc.replace_substring(pc.utf8_lower(phrases), "|", "-")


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
