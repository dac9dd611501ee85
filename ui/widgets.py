"""Charts, tables and downloads, shown the same way on every page."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import pandas as pd
import plotly.graph_objects as go
import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from core.base import limits
from core.base.arrays import digest
from core.output.charts.saving import FORMATS
from core.output.file_names import picture_stem, stem
from core.readers import Upload

from .server import intake, tenancy
from .server.cache import cached, fingerprint, one_run, working
from .session import compute, state
from .session.compute import Snapshot

_CHART = {"displaylogo": False, "modeBarButtons": [["zoom2d", "resetScale2d"]]}
# With more clients than this, a file takes over a second to make.
_LONG_ABOVE = {"html": 1_000, "xlsx": 3_000, "csv": 300_000}
_TYPES = {
    "csv": "text/csv",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
    "json": "application/json",
    "svg": "image/svg+xml",
    "png": "image/png",
}


def chart(figure: go.Figure, key: str, about: str, name: str | None = None) -> None:
    """Show a Plotly figure, with `about` as its alternative text, and under it the buttons that save it.

    `name` is the file's name without its ending. By default it is made of the loaded network's name and `about`.
    """
    file_stem = stem(name) if name else picture_stem(compute.network().name, about)
    with st.container(gap=None):
        st.plotly_chart(figure, key=key, config=_CHART, alt=about)
        with st.container(key=f"save_chart_{key}", horizontal=True, horizontal_alignment="right"):
            for ending, make in FORMATS.items():
                download(ending.upper(), f"{file_stem}.{ending}", make, figure, key=f"{key}_{ending}", type="tertiary")


def table(frame: pd.DataFrame, formats: Mapping[str, str] | None = None, **options: Any) -> None:
    """Show a table without its index.

    `formats` gives the number format of some columns. Other fractions get digits that suit their size.
    """
    formats = formats or {}
    config: dict[str, Any] = {}
    for name in frame.columns:
        if frame[name].dtype.kind == "M":
            config[name] = st.column_config.DateColumn(format="D MMM YYYY")
        elif name in formats:
            config[name] = st.column_config.NumberColumn(format=formats[name])
        elif frame[name].dtype.kind in "fi":
            config[name] = st.column_config.NumberColumn(format=_number_format(frame[name], _is_money(name, frame)))
    st.dataframe(frame, hide_index=True, column_config=config | options.pop("config", {}), placeholder="–", **options)


def _is_money(name: str, frame: pd.DataFrame) -> bool:
    """Return whether a column holds money: its heading is like 'Spend ($)', and some value's size is 1 or more."""
    return name.endswith(")") and _largest(frame[name]) >= 1


def _largest(values: pd.Series) -> float:
    """Return the largest size in a column, and 0 if it is empty."""
    return float(values.dropna().abs().to_numpy(float).max(initial=0))


def _number_format(values: pd.Series, money: bool) -> str:
    size = _largest(values)
    if size >= 10_000 or (values.dropna() % 1 == 0).all():
        return "%,.0f"
    if size >= 10 or money:
        return "%,.2f"
    return "%.3f" if size >= 0.1 else "%.3g"


def download(
    label: str, file_name: str, make: Callable[..., bytes], *arguments: object, rows: int | None = None, **options: Any
) -> None:
    """Show a download button.

    `make(*arguments)` runs when the button is pressed. Both are kept until then, so keep them small.

    A download button cannot show progress, so a long file is first made in a run of the page, and then offered. Its
    length is its `rows`, or else the network's clients.
    """
    ending = file_name.rpartition(".")[2]
    owner = tenancy.owner()
    if rows is None:
        rows = max((each.network.size for each in arguments if isinstance(each, Snapshot)), default=0)
    if rows > _LONG_ABOVE.get(ending, 10_000):
        make = cached(make, "Writing the file")
        key = f"made_{file_name}"
        wanted = digest(fingerprint(arguments))
        if st.session_state.get(key) != wanted:
            place = st.empty()
            first_options: dict[str, Any] = options | {"key": f"make_{file_name}"}
            if not place.button(label, icon=":material/download:", **first_options):
                return
            make(*arguments)
            st.session_state[key] = wanted
            place.empty()
        label = f"Ready: save {file_name}"
        options["type"] = "primary"

    def made() -> bytes:
        with one_run(None, owner), working("Writing the file"):
            return make(*arguments)

    mime = _TYPES.get(ending, "application/xml")
    st.download_button(label, made, file_name, mime, on_click="ignore", icon=":material/download:", **options)


def uploader(label: str, key: str, take: Callable[[list[Upload]], None], *, multiple: bool = False) -> None:
    """Show an upload box that hands its files to `take` and is then empty again."""
    box = f"{key}_{st.session_state.get(f'{key}_round', 0)}"

    def changed() -> None:
        given = st.session_state[box] if multiple else [st.session_state[box]]
        # A click that comes before the box is empty again names the files once more, though they have been taken.
        if files := [file for file in given or () if isinstance(file, UploadedFile)]:
            if uploads := intake.take(files):
                take(uploads)
            else:
                state.notify(tenancy.FULL)
            st.session_state[f"{key}_round"] = st.session_state.get(f"{key}_round", 0) + 1

    limit_mb = limits.for_app().upload_mb
    st.container(key=key).file_uploader(
        label, key=box, on_change=changed, max_upload_size=limit_mb, accept_multiple_files=multiple
    )


@contextmanager
def folded(title: str, key: str) -> Iterator[bool]:
    """Show a section that is closed at first. Yield whether it is open, so that only then is its content computed."""
    with st.expander(title, key=key, on_change="rerun") as section:
        yield bool(section.open)


def metrics(*cards: tuple[str, str, str]) -> None:
    """Show a row of (label, value, explanation) that wraps on a narrow screen. Labels and values must be escaped."""
    with st.container(horizontal=True):
        for label, value, about in cards:
            st.metric(label, value, help=about or None, border=True, height="stretch")
