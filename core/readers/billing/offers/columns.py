"""Which column of a renewal log plays each role."""

import re
from collections.abc import Mapping, Sequence

from ....base import words
from ....base.columns import names
from ....base.columns.vocabulary import OFFERS
from ....base.errors import InputError
from ...options import NO_COLUMN
from ...tables.numbers import looks_numeric

ROLES = {
    "outcome": "Outcome",
    "old": "Old price or amount",
    "new": "Offered price or amount",
    "change": "Change, in percent",
    "id": "Customer",
    "date": "Date",
    "old_usage": "Old units",
    "new_usage": "Offered units",
    "old_term": "Old term",
    "term": "Offered term",
}
_OTHER_NAMES = {
    "customer": "id",
    "client": "id",
    "old_price": "old",
    "previous": "old",
    "new_price": "new",
    "offered": "new",
    "offered_price": "new",
    "status": "outcome",
}
MAX_HEADINGS = 200
# A pilot's own sheet has this column. As a control, it leaves only the random part of each change.
PLANNED = "planned change"


def recognise(row: list[str]) -> int:
    """Return how many of a log's roles a row names. Beside figures, a word like Lost is an outcome and no heading."""
    headings = [cell for cell in row[:MAX_HEADINGS] if cell]
    if any(looks_numeric(cell) and not re.fullmatch(r"20\d\d", cell) for cell in headings):
        return 0
    return len(find_roles(headings)) + bool(outcome_columns(headings))


def find_roles(headings: Sequence[str]) -> dict[str, str]:
    """Return the column of each role but the outcome, which is known by its cells."""
    figures = [name for name in headings if not _has(name, "not_prices")]
    counts = [name for name in figures if _is_count(name)]
    changes = [name for name in figures if _has(name, "change") and name not in counts]
    prices = [name for name in figures if _has(name, "money") and name not in (*counts, *changes)]
    prices += named("bare_prices", figures)
    roles = _pair(prices, "old", "new")
    if roles and not is_unit_price(roles["new"]):
        roles |= _pair(counts, "old_usage", "new_usage")
    if changes:
        roles["change"] = min(changes, key=lambda name: (not names.says_percent(name), _rank(name, "money")))
    if "old" not in roles and (old := [name for name in prices if _has(name, "old")]):
        roles["old"] = old[0]
    for role, kind in (("id", "customer"), ("date", "date")):
        if matches := named(kind, headings):
            roles[role] = matches[0]
    return roles


def find_terms(headings: Sequence[str]) -> dict[str, str]:
    """Return the columns of the old and the offered contract's length."""
    terms: dict[str, str] = {}
    for name in sorted(headings, key=lambda name: _rank(name, "term")):
        if _has(name, "term") and {"payment", "notice", "date", "start", "end"}.isdisjoint(names.tokens(name)):
            terms.setdefault("old_term" if _has(name, "old") else "term", name)
    return terms


def outcome_columns(headings: Sequence[str]) -> list[str]:
    """Return the columns whose names suggest an outcome, the best first."""
    return [*named("outcome", headings), *named("left", headings), *named("stayed", headings)]


def named(kind: str, headings: Sequence[str]) -> list[str]:
    """Return the columns that have one of the vocabulary's names of that kind, the best first."""
    known = OFFERS[kind]
    matches = [name for name in headings if names.bare(name) in known]
    return sorted(matches, key=lambda name: known.index(names.bare(name)))


def chosen_roles(pairs: Sequence[tuple[str, str]], headings: Sequence[str]) -> dict[str, str]:
    """Return the user's choices, with an empty text for a role that is to have no column."""
    chosen = {}
    for given, column in pairs:
        role = _OTHER_NAMES.get(given, given)
        if role not in ROLES:
            raise InputError(f"There is no role {words.quoted(given)}. Choose from {', '.join(ROLES)}.")
        chosen[role] = "" if column == NO_COLUMN else headings[names.pick(column, headings)]
    return chosen


def with_chosen(detected: Mapping[str, str], chosen: Mapping[str, str]) -> dict[str, str]:
    """Return the detected roles, changed by the user's choices.

    A chosen column has no other role. Two prices beat a stated change, unless that was chosen.
    """
    roles = {role: name for role, name in detected.items() if name not in chosen.values()}
    roles = {role: name for role, name in (roles | dict(chosen)).items() if name}
    unused = set()
    if chosen.get("change"):
        unused = {"new", "old_usage", "new_usage"}
    elif "old" in roles and "new" in roles:
        unused = {"change"}
    if chosen.get("new") and is_unit_price(chosen["new"]):
        unused |= {"old_usage", "new_usage"} - chosen.keys()
    return {role: name for role, name in roles.items() if role not in unused}


def is_unit_price(heading: str) -> bool:
    return not {"price", "rate", "preis", "prix", "precio", "per"}.isdisjoint(names.tokens(heading))


def is_hindsight(heading: str) -> bool:
    """Return whether a heading names something that was known only after the offer."""
    return _has(heading, "hindsight")


def _is_count(heading: str) -> bool:
    return _has(heading, "units") and not _has(heading, "money")


def _pair(headings: Sequence[str], old_role: str, new_role: str) -> dict[str, str]:
    """Return the best two that say before and after. One of them may be bare, as in “Previous ARR” and “Amount”."""
    olds = [name for name in headings if _has(name, "old")]
    news = [name for name in headings if _has(name, "new") and name not in olds]
    bare = [name for name in headings if name not in (*olds, *news)]
    pairs = [(old, new) for old in olds for new in news or bare]
    if not olds:
        pairs = [(old, new) for old in bare for new in news]
    pairs = [pair for pair in pairs if is_unit_price(pair[0]) == is_unit_price(pair[1])] or pairs
    if not pairs:
        return {}

    def order(pair: tuple[str, str]) -> tuple[int, ...]:
        old, new = pair
        differ = _rank(old, "money") != _rank(new, "money")
        return not is_unit_price(new), _rank(new, "new"), differ, _rank(new, "money"), _rank(old, "old")

    return dict(zip((old_role, new_role), min(pairs, key=order), strict=True))


def _has(heading: str, kind: str) -> bool:
    return _rank(heading, kind) < len(OFFERS[kind])


def _rank(heading: str, kind: str) -> int:
    """Return the place in the vocabulary of the heading's best word of that kind, or the end if it has none."""
    known = OFFERS[kind]
    return min((known.index(word) for word in names.tokens(heading) if word in known), default=len(known))
