"""Widgets made from a setting's declaration. Each shows its value, writes changes back, and returns the value."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

import streamlit as st

from core.base import limits
from core.base.checks import FIRST_YEAR, LAST_YEAR
from core.base.declaration import HUGE
from core.workspace.settings import SETTINGS, Values

from . import messages
from .session import canvas, state

After = Callable[[], None] | None


def show(name: str, **options: Any) -> Any:
    """Show the control that suits the setting. Options go to the widget, and override the declared label and help."""
    setting = SETTINGS[name]
    if setting.options:
        return select(name, **options)
    if setting.date:
        return day(name, **options)
    if setting.slider:
        return slider(name, **options)
    if setting.kind is bool:
        return toggle(name, **options)
    if setting.kind is str:
        return text(name, **options)
    return number(name, **options)


def number(
    name: str,
    *,
    key: str | None = None,
    after: After = None,
    percent: bool = False,
    if_empty: float | None = None,
    **options: Any,
) -> Any:
    """Show a number box. A fraction is typed as a percentage. `if_empty` is shown while the setting has no value."""
    setting = SETTINGS[name]
    factor = 100 if percent or setting.percent else 1
    low, high = _range(name)
    value = if_empty if state.get(name) is None else state.get(name)
    if value is not None and factor != 1:
        value = round(value * factor, 10)
    widget_options: dict[str, Any] = _label_and_help(name) | {
        "value": None if setting.default is None else value,
        "placeholder": _placeholder(name),
    }
    widget_options["min_value"] = None if low == -HUGE else low * factor
    widget_options["max_value"] = None if high == HUGE else high * factor
    if setting.kind is float:
        widget_options |= {"format": "%g", "step": float((setting.step or 0.1) * factor)}
    elif setting.step:
        widget_options["step"] = setting.step
    if factor != 1:
        widget_options["label"] += " (%)"
    to_setting = _from_percent if factor != 1 else None
    st.number_input(**_bind(name, key, after, value, to_setting), **{**widget_options, **options})
    return state.get(name)


def _from_percent(typed: float | None) -> float | None:
    return None if typed is None else round(typed / 100, 12)


def slider(name: str, *, key: str | None = None, after: After = None, **options: Any) -> Any:
    """Show a slider, and return the setting's value."""
    setting = SETTINGS[name]
    low, high = _range(name, setting.slider)
    widget_options: dict[str, Any] = _label_and_help(name) | {
        "step": setting.step,
        "format": "percent" if setting.percent else None,
    }
    st.slider(
        min_value=low, max_value=high, value=state.get(name), **_bind(name, key, after), **{**widget_options, **options}
    )
    return state.get(name)


def day(name: str, *, after: After = None, **options: Any) -> str | None:
    """Show a date picker, and return the day in ISO format, or None."""
    chosen = date.fromisoformat(state.get(name)) if state.get(name) else None
    binding = _bind(name, None, after, chosen, lambda picked: picked.isoformat() if picked else None)
    span: dict[str, Any] = {"min_value": date(FIRST_YEAR, 1, 1), "max_value": date(LAST_YEAR, 12, 31)}
    st.date_input(value=None, format="YYYY-MM-DD", **span, **binding, **_label_and_help(name) | options)
    return state.get(name)


def switch(label: str, key: str, is_on: bool, on: Values, off: Values, about: str) -> bool:
    """Show a toggle that stands for several settings. Switched on again, it brings back their values."""
    remembered = f"{key}_for_{state.get('network')}"

    def changed() -> None:
        if st.session_state[key]:
            state.change(st.session_state.pop(remembered, on))
        else:
            st.session_state[remembered] = {name: state.get(name) for name in off}
            state.change(off)

    # A value that is sent with every run may reach the browser just after a click, and undo it.
    if st.session_state.get(key) != is_on:
        st.session_state[key] = is_on
    st.toggle(label, is_on, key=key, help=about, on_change=changed)
    return is_on


def text(name: str, *, key: str | None = None, **options: Any) -> str:
    """Show a box for one line, and return its text."""
    widget_options: dict[str, Any] = _label_and_help(name) | {
        "max_chars": int(_span(name)[1]),
        "placeholder": _placeholder(name),
    }
    st.text_input(value=state.get(name), **_bind(name, key, None), **{**widget_options, **options})
    return state.get(name)


