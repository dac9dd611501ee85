"""What might surprise in the chosen plan, and what it rests on."""

import numpy as np
import streamlit as st

from core.pricing.plans import planning
from core.pricing.plans.plan import Plan
from core.pricing.schemes import PROPOSED
from core.pricing.summaries import wording

from ... import messages, widgets
from ...server.cache import cached
from ...session import state
from . import sending_panel


def surprises(plan: Plan, *, with_no_gain: bool = True) -> None:
    """Point out any surprises: no gain, rules that disagree, prices below cost, and clients that buy nothing."""
    if with_no_gain:
        messages.info(cached(wording.why_no_gain)(plan.rulebook))
    if not plan.scheme_type.given:
        for note in plan.rulebook.other_notes:
            messages.warning(note)
    _subsidy(plan)
    messages.captions([cached(wording.dropouts)(plan), *plan.remarks])


def _subsidy(plan: Plan) -> None:
    if not (subsidy := cached(wording.subsidy)(plan)):
        return
    cost = plan.market.cost
    text, action = st.container(border=True).columns([4, 1], vertical_alignment="center")
    text.markdown(messages.plain(subsidy))
    if plan.scheme_type.given or np.ndim(cost) or state.get("floor") == cost:
        return
    changes: dict[str, object] = {"floor": cost}
    if plan.scheme_type.takes_pair:
        changes |= {"low": None, "high": None}
    action.button("Set the floor to cost", on_click=state.change, args=(changes,))


def outline(plan: Plan) -> None:
    """Say how many prices move, what is announced, and how the user's own list compares and which rules it breaks."""
    best = cached(planning.best_under_same_rules, "Pricing")(plan)
    sentences = [cached(wording.movements)(plan), wording.levels(plan)]
    if best:
        sentences.insert(0, wording.against_best(plan, best))
    messages.say(" ".join(filter(None, sentences)))
    for breach in cached(wording.breaches)(plan):
        messages.warning(breach)
    if plan.scheme == PROPOSED.key:
        sending_panel.typed_rows(plan)


def basis(plan: Plan) -> None:
    """Show the plan's optimality bounds, method and caveats in a folded section."""
    with widgets.folded("What this rests on, and whether a better plan exists", "basis_open") as is_open:
        if is_open:
            proofs = cached(wording.quality, "Proving the bound")(plan)
            lines = [*proofs, f"Method: {plan.method}.", wording.calibration_caveat(plan.market)]
            messages.bullets(filter(None, [*lines, *plan.rulebook.market_notes]))
