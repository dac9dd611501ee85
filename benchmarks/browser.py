"""In Chromium, against the first release: a first visit, and from slider to redrawn Overview page."""

import importlib
import statistics
from collections.abc import Callable, Sequence
from typing import Any

from playwright.sync_api import sync_playwright

from .measure import timed
from .release import against_release, both_versions

_REDRAWN = """([updates, text]) => Number(document.querySelector('.net')?.dataset.updates ?? 0) > updates
  && document.querySelector('h3')?.innerText !== text
  && document.querySelector('svg.curve, .js-plotly-plot .scatterlayer')
  && document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'"""
_STATE = "[Number(document.querySelector('.net').dataset.updates), document.querySelector('h3').innerText]"
# Timed in the page, from the key to the frame after the last change, so that the driver's own delays do not count.
_SLIDE = f"""() => {{
  const before = {_STATE};
  window.slid = new Promise((done) => addEventListener('keydown', ({{ timeStamp }}) => {{
    const look = () => requestAnimationFrame(
      ({_REDRAWN})(before) ? () => done((performance.now() - timeStamp) / 1000) : look
    );
    look();
  }}, {{ once: true, capture: true }}));
}}"""
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def visit(page: Any, address: str) -> None:
    page.goto(address)
    page.wait_for_function(_REDRAWN, arg=[0, ""], timeout=120_000)
    page.evaluate(_PAINTED)


def slide(page: Any) -> float:
    """Each step is to a strength that has not been cached."""
    page.wait_for_timeout(500)
    page.evaluate(_SLIDE)
    page.get_by_role("slider").first.press("ArrowLeft")
    return float(page.evaluate("window.slid"))


def in_turns(measure: Callable[[Any], float], subjects: Sequence[Any], rounds: int) -> list[float]:
    times = [[measure(subject) for subject in subjects] for _ in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


def run() -> None:
    servers = importlib.import_module("tests.servers")
    with (
        both_versions() as (here, release),
        servers.hosted_app(root=here) as (new, _),
        servers.hosted_app(root=release) as (old, _),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=servers.find_browser(), args=servers.BROWSER_FLAGS)

        def tab() -> Any:
            return browser.new_page(viewport={"width": 1366, "height": 900})

        def first_visit(address: str) -> float:
            with tab() as page:
                return timed(lambda: visit(page, address))[0]

        in_turns(first_visit, (new, old), 1)
        now, before = in_turns(first_visit, (new, old), 9)
        against_release("first visit, until the chart is drawn", now, before, at_most=0.6)
        for size, target in ((500, 0.6), (10_000, 1)):
            with tab() as one, tab() as other:
                for page, address in ((one, new), (other, old)):
                    visit(page, f"{address}/?network=generated&kind=communities&size={size}")
                now, before = in_turns(slide, (one, other), 15)
            against_release(f"slider at {size:,} clients", now, before, at_most=target)
