"""The firm's rules: their controls, and what each costs."""

from contextlib import suppress

import streamlit as st

from core.base import words
from core.base.columns.names import OPT_IN_ROLES, suggest_roles
from core.base.errors import SpilloverError
from core.markets.costs import cost_column
from core.markets.rules.selection import group_columns, lockable_groups
from core.networks.network import KNOWN_COLUMNS, Network
from core.pricing.plans.plan import Plan
from core.pricing.summaries import rule_costs, wording
from core.studies.clients import lookup
from core.workspace import actions, choosing
from core.workspace.following import entry_titles
from core.workspace.losses import waiting_in_words
from core.workspace.settings import DEFAULTS, OWN

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import compute, state
from ..market import start_panel

# In a larger network, the other clients' names are typed.
MAX_LISTED = 1000
_CHOSEN_ELSEWHERE = ("proposed", "claim", "answered")
_FROM_TODAY = ("max_rise", "max_cut", "headroom")


def show(network: Network) -> None:
    """Show the controls of the pricing rules.

    Rules that need today's figures appear once those are known, or if they are already set.
    """
    has_today = compute.knows_today()

    def offered(name: str, usable: bool = has_today) -> bool:
        return usable or state.get(name) != DEFAULTS[name]

    with st.expander(_title(), key="rules_open", icon=":material/edit:"):
        st.caption("Plans obey them, and say so where two disagree. Empty a box to switch its rule off.")
        if has_today:
            start_panel.caption("headroom", "Headroom is how much more than today a client could use.")
        with st.container(horizontal=True):
            for name in (*filter(offered, _FROM_TODAY), "floor", "cap", "step"):
                controls.show(name, width=145)
            if offered("keep", state.get("calibrate")):
                controls.show("keep", width=180)
            if offered("until", state.get("start") is not None):
                controls.show("until", width=200)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            if offered("lock"):
                options = _titles(network, "lock") | cached(lockable_groups)(network) | _client_names(network)
                controls.many("lock", options, placeholder="Choose clients or groups", accept_new_options=True)
            _same_change(network, is_usable=has_today)
            if offered("customers_only", network.has("usage")):
                controls.show("customers_only")
        if network.is_blended:
            st.caption(wording.MEAN_PRICES)
        _column_and_ceiling_controls(network)
    _waiting()


def _waiting() -> None:
    """Say which choices do not count with the present files, as prices are then not what the user asked for."""
    workspace = state.workspace()
    if workspace.waiting:
        with st.container(horizontal=True, vertical_alignment="center"):
            messages.captions([waiting_in_words(workspace.waiting)])
            if any(workspace.waiting_entries.values()):
                st.button(
                    "Forget those clients", type="tertiary", on_click=state.later, args=(choosing.forget_waiting,)
                )


def _titles(network: Network, setting: str) -> dict[str, str]:
    return cached(entry_titles)(network, setting, state.get(setting))


def _same_change(network: Network, *, is_usable: bool) -> None:
    columns = cached(group_columns)(network) if is_usable else []
    if chosen := state.get("same_change"):
        columns = [*columns, chosen]
    if columns:
        controls.select("same_change", {"": "Each its own"} | {name: f"By {name}" for name in columns}, width=220)


def _title() -> str:
    with suppress(SpilloverError):
        rulebook = compute.snapshot().rulebook()
        return (
            f"**Your rules:** {messages.plain(wording.rule_list(rulebook) or 'none yet. Set a floor, a cap or others')}"
        )
    return "**Your rules**"


def spare_columns(network: Network) -> list[str]:
    """Return the client columns that could serve a rule."""
    return [name for name in network.clients if name not in KNOWN_COLUMNS]


def column(network: Network, role: str, label: str = "", without: str = "None") -> None:
    """Show a drop-down list that chooses the column for a role. `without` is the title of choosing none."""
    key = f"column_{role}"
    chosen = network.roles.get(role, "")
    likely = suggest_roles(spare_columns(network)).get(role)
    titles = {"": without} | {name: name for name in spare_columns(network)}
    if likely and likely != chosen:
        titles[likely] = f"{likely} (likely)"
    titles.setdefault(chosen, chosen)
    st.session_state[key] = chosen
    st.selectbox(
        label or f"Column for {OPT_IN_ROLES[role].lower()}",
        list(titles),
        list(titles).index(chosen),
        titles.__getitem__,
        key,
        on_change=lambda: state.later(actions.choose_column, role, st.session_state[key]),
        width=200,
    )


def _column_and_ceiling_controls(network: Network) -> None:
    has_columns = state.get("network") == OWN and bool(spare_columns(network))
    title = "Costs and limits from your columns" if has_columns else "Usage ceiling"
    with st.expander(title, key="more_rules"), st.container(horizontal=True):
        for role in OPT_IN_ROLES:
            if has_columns and role not in _CHOSEN_ELSEWHERE:
                column(network, role)
        if cost_column(network):
            controls.show("cost_periods", width=260)
        controls.show("ceiling", width=200)
    unused = [
        f"{words.quoted(name)} ({OPT_IN_ROLES[role].lower()})"
        for role, name in suggest_roles(spare_columns(network)).items()
        if has_columns and name not in network.roles.values()
    ]
    if unused:
        messages.captions([f"Columns that may be of use, and count only once chosen: {', '.join(unused)}."])


def by_hand(plan: Plan) -> None:
    """Show a form that fixes one client's price, or the change of one with several products.

    The rest are then priced around it.
    """
    network = plan.market.network
    is_change = network.is_blended and plan.rulebook.today is not None

    def fix() -> None:
        client = st.session_state["hand_client"]
        price = st.session_state["hand_price"]
        if client is None or price is None:
            st.toast("Choose a client and enter its price first.")
            return
        typed = f"{price:+.12g}%" if is_change else f"{price:.12g}"
        others = tuple(entry for entry in state.get("override") if entry.rpartition("=")[0] != client)
        state.change({"override": (*others, f"{client}={typed}")})

    clients = _client_names(network)
    with (
        st.form("by_hand", clear_on_submit=True, border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        st.selectbox(
            "Set a price by hand",
            list(clients),
            None,
            clients.__getitem__,
            "hand_client",
            placeholder="Choose a client",
            accept_new_options=len(clients) < plan.market.size,
            width=320,
        )
        st.number_input(
            "Its change (%)" if is_change else "Its price", value=None, format="%g", key="hand_price", width=150
        )
        st.form_submit_button("Set it and price the rest again", on_click=fix)
    if state.get("override"):
        controls.many("override", _titles(network, "override"))


def costs(plan: Plan) -> None:
    """Show how many clients each rule binds, and what it costs."""
    table = rule_costs.table(plan, cached(rule_costs.rule_costs, "Costing the rules")(plan))
    widgets.table(
        table.rename(columns={"Cost": words.titled("Cost", plan.market.currency)}), alt="What each rule costs"
    )
    st.caption("A rule's cost is what this plan would earn more with that rule alone lifted. The costs do not add up.")


def _client_names(network: Network) -> dict[str, str]:
    names = cached(lookup.candidates)(network, "", MAX_LISTED)
    return dict(sorted(names.items(), key=lambda entry: entry[1].casefold()))
