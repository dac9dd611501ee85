"""The sections of the Evidence page."""

import streamlit as st

from core import words
from core.charts.evidence import cloud_chart
from core.estimation import example
from core.estimation.checks import check
from core.estimation.details import clouds, segment_columns, segments
from core.estimation.evidence import Evidence, estimate
from core.estimation.findings import answer, next_step
from core.markets.measurement import margin, shown
from core.networks.network import PERIODS, Network
from core.readers import ReadError, Report
from core.readers.history.history import MAIN_ROLES, ROLES
from core.readers.roles import ROLE_TITLES

from .. import controls, messages, widgets
from ..session import billing, compute, downloads, remedies, state
from ..session.cache import cached
from . import calibration_panel, check_panel

_ROLE_TITLES = ROLE_TITLES | {"period": "Period or date", "price": "Price", "usage": "Usage"}


def history(network: Network) -> Evidence | None:
    """The upload and its answer."""
    top, source = st.container(), billing.given(network)
    widgets.uploader(
        "Your billing history: a client, a period or date, a price and a usage on each row",
        "history_file",
        billing.take,
    )
    if source is None:
        top.markdown(
            "Every plan rests on two numbers: how usage responds to **price**, and how it responds to **contacts'** "
            "protection. Measure them from past bills, or make the data with a pilot."
        )
        st.caption(
            "Invoice lines do too, and so does a sheet with columns such as “Price Jan 2025” and “Seats Jan 2025”."
        )
        return None
    try:
        found = cached(estimate, "Estimating")(billing.read(source, network))
    except ReadError as error:
        messages.refusal(error, "history", billing.change)
        _reading(source, error.report, expanded=True)
        return None
    with top:
        _answer(found, network)
    if billing.uploaded():
        _reading(source, found.history.report, expanded=False)
    else:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(example.ABOUT, width="stretch")
            widgets.download(
                "The generated history", "generated-history.csv", billing.example_file, network, type="tertiary"
            )
    return found


def _answer(found: Evidence, network: Network) -> None:
    messages.headline(answer(found))
    cards = (
        (
            "Price elasticity",
            found.elasticity,
            False,
            "By how many percent usage falls when a client's price rises 1%.",
        ),
        (
            "Peer share",
            found.peer_share,
            True,
            "The part of the price that clients pay because contacts are protected.",
        ),
        ("Elasticity, ignoring the network", found.elasticity_alone, False, "What an ordinary analysis would find."),
    )
    if found.usable:
        widgets.metrics(
            *(
                (
                    title,
                    f"{shown(each.value, percent=percent)} ± {margin(each, percent=percent)}",
                    f"{about} With its 95% interval.",
                )
                for title, each, percent, about in cards
                if each
            )
        )
    wanted = found.settings()
    with st.container(horizontal=True, vertical_alignment="center"):
        if found.usable and state.get("calibrate") and all(state.get(name) == value for name, value in wanted.items()):
            st.success(
                "In use: prices, the business case and the report now rest on these figures.",
                icon=":material/check:",
            )
        else:
            if found.usable and network.has("price", "usage"):
                st.button(
                    "Use these estimates" if found.identified else "Use this elasticity",
                    type="primary",
                    on_click=remedies.use_estimates,
                    args=(wanted,),
                )
            extra = " To price with them, add a client table with today's prices and usage." * (
                bool(found.usable) and not network.has("price", "usage")
            )
            messages.say(next_step(found) + extra)
    for warning in (*found.history.report.warnings, *cached(check, "Checking")(found).warnings):
        messages.warning(warning)


