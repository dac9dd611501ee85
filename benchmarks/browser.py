"""In Chromium, against a hosted server: a first visit, and from slider to redrawn Overview page."""

import importlib
import statistics
from functools import partial
from typing import Any

from playwright.sync_api import sync_playwright

from .measure import fact, timed, verdict

_REDRAWN = """([updates, text]) => Number(document.querySelector('.net')?.dataset.updates ?? 0) > updates
  && document.querySelector('h3')?.innerText !== text && document.querySelector('.js-plotly-plot .scatterlayer')
  && document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'"""
_STATE = "[Number(document.querySelector('.net').dataset.updates), document.querySelector('h3').innerText]"
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def visit(page: Any, address: str) -> None:
    page.goto(address)
    page.wait_for_function(_REDRAWN, arg=[0, ""], timeout=120_000)
    page.evaluate(_PAINTED)


def first_screen(page: Any, address: str) -> None:
    page.goto(address)
    page.wait_for_function("document.querySelector('.net[data-updates]')")


def slide(page: Any) -> None:
    """Each step is to a strength that has not been cached."""
    before = page.evaluate(_STATE)
    page.get_by_role("slider").first.press("ArrowLeft")
    page.wait_for_function(_REDRAWN, arg=before)
    page.evaluate(_PAINTED)


def frame_only(page: Any, address: str) -> None:
    page.goto(f"{address}/paper?part=model")
    page.wait_for_function("document.querySelector('h1')")


def run() -> None:
    servers = importlib.import_module("tests.servers")
    with servers.hosted_app() as (address, _), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=servers.find_browser(), args=servers.BROWSER_FLAGS)

        def fresh(action: Any) -> float:
            with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
                return timed(partial(action, context.new_page(), address))[0]

        fact(f"the server's very first visit: {fresh(visit):.1f} s")
        actions = (first_screen, visit, frame_only)
        screen, whole, baseline = (statistics.median(fresh(action) for _ in range(5)) for action in actions)
        fact(f"{screen / baseline:.1f} and {whole / baseline:.1f} times the {baseline:.1f} s of a page with only text")
        verdict("first visit, to the answer and the network, seconds", screen, at_most=2)
        verdict("first visit, to the chart further down, seconds", whole, at_most=2)
        for size, target in ((500, 0.5), (10_000, 1.5)):
            with browser.new_context(viewport={"width": 1366, "height": 900}) as context:
                page = context.new_page()
                visit(page, f"{address}/?network=generated&kind=communities&size={size}")
                seconds = statistics.median(timed(partial(slide, page))[0] for _ in range(9))
            verdict(f"slider at {size:,} clients, seconds", seconds, at_most=target)
