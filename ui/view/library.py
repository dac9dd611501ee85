"""The browser's code as one script, with no build step: vis-network, and then this folder's modules in a row."""

import re
from functools import cache
from pathlib import Path

import streamlit as st

from core.output.maps.encoding import vis_script

_SOURCES = Path(__file__).parent
# Joined, the modules share one scope, so they need no imports and their top-level names must differ.
_MODULE_SYNTAX = re.compile(r"^import [^;]*;\n|^export ", re.MULTILINE)


@cache
def _script() -> str:
    modules = "\n".join(path.read_text(encoding="utf-8") for path in sorted(_SOURCES.rglob("*.js")))
    return (
        f"const vis = {{}};\n(function (exports, module) {{\n{vis_script()}\n}}).call(window, vis, {{}});\n"
        f"{_MODULE_SYNTAX.sub('', modules)}\nstart();\nexport default function () {{}}\n"
    )


@cache
def _styles() -> str:
    paths = [_SOURCES / "view.css", *sorted(_SOURCES.glob("*/*.css"))]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def load() -> None:
    """Add the code in an element of its own that never changes, so that a browser receives it once."""
    st.components.v2.component("spillover_library", js=_script(), css=_styles(), isolate_styles=False)()
