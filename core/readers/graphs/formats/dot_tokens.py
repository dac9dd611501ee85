"""DOT text as a stream of names, keywords and marks."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ....base import words
from ....base.errors import InputError

NAME = "a name"
END = "the end of the file"
_KEYWORDS = {"strict", "graph", "digraph", "subgraph", "node", "edge"}
_TOKEN = re.compile(
    r"""
      (?P<gap> \s++ | //[^\n]*+ | /\*.*?(?:\*/|\Z) | \#[^\n]*+ )
    | " (?P<quoted> (?:[^"\\]++|\\.)*+ ) "
    | < (?P<html> (?:[^<>]++|<[^<>]*+>)*+ ) >
    | (?P<word> -?[\w.\x80-\U0010ffff]++ )
    | (?P<mark> -> | -- | . )
    """,
    re.DOTALL | re.VERBOSE,
)


class Token(NamedTuple):
    """A name, keyword or mark, and its line. `kind` is NAME or END, or else the keyword or mark itself."""

    kind: str
    text: str
    line: int


class Tokens:
    """A stream of tokens. `next` is the first token that has not been taken."""

    def __init__(self, text: str) -> None:
        self._rest = _scan(text)
        self.next = next(self._rest)

    def accept(self, *kinds: str) -> bool:
        """Take the next token if it is of one of these kinds."""
        if self.next.kind not in kinds:
            return False
        self.next = next(self._rest)
        return True

    def expect(self, kind: str) -> str:
        """Take the next token, which must be of this kind, and return its text."""
        token = self.next
        if self.accept(kind):
            return token.text
        actual = END if token.kind == END else words.quoted(token.text)
        wanted = NAME if kind == NAME else f"“{kind}”"
        raise InputError(
            f"Line {token.line} is not valid DOT: {actual} stands where {wanted} should. Correct it, or export again."
        )

    def name(self) -> str:
        """Take a name, which may be written in parts: "Elm" + "Bank"."""
        parts = [self.expect(NAME)]
        while self.accept("+"):
            parts.append(self.expect(NAME))
        return "".join(parts)


def _scan(text: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(text):
        form = str(match.lastgroup)
        written = match[form]
        if form != "gap":
            yield _token(form, written, line)
        line += written.count("\n")
    yield Token(END, "", line)


def _token(form: str, written: str, line: int) -> Token:
    if form == "mark":
        return Token(written, written, line)
    if form == "quoted":
        unbroken = written.replace("\\\n", "")
        return Token(NAME, unbroken.replace('\\"', '"'), line)
    if form == "html":
        without_tags = re.sub("<[^>]*>", " ", written)
        return Token(NAME, " ".join(without_tags.split()), line)
    if written.lower() in _KEYWORDS:
        return Token(written.lower(), written, line)
    return Token(NAME, written, line)
