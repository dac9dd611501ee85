"""What a unit costs: by product, from a column, or one figure."""

from typing import Any

import streamlit as st

from core.base import checks, words
from core.base.arrays import digest
from core.base.columns.names import suggest_roles
from core.markets import product_costs
from core.markets.costs import cost_column, cost_readings
from core.networks.network import Network
from core.workspace.doubts import cost_doubt, has_all_products

from ... import controls, messages
from ...server.cache import cached
from ...session import compute, remedies, state

# With more products than this, their costs come from a file.
MAX_IN_GRID = 200
MAX_WITHOUT_SCROLLING = 10


def show(network: Network) -> None:
    """Show where a fitted market's costs come from, or ask for them.

    Profit means little until the cost is the user's own.
    """
    if not state.get("calibrate"):
        return
    with st.container(border=True):
        if cost_doubt(network, state.values()):
            st.markdown("**What does a unit cost you?** Until you say, it is a guess, and so is every profit.")
            _ask_for_costs(network)
        elif (column := cost_column(network)) and not state.get("product_costs"):
            st.markdown(f"**Costs come from {messages.escape(words.quoted(column))}.** {_margin()}")
            controls.show("cost_periods", width=260)
        else:
            st.markdown(f"**What a unit costs you.** {_margin()}")
            _ask_for_costs(network)


def doubt(network: Network) -> None:
    """Warn that the cost is a guess and ask for it, on the pages that show profits, until the costs are given."""
    if text := cost_doubt(network, state.values()):
        messages.warning(f"{text} Give yours.")
        _ask_for_costs(network)


def is_complete(network: Network) -> bool:
    """Return whether every customer has its cost, by product or in a column."""
    column = cost_column(network)
    return has_all_products(network, state.values()) or bool(
        column and network.clients[column][~network.outside].notna().all()
    )


def _ask_for_costs(network: Network) -> None:
    products = product_costs.products_of(network)
    if 1 < len(products) <= MAX_IN_GRID:
        with messages.guard("product_costs"):
            _grid(network)
    elif len(products) > MAX_IN_GRID:
        st.caption("For costs by product, add a file with the columns Product and Unit Cost on the Network page.")
    if not has_all_products(network, state.values()):
        _single_cost_controls(network, has_products=len(products) > 1)


def _grid(network: Network) -> None:
    entries = state.get("product_costs")
    table = cached(product_costs.product_table)(network, entries)
    products = table["product"].tolist()
    key = f"product_costs_{digest(network.digest, entries)[:12]}"

    def edited() -> None:
        edits = st.session_state[key]["edited_rows"]
        costs = {products[int(row)]: cells.get("cost") for row, cells in edits.items()}
        state.change({"product_costs": product_costs.with_costs(state.get("product_costs"), costs)})

    columns = {
        "product": st.column_config.TextColumn("Product", disabled=True),
        "price": st.column_config.NumberColumn("Mean price a month", disabled=True, format="%,.2f"),
        "cost": st.column_config.NumberColumn("Your cost a month", min_value=0.0, max_value=checks.LARGEST),
    }
    height = "content" if len(table) <= MAX_WITHOUT_SCROLLING else 300
    grid_options: dict[str, Any] = {"hide_index": True, "width": 560, "height": height, "placeholder": "Type it here"}
    st.data_editor(table, key=key, on_change=edited, column_config=columns, alt="Costs by product", **grid_options)
    if entries and (missing := product_costs.without_cost(network, entries)):
        messages.captions([f"No cost yet for {words.listing(missing, len(missing), 8)}."])


def _single_cost_controls(network: Network, *, has_products: bool) -> None:
    """Show a button for each believable reading of a column that sounds like a cost, and a box for one figure."""
    likely = suggest_roles(list(network.clients))
    column = likely.get("total_cost") or likely.get("cost")
    readings = cached(cost_readings)(network, column) if column and not cost_column(network) else []
    title = "Cost of a unit"
    if state.get("product_costs"):
        title = "Cost of any other product"
    elif readings or has_products:
        title = "Or enter the cost of a unit"
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for reading in readings:
            label = messages.escape(f"Use {words.quoted(column)} as {reading.label[0].lower()}{reading.label[1:]}")
            st.button(label, type="primary", on_click=remedies.apply, args=(reading.changes,))
        controls.show("unit_cost", key="book_cost", label=title, help=None, width=220)
        if cost_doubt(network, state.values()):
            cost = state.get("unit_cost")
            st.button(f"A cost of {cost:g} is right", on_click=state.change, args=({"guessed_cost": False},))


def _margin() -> str:
    market = compute.market_or_none()
    share = product_costs.margin(market.network, market.cost) if market else None
    return "" if share is None else f"That leaves a margin of {words.percent(share)} at today's prices."
