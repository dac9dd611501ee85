"""What a plan earns, and where that comes from. Prices and the business case open with it."""

import streamlit as st

from core.business.answer import parts
from core.business.answer.figures import opening_figures
from core.pricing.plans.plan import Plan
from core.pricing.summaries import wording

from ... import messages
from ...messages import escape
from ...server.cache import cached
from ...session import compute, state

# Each lock is a tag in a box, and a part of the address.
MAX_LOCKED_AT_ONCE = 50
# The calendar and the parts each take further solves.
IN_FULL_UP_TO = 100_000


def show(plan: Plan, baseline: Plan) -> None:
    """Show the gain in a sentence and in figures, with what would make it misleading."""
    messages.headline(wording.headline(plan, baseline))
    is_small = plan.market.size <= IN_FULL_UP_TO
    _figures(plan, baseline, by_date=is_small and plan.rulebook.timetable is not None)
    caveats(plan, baseline)


def caveats(plan: Plan, baseline: Plan, *, with_parts: bool = True) -> None:
    """Show where the gain comes from, and what would make it misleading."""
    if with_parts and plan.market.size <= IN_FULL_UP_TO and (gain_parts := compute.gain_parts(plan, baseline)):
        messages.say(parts.in_words(gain_parts, plan))
    messages.warning(cached(wording.extrapolation_warning)(plan))
    messages.info(cached(wording.why_less)(plan, baseline))
    _overruled(plan)


def _figures(plan: Plan, baseline: Plan, *, by_date: bool) -> None:
    calendar = compute.calendar_of(plan) if by_date else None
    with st.container(horizontal=True, key="figures"):
        for figure in opening_figures(plan, baseline, calendar):
            with st.container(border=True, gap=None, height="stretch"):
                st.metric(escape(figure.title), escape(figure.shown(plan)))
                messages.captions([figure.remark])


def _overruled(plan: Plan) -> None:
    """Warn of prices that move by more than the largest change allowed, and offer to lock them."""
    if not (text := wording.overruled(plan)):
        return
    ids = plan.market.network.ids[plan.rulebook.overruled]
    messages.warning(text)
    if len(ids) <= MAX_LOCKED_AT_ONCE:
        label = "Lock it at today's price" if len(ids) == 1 else "Lock them at today's price"
        st.button(label, on_click=state.change, args=({"lock": (*state.get("lock"), *ids)},))
