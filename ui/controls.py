"""Widgets tied to a setting. Each shows the setting's value, writes changes back, and returns the value."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from core.settings import HUGE, SETTINGS

from . import messages, state

After = Callable[[], None] | None


def _bind(name: str, key: str | None, after: After, value: Any = ...) -> dict[str, Any]:
    key, value = key or name, state.get(name) if value is ... else value
    # A widget that the browser mounts anew starts from its default, and one that can be cleared must have none.
    if SETTINGS[name].default is None or key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value

    def store() -> None:
        if SETTINGS[name].fits(st.session_state[key]):
            state.change({name: st.session_state[key]})
            if after:
                after()

    return {"key": key, "on_change": store}


def _range(name: str, high: float | None) -> tuple[Any, Any]:
    """A scenario file or a remedy may hold a value outside the usual range, and the widget must show it."""
    setting, value = SETTINGS[name], state.get(name)
    low, high = setting.low, setting.high if high is None else high
    if value is not None:
        low, high = min(low, value), max(high, value)
    return setting.kind(low), setting.kind(high)


def number(name: str, label: str, *, high: float | None = None, key: str | None = None, **options: Any) -> Any:
    low, high = _range(name, high)
    if SETTINGS[name].kind is float:
        options = {"format": "%g", "step": 0.1} | options
    options["value"] = None if SETTINGS[name].default is None else state.get(name)
    options |= {"min_value": None if low == -HUGE else low, "max_value": None if high == HUGE else high}
    st.number_input(label, **_bind(name, key, None), **options)
    return state.get(name)


def slider(name: str, label: str, *, high: float | None = None, key: str | None = None, **options: Any) -> Any:
    low, high = _range(name, high)
    st.slider(label, low, high, state.get(name), **_bind(name, key, None), **options)
    return state.get(name)


def text(name: str, label: str, **options: Any) -> str:
    st.text_input(label, state.get(name), max_chars=int(SETTINGS[name].high), **_bind(name, None, None), **options)
    return state.get(name)


def toggle(name: str, label: str, *, key: str | None = None, after: After = None, **options: Any) -> bool:
    st.toggle(label, state.get(name), **_bind(name, key, after), **options)
    return state.get(name)


def select(
    name: str, label: str, titles: Mapping[Any, str], *, key: str | None = None, after: After = None, **options: Any
) -> Any:
    """A drop-down list. If the setting is not on offer, the first choice stands in for it."""
    value = _offered(name, titles)
    choices = list(titles)
    st.selectbox(label, choices, choices.index(value), titles.__getitem__, **_bind(name, key, after, value), **options)
    return value


def buttons(name: str, label: str, titles: Mapping[Any, str], *, key: str | None = None, **options: Any) -> Any:
    """The same as `select`, with all choices in view."""
    value = _offered(name, titles)
    st.segmented_control(
        label,
        list(titles),
        format_func=lambda choice: messages.escape(titles[choice]),
        default=value,
        required=True,
        wrap=True,
        **_bind(name, key, None, value),
        **options,
    )
    return value


def _offered(name: str, titles: Mapping[Any, str]) -> Any:
    return state.get(name) if state.get(name) in titles else next(iter(titles))
