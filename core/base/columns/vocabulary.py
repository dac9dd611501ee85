"""The words in vocabulary.toml, spelt as `names.key` spells a heading or a cell."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from pathlib import Path

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
Words = tuple[str, ...]


def _keys(entries: Iterable[str]) -> Words:
    keys = []
    for entry in entries:
        placeholder = re.search(r"\{(\w+)\}", entry)
        if placeholder is None:
            keys.append(entry.replace(" ", ""))
        else:
            keys += _keys(entry.replace(placeholder[0], word) for word in _DATA["sets"][placeholder[1]])
    return tuple(dict.fromkeys(keys))


def _section(section: Mapping[str, list[str]]) -> dict[str, Words]:
    return {name: _keys(entries) for name, entries in section.items()}


def _by_word(name: str) -> dict[str, str]:
    return {word: meaning for meaning, words in _section(_DATA[name]).items() for word in words}


CLIENT_NOUNS = _keys(["{client}"])
HEADING = _section(_DATA["heading"])
CONTACTS = _section(_DATA["contacts"])
ROLES = _section(_DATA["roles"])
# For the roles `status` and `kind`, the patterns of each meaning.
VALUES = {role: _section(_DATA[role]) for role in ("status", "kind")}
ANSWERS = _section(_DATA["answers"])
# For the heading of a column of yes and no, the answer that means something, and its meaning.
FLAGS = {
    heading: (answer, meaning)
    for meaning, by_answer in _DATA["flags"].items()
    for answer, headings in _section(by_answer).items()
    for heading in headings
}
PERIOD_OF = _by_word("periods")
PERIOD_UNITS = PERIOD_OF | _by_word("period_units")
MONTHS_OF = {word: int(months) for word, months in _by_word("months").items()}
COUNTS = _by_word("counts")
COUNTED_UNITS = _keys(_DATA["units"]["counted"])
CURRENCY_OF_SIGN = _by_word("currency_signs")
OFFERS = _section(_DATA["offers"])
OUTCOMES = _section(_DATA["outcomes"])
