"""The files to send out: one for the billing system, and the customers' letters."""

import streamlit as st

from core.base import words
from core.business.renewals.breaches import breach_sentences, breach_table
from core.business.renewals.new_prices import ROWS_WITHHELD, NewPrices, typed_prices
from core.business.settings import DEFAULT_WORDING
from core.markets.rules.selection import selectable_groups
from core.output.business import letters
from core.output.business.letter_columns import reseller_warning
from core.output.files.workbook import EXCEL_ROWS
from core.pricing.plans.plan import Plan
from core.pricing.schemes import PROPOSED
from core.pricing.summaries import wording
from core.readers.billing.book.typed_prices import unused_changes

from ... import controls, messages, widgets
from ...server.cache import cached
from ...session import compute, downloads, state

MAX_ROWS = 500
_ABOUT = (
    "The billing file is your own rows, with the new price, the change and the dates. "
    "If somebody edits prices in it, drop it on the Network page to see what they earn."
)


def show(plan: Plan) -> None:
    """Show the choice of customers, the downloads and the letter's editor, if today's prices are known."""
    if plan.rulebook.today is None or not plan.market.network.has("price", "usage"):
        return
    st.header("Files to send", anchor=False)
    if plan.market.network.withheld_rows:
        messages.info(ROWS_WITHHELD)
        return
    _selection(plan)
    with messages.guard("sending"):
        new = compute.snapshot().new_prices()
        messages.say(new.summary())
        _doubtful_rows(new)
        _downloads(new)
        messages.captions([_ABOUT, cached(reseller_warning)(plan.market.network), wording.mean_prices(plan.rulebook)])
        with st.expander("Read and edit the letter", key="letter_open", on_change="rerun") as editor:
            if editor.open:
                _letter(new)


def typed_rows(plan: Plan) -> None:
    """Name the rows that break a rule, if the user's own prices were given row by row."""
    if new := cached(typed_prices, "Pricing each row")(plan):
        _doubtful_rows(new)


def _doubtful_rows(new: NewPrices) -> None:
    """Name the rows of the billing file that break a rule, and those whose typed change was not used."""
    if new.plan.scheme == PROPOSED.key:
        messages.warning(cached(unused_changes)(new.rows))
    if not new.breaches:
        return
    messages.warning(" ".join(cached(breach_sentences)(new, 3)))
    table = cached(breach_table)(new, MAX_ROWS)
    formats = {"Change in what is paid": "%+.1f%%"}
    widgets.table(table, formats, height=min(283, 38 + 35 * len(table)), alt="The rows that break a rule")
    if len(table) == MAX_ROWS:
        st.caption(f"The first {MAX_ROWS} are shown. The billing file marks them all.")


def _selection(plan: Plan) -> None:
    with st.container(horizontal=True):
        for name in ("send_first", "send_last"):
            if plan.rulebook.timetable or state.get(name):
                controls.show(name, width=180)
        choices = {"": "All customers"} | cached(selectable_groups)(plan.market.network)
        if chosen := state.get("send_group"):
            choices.setdefault(chosen, chosen)
        if len(choices) > 1:
            controls.select("send_group", choices, help=None, width=300)


def _downloads(new: NewPrices) -> None:
    snapshot = compute.snapshot()
    rows = len(new.kept)
    with st.container(horizontal=True):
        widgets.download(
            "Billing file (CSV)", "billing.csv", downloads.billing_file, snapshot, rows=rows, type="primary"
        )
        if rows <= EXCEL_ROWS:
            widgets.download("Billing file (Excel)", "billing.xlsx", downloads.billing_sheet, snapshot, rows=rows)
        if new.changed.any():
            widgets.download("Letters (HTML)", "letters.html", downloads.letters, snapshot, rows=new.told)


def _letter(new: NewPrices) -> None:
    editor, preview = st.columns([2, 3])
    with editor:
        text = controls.paragraphs("letter_wording", height=330)
        messages.captions(f"{{{name}}} is {about}." for name, about in letters.PLACEHOLDERS.items())
        if unknown := letters.unknown_placeholders(text):
            named = words.listing(unknown, len(unknown))
            messages.warning(f"We cannot fill in {named}, so it is printed as it is. Use the placeholders above.")
        if text != DEFAULT_WORDING:
            st.button("Start again from our wording", type="tertiary", on_click=state.reset, args=("letter_wording",))
    with preview:
        st.iframe(cached(letters.letters_page)(new, text, 1), height=520)
