"""Messages that name a command-line option, which a terminal shows and pages and files leave out.

An f-string or `str.join` gives ordinary text, in which the option stays. Use `+` or `join_messages` instead.
"""

from collections.abc import Iterable


class HintedMessage(str):
    """A message that names command-line options, and also carries its wording without them."""

    __slots__ = ("without_options",)
    without_options: str

    def __new__(cls, text: str, without_options: str = "") -> "HintedMessage":
        message = super().__new__(cls, text)
        message.without_options = without_options
        return message

    def __str__(self) -> str:
        """Return the message itself, so that `str(error)` keeps both wordings."""
        return self

    def __add__(self, other: str) -> str:
        return join_messages([self, other], "")

    def __radd__(self, other: str) -> str:
        return join_messages([other, self], "")


def with_option(before: str, option: str, after: str = ".") -> str:
    """Return a message that names an option: 'Fit it (--calibrate).' on a terminal, and 'Fit it.' elsewhere."""
    return before + HintedMessage(f" ({option})", "") + after


def without_options(text: str) -> str:
    """Return a message without the command-line options that it names."""
    return text.without_options if isinstance(text, HintedMessage) else text


def join_messages(messages: Iterable[str], separator: str = " ") -> str:
    """Join messages, keeping both their wordings: with options and without."""
    parts = list(messages)
    return HintedMessage(separator.join(parts), separator.join(map(without_options, parts)))


def fill_template(template: str, value: str) -> str:
    """Return the template with a value in place of its first {}."""
    return HintedMessage(template.replace("{}", value, 1), without_options(template).replace("{}", value, 1))
