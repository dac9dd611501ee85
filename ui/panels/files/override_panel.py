"""Overriding any guess about a file. It works on a refused upload as well as on the one in use."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from core.base.arrays import digest
from core.networks.contracts import DATE_ORDERS
from core.networks.network import PERIODS
from core.readers import Report
from core.readers.options import NO_COLUMN, SEPARATORS, SHAPES
from core.workspace.inputs import Inputs

from ...session import state

_ENCODINGS = "utf-8 utf-16 cp1252 cp1250 cp1251 cp1253 cp1254 cp1255 cp1256 cp1257 mac_roman cp850 cp932 gb18030 cp949"
_DATED = {"renewal", "contract_end", "service_start", "service_end", "date"}
_DIRECTIONS = {"forward": "As in the file", "reverse": "Reversed", "both": "Two-way"}


def show(inputs: Inputs, report: Report, client_report: Report, *, expanded: bool) -> None:
    """Show a drop-down list for each option by which the files are read."""
    with st.expander("Change how it is read", expanded=expanded):
        options = vars(inputs.options)
        is_table = report.file.is_table
        with st.container(horizontal=True):
            _table_choices("", report, options, is_table)
        with st.container(horizontal=True):
            columns = {name: name for name in report.columns[:200]}
            if is_table:
                _choice("shape", "Shape", SHAPES, options, SHAPES[report.layout.shape].lower())
                for end in ("source", "target"):
                    _choice(end, end.capitalize(), columns, options, report.taken.get(end))
            _choice(
                "weight", "Weight", columns | {NO_COLUMN: "None: each counts 1"}, options, report.taken.get("weight")
            )
        with st.container(horizontal=True):
            _choice("direction", "Direction", _DIRECTIONS, options, _DIRECTIONS[report.layout.direction].lower())
            if client_report.columns:
                _choice("exact_match", "Names spelt differently", {False: "Join", True: "Keep apart"}, options)
                _choice("cents", "Amounts", {False: "As the headings say", True: "In cents"}, options)
                _choice("billed", "If unstated, the file's prices are for a", {name: name for name in PERIODS}, options)
            if not _DATED.isdisjoint(client_report.taken):
                _choice("dates", "Dates", DATE_ORDERS, options)
            _choice("negative", "Negative weights", {"refuse": "Refuse", "drop": "Drop"}, options)
            _choice("skip_broken", "Broken rows", {False: "Refuse", True: "Skip"}, options)
            if report.file.sheets or client_report.file.sheets:
                _choice("skip_hidden", "Hidden rows", {False: "Read", True: "Leave out"}, options)
        if inputs.has_second_table or client_report.file.sheets:
            st.markdown("**Client table**")
            with st.container(horizontal=True):
                _table_choices(
                    "client_", client_report, options, bool(inputs.has_second_table or client_report.file.sheet)
                )


def _table_choices(prefix: str, report: Report, options: Mapping[str, Any], is_table: bool) -> None:
    if report.file.sheets:
        sheets = {name: name for name in report.file.sheets}
        if prefix:
            sheets[NO_COLUMN] = "None"
        _choice(prefix + "sheet", "Sheet", sheets, options, report.file.sheet)
    if is_table:
        rows = {0: "No header"} | {row: f"Row {row}" for row in range(1, 101)}
        detected = f"row {report.layout.header_row}" if report.layout.header_row else ""
        _choice(prefix + "header_row", "Header row", rows, options, detected)
    if report.file.separator:
        _choice(
            prefix + "separator",
            "Separator",
            {name: name.capitalize() for name in SEPARATORS},
            options,
            report.file.separator,
        )
    if not report.file.sheets and (report.file.encoding or not report.format):
        _choice(
            prefix + "encoding", "Encoding", {name: name for name in _ENCODINGS.split()}, options, report.file.encoding
        )
    if is_table:
        _choice(prefix + "decimal", "Decimal mark", {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}, options)


def _choice(
    name: str,
    label: str,
    titles: Mapping[Any, str],
    options: Mapping[str, Any],
    detected: str | None = "",
) -> None:
    """Show a drop-down list whose first entry leaves the choice to the reader, unless the option always has a value."""
    key = f"read_{name}"
    value = options[name]
    if name not in ("negative", "skip_broken", "skip_hidden", "exact_match", "cents"):
        titles = {"": f"Automatic: {detected}" if detected else "Automatic", **titles}
    value = "" if value is None else value
    titles = {**titles, value: titles.get(value, str(value))}
    key += digest(titles)[:8]  # the browser answers with a label, which must not outlive its list
    st.session_state[key] = value

    def changed() -> None:
        # Columns are named by the header, so a choice of one does not outlive a change to how the table is cut.
        chosen = st.session_state[key]
        changes = {name: None if chosen == "" else chosen}
        if name in ("sheet", "header_row", "separator"):
            changes |= dict.fromkeys(("source", "target", "weight"))
        state.reread(changes)

    st.selectbox(label, list(titles), list(titles).index(value), titles.__getitem__, key, on_change=changed, width=215)
