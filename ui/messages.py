"""Sentences from core on the page. They may quote a user's text, so none is ever read as Markdown."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager

import streamlit as st

from core.base.errors import SpilloverError
from core.base.hints import without_options

from .session import remedies

_PUNCTUATION = re.compile(r"([\\`*_{}\[\]<>#+\-!|~$&=:]|(?<=\d)[.)](?= |$))")
# Streamlit makes links, emoji and arrows of these after Markdown's escapes are gone. A word joiner stops it unseen.
_REWRITTEN = re.compile(r"(:(?=[\w/+-]+:|//)|@(?=\w)|www(?=\.)|(?<!\S)[<>~-](?=[-=>]+(?!\S)))", re.IGNORECASE)


def escape(text: str) -> str:
    """Return the text on one line, escaped so that Streamlit shows it literally."""
    return _PUNCTUATION.sub(r"\\\1", _REWRITTEN.sub("\\1\u2060", " ".join(text.split())))


def plain(text: str) -> str:
    """Return a message for the page: escaped, and without its hints about command-line options."""
    return escape(without_options(text))


def headline(text: str) -> None:
    """Show the text as a subheading."""
    st.subheader(plain(text), anchor=False)


def say(text: str | None) -> None:
    """Show the text as a paragraph, if there is any."""
    if text:
        st.markdown(plain(text))


def captions(texts: Iterable[str | None]) -> None:
    """Show the texts that are not empty as the lines of one caption."""
    if lines := [plain(text) for text in texts if text]:
        st.caption("  \n".join(lines))


def bullets(texts: Iterable[str]) -> None:
    """Show the texts as a bulleted list."""
    st.markdown("\n".join(f"- {plain(text)}" for text in texts))


def info(text: str | None) -> None:
    """Show the text in an information box, if there is any."""
    if text:
        st.info(plain(text), icon=":material/info:")


def warning(text: str | None) -> None:
    """Show the text in a warning box, if there is any."""
    if text:
        st.warning(plain(text), icon=":material/warning:")


def refusal(error: SpilloverError, key: str, apply: Callable[[Mapping[str, object]], None] = remedies.apply) -> None:
    """Show an error's message, and a button for each remedy."""
    st.error(plain(error.plain or str(error)), icon=":material/error:")
    with st.container(horizontal=True):
        for number, remedy in enumerate(error.remedies):
            st.button(
                escape(remedy.label),
                key=f"remedy_{key}_{number}",
                type="primary",
                on_click=apply,
                args=(remedy.changes,),
            )


@contextmanager
def guard(key: str) -> Iterator[None]:
    """End a section with a message if core refuses, and let the rest of the page go on."""
    try:
        yield
    except SpilloverError as error:
        refusal(error, key)


@contextmanager
def halting(key: str) -> Iterator[None]:
    """End the page if core refuses, with the message in this place and not at its foot."""
    try:
        yield
    except SpilloverError as error:
        refusal(error, key)
        st.stop()
