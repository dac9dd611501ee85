"""The browser's code as one script and one style sheet, with no build step."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

_SOURCES = Path(__file__).parent
# Joined, the modules share one scope, so they need no imports and their top-level names must differ.
_MODULE_SYNTAX = re.compile(r"^import [^;]*;\n|^export ", re.MULTILINE)


@cache
def script(*entry_points: Path) -> str:
    """Return vis-network, this folder's modules and then the given ones, in a row."""
    modules = _joined([*sorted(_SOURCES.rglob("*.js")), *entry_points])
    return (
        f"const vis = {{}};\n(function (exports, module) {{\n{_vis_script()}\n}}).call(window, vis, {{}});\n"
        f"{_MODULE_SYNTAX.sub('', modules)}\n"
    )


@cache
def styles(*further: Path) -> str:
    """Return this folder's style sheets and then the given ones, in a row."""
    return _joined([_SOURCES / "view.css", *sorted(_SOURCES.glob("*/*.css")), *further])


def _joined(paths: list[Path]) -> str:
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _vis_script() -> str:
    """Return the vis-network library inside pyvis. pyvis's own page template is not used, as it loads from a CDN."""
    spec = find_spec("pyvis")
    assert spec and spec.origin
    return _joined([max(Path(spec.origin).parent.glob("lib/vis-*/vis-network.min.js"))])
