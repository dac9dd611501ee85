"""XML as a stream of tags, with no entities and a limit on depth."""

from collections.abc import Callable
from xml.parsers import expat

from ....base import progress
from ....base.errors import InputError
from ....base.limits import MAX_NESTING

Attributes = dict[str, str]
Opened = Callable[[str, Attributes, int], None]
Closed = Callable[[str, str], None]


def walk(
    data: bytes,
    opened: Opened,
    closed: Closed,
    encoding: str | None = "utf-8",
    characters: Callable[[str], None] | None = None,
) -> None:
    """Call opened(tag, attributes, line) and closed(tag, text) for each element. Tags lose their prefix.

    The text is what stands before the element's first child, if it has one. With `characters`, all text goes there
    instead, in order.
    """
    body = data.lstrip() if encoding else data
    offset = data.count(b"\n", 0, len(data) - len(body))
    parser = expat.ParserCreate(encoding)
    parser.buffer_text = True
    text: list[str] = []
    before_child: list[str | None] = [None]
    seen = 0

    def start(tag: str, attributes: Attributes) -> None:
        nonlocal seen
        seen += 1
        if len(before_child) > MAX_NESTING:
            raise too_deep(f"Line {parser.CurrentLineNumber + offset}")
        if seen % 50_000 == 0:
            progress.check_time()
        if before_child[-1] is None:
            before_child[-1] = "".join(text)
        before_child.append(None)
        text.clear()
        opened(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber + offset)

    def end(tag: str) -> None:
        leading_text = before_child.pop()
        closed(tag.rpartition(":")[2], "".join(text) if leading_text is None else leading_text)
        text.clear()

    def doctype(_name: str, _system: str | None, _public: str | None, has_definitions: bool) -> None:
        if has_definitions:
            raise InputError(
                f"Line {parser.CurrentLineNumber + offset} defines XML entities, which are not read because they can "
                "expand without limit. Remove the DOCTYPE section, or export the file again."
            )

    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = characters or text.append
    parser.StartDoctypeDeclHandler = doctype
    try:
        parser.Parse(body, True)
    except expat.ExpatError as error:
        raise InputError(
            f"Line {error.lineno + offset} is not valid XML ({expat.ErrorString(error.code)}). "
            "Correct it, or export the file again."
        ) from error


def without_prefixes(attributes: Attributes) -> Attributes:
    """Return the attributes without the namespace prefixes of their names."""
    return {name.rpartition(":")[2]: value for name, value in attributes.items()}


def too_deep(place: str) -> InputError:
    """Return the refusal of a file that is nested past the limit."""
    return InputError(f"{place} is nested past the limit of {MAX_NESTING} levels. Export the network again, flat.")
