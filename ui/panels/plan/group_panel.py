"""The plan by partner, by segment or by any other column."""

import streamlit as st

from core.business.renewals import groups
from core.markets.rules.selection import group_columns
from core.pricing.plans.plan import Plan

from ... import messages, widgets
from ...server.cache import cached
from ...session import state

MAX_ROWS = 500


def show(plan: Plan) -> None:
    """Show the plan by group in a folded section, if there is a column to group by."""
    columns = cached(group_columns)(plan.market.network) if plan.rulebook.todays_outcome else []
    if chosen := state.get("same_change"):
        columns = list(dict.fromkeys([chosen, *columns]))
    if not columns:
        return
    with widgets.folded(f"By group, such as by {messages.escape(columns[0])}", "groups_open") as is_open:
        if is_open:
            _table(plan, st.selectbox("Group by", columns, key=f"group_by_{chosen}", width=220))


def _table(plan: Plan, column: str) -> None:
    all_groups = cached(groups.by_group)(plan, column)
    table = all_groups.head(MAX_ROWS).copy()
    changes = [name for name in ("change", "own_change") if name in table]
    table[changes] *= 100
    formats = {groups.HEADINGS[name]: "%+.1f%%" for name in changes} | {groups.HEADINGS["leavers"]: "%,.1f"}
    height = min(400, 38 + 35 * len(table))
    widgets.table(groups.for_reading(plan, table), formats, height=height, alt="The plan by group")
    notes = []
    if column != state.get("same_change"):
        notes.append("A group's change is its members' mean. To tell each group one figure, add the rule above.")
    if len(all_groups) > MAX_ROWS:
        notes.append(f"The {MAX_ROWS} largest of {len(all_groups):,} groups are shown.")
    messages.captions(notes)