def paragraphs(name: str, **options: Any) -> str:
    """Show a box for several lines, and return its text."""
    widget_options: dict[str, Any] = _label_and_help(name) | {"max_chars": int(_span(name)[1])}
    st.text_area(value=state.get(name), **_bind(name, None, None), **widget_options | options)
    return state.get(name)


def toggle(name: str, *, key: str | None = None, after: After = None, **options: Any) -> bool:
    """Show a toggle, and return whether it is on."""
    st.toggle(value=state.get(name), **_bind(name, key, after), **_label_and_help(name) | options)
    return state.get(name)


def select(
    name: str, titles: Mapping[Any, str] | None = None, *, key: str | None = None, after: After = None, **options: Any
) -> Any:
    """Show a drop-down list of the setting's options, or of `titles`.

    If its value is not on offer, the first stands in.
    """
    titles, value = _offered(name, titles)
    choices = {"options": list(titles), "index": list(titles).index(value), "format_func": titles.__getitem__}
    st.selectbox(**choices, **_bind(name, key, after, value), **_label_and_help(name) | options)  # type: ignore[call-overload]
    return value


def buttons(
    name: str, titles: Mapping[Any, str] | None = None, *, key: str | None = None, after: After = None, **options: Any
) -> Any:
    """Show a choice as `select` does, but as a row of buttons with all choices in view."""
    shown, value = _offered(name, titles)
    st.segmented_control(
        options=list(shown),
        format_func=lambda choice: messages.escape(shown[choice]),
        default=value,
        required=True,
        wrap=True,
        **_bind(name, key, after, value),
        **_label_and_help(name) | options,
    )
    return value


def many(name: str, titles: Mapping[str, str], **options: Any) -> tuple[str, ...]:
    """Show a multiple choice among the entries in `titles` and those that the setting already holds."""
    shown = {entry: entry for entry in state.get(name)} | dict(titles)
    binding = _bind(name, None, None, list(state.get(name)), tuple)
    widget_options: dict[str, Any] = _label_and_help(name) | {"default": list(state.get(name)), "select_all": False}
    st.multiselect(options=list(shown), format_func=shown.__getitem__, **binding, **{**widget_options, **options})
    return state.get(name)


def _bind(
    name: str, key: str | None, after: After, value: Any = ..., to_setting: Callable[[Any], Any] | None = None
) -> dict[str, Any]:
    """Return the key and callback that bind a widget to its setting.

    `value` is what the widget shows, and `to_setting` turns what it holds into the setting.
    """
    key = key or name
    if value is ...:
        value = state.get(name)
    # A widget that the browser mounts anew starts from its default, and one that can be cleared must have none.
    if SETTINGS[name].default is None or key not in st.session_state or st.session_state[key] != value:
        if st.session_state.get(key, value) != value:
            st.session_state[f"{key}_replaced"] = st.session_state[key]
        st.session_state[key] = value

    def store() -> None:
        # In a quick run of edits on the map, the browser still sends the value that the last edit replaced.
        if canvas.is_commanded() and st.session_state[key] == st.session_state.get(f"{key}_replaced", ...):
            return
        entered = to_setting(st.session_state[key]) if to_setting else st.session_state[key]
        if SETTINGS[name].fits(entered):
            state.change({name: entered})
            if after:
                after()

    return {"key": key, "on_change": store}


def _label_and_help(name: str) -> dict[str, Any]:
    return {"label": SETTINGS[name].title, "help": SETTINGS[name].help or None}


def _placeholder(name: str) -> str:
    empty = SETTINGS[name].empty or "none"
    return empty[0].upper() + empty[1:]


def _span(name: str) -> tuple[float, float]:
    return SETTINGS[name].span(limits.for_app())


def _range(name: str, top: float | None = None) -> tuple[Any, Any]:
    """Return the widget's lowest and highest value, widened to include the present one.

    A scenario file or a remedy may hold a value outside the usual range, and the widget must show it.
    """
    (low, high) = _span(name)
    value = state.get(name)
    high = top or high
    if value is not None:
        low = min(low, value)
        high = max(high, value)
    return SETTINGS[name].kind(low), SETTINGS[name].kind(high)


def _offered(name: str, titles: Mapping[Any, str] | None) -> tuple[Mapping[Any, str], Any]:
    titles = SETTINGS[name].options if titles is None else titles
    return titles, state.get(name) if state.get(name) in titles else next(iter(titles))
