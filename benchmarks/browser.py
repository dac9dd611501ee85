"""In Chromium, against a bare Streamlit page: a first visit, and from slider to redrawn Overview page."""

import importlib
import statistics
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from playwright.sync_api import sync_playwright

from .measure import fact, timed, verdict

_HEADING = "document.querySelector('h3')?.innerText"
_DRAWINGS = "Number(document.querySelector('.net')?.dataset.updates ?? 0)"
_IS_IDLE = "document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'"
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
# Timed in the page, from the key to the frame after the last change, so that the driver's own delays do not count.
_TIME_A_SLIDE = f"""() => {{
  const heading = {_HEADING};
  const drawings = {_DRAWINGS};
  const isRedrawn = () => {_HEADING} !== heading && (!drawings || {_DRAWINGS} > drawings) && {_IS_IDLE};
  window.slid = new Promise((done) => addEventListener('keydown', ({{ timeStamp }}) => {{
    const look = () => requestAnimationFrame(isRedrawn() ? () => done((performance.now() - timeStamp) / 1000) : look);
    look();
  }}, {{ once: true, capture: true }}));
}}"""


@dataclass(frozen=True)
class Site:
    """`is_shown` is a script that is true once a first visit has what it came for."""

    address: str
    is_shown: str

    def visit(self, page: Any, link: str = "") -> None:
        page.goto(self.address + link)
        page.wait_for_function(self.is_shown, timeout=120_000)
        page.evaluate(_PAINTED)


def slide(page: Any) -> float:
    """Each step is to a value that has not been cached."""
    page.wait_for_timeout(500)
    page.evaluate(_TIME_A_SLIDE)
    page.get_by_role("slider").first.press("ArrowLeft")
    return float(page.evaluate("window.slid"))


def in_turns(measure: Callable[[Any], float], subjects: Sequence[Any], rounds: int) -> list[float]:
    times = [[measure(subject) for subject in subjects] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def run() -> None:
    servers = importlib.import_module("tests.servers")
    with (
        servers.hosted_app() as (app_address, _),
        servers.hosted_app(script="benchmarks/bare_page.py") as (bare_address, _),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=servers.find_browser(), args=servers.BROWSER_FLAGS)
        app = Site(app_address, f"{_DRAWINGS} > 0")
        bare = Site(bare_address, _HEADING)

        def tab() -> Any:
            return browser.new_page(viewport={"width": 1366, "height": 900})

        def first_visit(site: Site) -> float:
            with tab() as page:
                return timed(lambda: site.visit(page))[0]

        in_turns(first_visit, (app, bare), 1)
        ours, theirs = in_turns(first_visit, (app, bare), 9)
        fact(f"First visit, until the network is drawn: {ours:.2f} s; the bare page {theirs:.2f} s")
        verdict("as a multiple of the bare page's", ours / theirs, at_most=1.5)
        for size in (500, 10_000):
            with tab() as our_page, tab() as bare_page:
                app.visit(our_page, f"/?network=generated&kind=communities&size={size}")
                bare.visit(bare_page, "/?slider=1")
                ours, theirs = in_turns(slide, (our_page, bare_page), 15)
            fact(f"Slider at {size:,} clients: {ours:.2f} s, {ours / theirs:.1f} times the bare page's {theirs:.2f} s")