def _reading(source: billing.Given, report: Report, *, expanded: bool) -> None:
    options, chosen = source.options, dict(source.options.columns)

    shown_roles = [role for role in ROLES if role in (*MAIN_ROLES, "status", "kind", *report.taken, *chosen)]

    def roles_changed() -> None:
        picked = ((role, st.session_state[f"history_{role}"]) for role in shown_roles)
        billing.change({"columns": tuple(pair for pair in picked if pair[1])})

    with st.expander(
        messages.escape(f"How {words.quoted(source.upload.name)} was read, and controls"), expanded=expanded
    ):
        with st.container(horizontal=True):
            for role in shown_roles if report.columns else ():
                st.session_state[f"history_{role}"] = chosen.get(role) if chosen.get(role) in report.columns else None
                title, found = _ROLE_TITLES.get(role, role.capitalize()), report.taken.get(role)
                st.selectbox(
                    title,
                    report.columns,
                    None,
                    key=f"history_{role}",
                    placeholder=found or "None found",
                    on_change=roles_changed,
                    width=180,
                )
        with st.container(horizontal=True):
            spare = [name for name in report.columns if name not in report.taken.values() or name in options.controls]
            st.session_state["history_controls"], st.session_state["history_unit"] = (
                [name for name in options.controls if name in spare],
                options.table.period,
            )
            st.multiselect(
                "Controls: other columns that move usage",
                spare,
                key="history_controls",
                select_all=False,
                on_change=lambda: billing.change({"controls": tuple(st.session_state["history_controls"])}),
            )
            st.selectbox(
                "Gather dates by",
                list(PERIODS),
                None,
                key="history_unit",
                placeholder="Automatic",
                on_change=lambda: billing.change({"period": st.session_state["history_unit"]}),
                width=180,
            )
        check_panel.rates(options.table, report, billing.change)
        messages.bullets(report.notes)
        st.button("Remove this history", on_click=billing.forget)


def evidence(found: Evidence) -> None:
    """The charts, the checks and the segments."""
    own, peers = cached(clouds)(found)
    if own is None:
        return
    history = found.history
    st.header("What the history shows", anchor=False)
    titles = ("A client's price, against its usual", "Its contacts' usage, as their prices moved it")
    for place, cloud, title in zip(st.columns(2), (own, peers), titles, strict=True):
        if cloud:
            with place:
                widgets.chart(
                    cached(cloud_chart)(cloud, title), f"cloud_{titles.index(title)}", f"Usage against: {title}"
                )
    counts = f"{words.count(len(history.ids), 'client')} over {words.count(len(history.periods), 'period')}"
    messages.captions([f"{counts}, net of each client's own level and of whatever moved all clients in a period."])
    if lines := cached(check, "Checking")(found).sentences():
        st.header("Does it hold up?", anchor=False)
        messages.bullets(lines)
    if found.usable and (names := segment_columns(found)):
        st.header("Elasticity by segment", anchor=False)
        column = st.selectbox("Segments", names, width=260) if len(names) > 1 else names[0]
        if parts := cached(segments, "Estimating")(found, column):
            messages.say(parts.sentence())
            if len(parts.table) > 1:
                headings = {
                    "segment": "Segment",
                    "clients": "Clients",
                    "value": "Elasticity",
                    "low": "From",
                    "high": "To",
                }
                formats = dict.fromkeys(("Elasticity", "From", "To"), "%.2f")
                widgets.table(
                    parts.table[list(headings)].rename(columns=headings), formats, alt="Elasticity by segment"
                )


def pilot() -> None:
    st.markdown(
        "Random changes show cause and effect where a history cannot. They stay within your rules, leave locked "
        "clients alone, and send one of every two clients of like size up and the other down."
    )
    if not state.get("calibrate"):
        st.caption("A pilot changes today's prices, so the market must be fitted to them.")
        calibration_panel.offer(compute.network(), or_example=True)
        return
    with st.container(horizontal=True):
        for name in ("pilot_change", "pilot_periods", "usage_noise", "pilot_seed"):
            controls.show(name, width=170)
    found = compute.snapshot().pilot()
    st.markdown(f"**{messages.plain(found.summary())}**")
    if notes := found.book.overruled_notes:
        messages.warning(f"{' '.join(notes)} Those changes are not random. Lock these clients to leave them out.")
    with st.container(horizontal=True):
        widgets.download("The pilot's price list (CSV)", "pilot-prices.csv", downloads.pilot_prices, compute.snapshot())
        widgets.download("The sheet to fill in (CSV)", "pilot-history.csv", downloads.pilot_history, compute.snapshot())
    st.caption("Charge these prices, fill in each client's usage in the sheet, and upload it above as your history.")
