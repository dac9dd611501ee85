"""The controls that put more curves in the chart: a family, the rewired curve, kept curves and the paper's figures."""

import streamlit as st

from core.base import limits
from core.base.arrays import digest
from core.studies.curves.subject import DECLARED, MAX_CURVES, Subject, suggested_values, varied_setting
from core.workspace.curves import keeping, paper
from core.workspace.curves.chart import Chart

from ... import controls, messages
from ...session import state

REWIRINGS = 20


def show(subject: Subject | None, chart: Chart | None) -> None:
    """Show the controls for the present subject, and the chart's kept curves."""
    if subject is not None:
        _family(subject)
        _rewired(subject)
    _keep(chart)
    _kept(chart)
    st.caption("The paper's figures, each as one chart:")
    with st.container(horizontal=True):
        for number, about in ((1, "Attachment networks at three values of β."), (2, "Trees at three values of λ.")):
            st.button(f"Figure {number}", help=about, on_click=state.later, args=(paper.show_figure, number))


def _family(subject: Subject) -> None:
    """Show the setting that is varied and its values. Together they are the setting `vary`."""
    name = varied_setting(state.get("vary"))
    name = name if name in subject.variables else ""
    titles = {"": "Nothing"} | {each: DECLARED[each].title for each in subject.variables}

    def setting_chosen() -> None:
        chosen = st.session_state["varied"]
        state.change({"vary": f"{chosen}={suggested_values(chosen)}" if chosen else ""})

    def values_typed() -> None:
        state.change({"vary": f"{name}={st.session_state['varied_values']}"})

    _show_value("varied", name)
    about = "Draw one curve for each of several values of a setting."
    st.selectbox(
        "Vary", list(titles), format_func=titles.__getitem__, key="varied", on_change=setting_chosen, help=about
    )
    if name:
        _show_value("varied_values", state.get("vary").partition("=")[2])
        st.text_input("Over these values", key="varied_values", on_change=values_typed, max_chars=150)


def _show_value(key: str, value: str) -> None:
    if st.session_state.get(key) != value:
        st.session_state[key] = value


def _rewired(subject: Subject) -> None:
    bounds = limits.for_app()
    wanted = subject.draws if subject.draws > 1 else REWIRINGS
    count = max(1, min(wanted, bounds.draws, bounds.drawn_clients // subject.source.size))
    about = (
        "Shuffles who is tied to whom, while each client keeps its counts of ties. What is left of the gain is due "
        "to those counts alone."
    )
    is_on = state.get("rewired") > 0
    if controls.switch("Add the rewired curve", "has_rewired", is_on, {"rewired": count}, {"rewired": 0}, about):
        controls.show("rewired", help="The rewired curve is the mean of so many.")
    else:
        st.caption("It shows how much the counts of ties alone explain.")


def _keep(chart: Chart | None) -> None:
    present = len(chart.present) if chart else 0
    label = "Keep this curve" if present < 2 else "Keep these curves"
    st.button(
        label,
        key="keep",
        type="primary",
        icon=":material/push_pin:",
        width="stretch",
        disabled=not present,
        on_click=state.later,
        args=(keeping.keep,),
    )
    if not state.get("kept"):
        st.caption("A kept curve stays while you change a setting or load another network.")
    elif chart and not present and len(chart.kept) < MAX_CURVES:
        st.caption("Now change a setting or load another network, to compare. Type over a name to rename it.")


def _kept(chart: Chart | None) -> None:
    entries = state.get("kept")
    named = dict(zip(chart.kept, chart.curves.by_name, strict=False)) if chart else {}
    with st.container(gap="xsmall"):
        for entry, name in named.items():
            _kept_curve(entry, name)
    if len(entries) > 1 or len(entries) > len(named):
        st.button("Remove all kept curves", type="tertiary", on_click=state.later, args=(keeping.remove, entries))


def _kept_curve(entry: str, name: str) -> None:
    """Show a kept curve's name, which can be typed over, and a button that removes it."""
    key = f"kept_{digest(entry, name)}"

    def renamed() -> None:
        state.later(keeping.rename, entry, st.session_state[key])

    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", wrap=False):
        label = messages.escape(f"Name of the kept curve {name}")
        st.text_input(label, name, key=key, on_change=renamed, label_visibility="collapsed")
        about = messages.escape(f"Remove {name}")
        st.button(
            "✕", key=f"remove_{key}", help=about, type="tertiary", on_click=state.later, args=(keeping.remove, [entry])
        )
