"""What a survey shows, beyond its headline."""

from dataclasses import dataclass

from ...base import words
from ...pricing.summaries import wording
from .results import ALIKE, MOST_OF_THE_GAIN, Survey, share_in_words


@dataclass(frozen=True)
class Finding:
    """A finding in a few words, and a sentence or two that go on from those."""

    title: str
    detail: str


def findings(survey: Survey) -> list[Finding]:
    """Return the findings on the gain, on the answers that capture four fifths of it, on filling in and on counts."""
    if not survey.truth.has_gain:
        cause = wording.why_no_gain(survey.truth.rulebook)
        return [Finding("No gain", cause or "Under your rules, a plan that knows no ties earns as much as the best.")]
    return [_the_gain(survey), _four_fifths(survey), _filling_in(survey), _counts_only(survey)]


def _the_gain(survey: Survey) -> Finding:
    in_money = f"The gain is {survey.in_money(1)}"
    if survey.gain is None:
        return Finding(in_money, "That is what the whole network adds to a plan that knows no ties, and earns nothing.")
    percent = words.percent(survey.gain)
    if survey.is_in_money:
        return Finding(in_money, f"The whole network adds {percent} to the profit of a plan that knows no ties.")
    return Finding(f"The gain is {percent}", "That is what the whole network adds to the profit of a plan without it.")


def _four_fifths(survey: Survey) -> Finding:
    fewest = survey.fewest_answers()
    if fewest is None:
        return Finding("No number of answers gets four fifths of it", "Too much rests on the ties of outside firms.")
    answers, way = fewest
    detail = f"That is {share_in_words(answers / survey.client_count)} of your clients"
    as_given = survey.answers_needed("as_given")
    if way == "as_given":
        detail += ", with their ties as given."
    elif as_given is None:
        detail += ", if you fill in the rest."
    else:
        detail += f", if you fill in the rest. As given, it takes {as_given:,}."
    if survey.is_in_money:
        each = survey.amount(MOST_OF_THE_GAIN / answers)
        detail += f" The answers are worth {survey.in_money(MOST_OF_THE_GAIN)}, or {each} each."
    return Finding(f"Four fifths of it takes about {words.count(answers, 'answer')}", detail)


def _filling_in(survey: Survey) -> Finding:
    table = survey.table()
    advantage = table["filled_in"] - table["as_given"]
    gains_at = words.joined([share_in_words(share) for share in table["known"][advantage > ALIKE]])
    loses_at = words.joined([share_in_words(share) for share in table["known"][advantage < -ALIKE]])
    if (advantage > ALIKE).all():
        title = "Filling in pays"
        detail = f"On average it captures more at every share, by up to {100 * advantage.max():.0f} points."
    elif gains_at and loses_at:
        title = "Filling in pays only at some shares"
        detail = f"It gains if {gains_at} answer, but loses if {loses_at} do."
    elif gains_at:
        title = "Filling in pays"
        detail = f"It gains if {gains_at} answer, and otherwise changes little."
    elif loses_at:
        title = "Filling in does not pay"
        detail = f"It gains at no share, and loses if {loses_at} answer."
    else:
        title = "Filling in changes little"
        detail = "It captures about as much as the ties as given."
    risky = table["answers"][table["filled_in_low"] < -ALIKE]
    if len(risky):
        worst = share_in_words(table["filled_in_low"].min())
        detail += f" With up to {words.count(int(risky.max()), 'answer')} it can lose money: one draw captured {worst}."
    return Finding(title, detail)


def _counts_only(survey: Survey) -> Finding:
    if survey.counts_only is None:
        return Finding("Counts only gives no plan", "No network with the same counts of ties had best prices.")
    return Finding(
        f"Counts only captures {share_in_words(survey.counts_only)}",
        "That is for a vendor who knows how many ties each client has, but not with whom.",
    )
