"""In Chromium: from an edit on the map to the redrawn page, against a change of β, at two sizes."""

import importlib
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

import core

from .browser import IS_DRAWN, WINDOW, in_turns, visit
from .large_map import PATIENCE, network_file
from .measure import fact, verdict
from .visitors import megabytes

_VIEW = "document.querySelector('.dashboard').view"
_IS_SETTLED = f"""document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'
  && {_VIEW}.server.part('steps') !== undefined"""
# Times in the page, from an event to the frame after the one with new colours and figures.
_TIMER = f"""(event) => {{
  const before = {_VIEW}.maps.picture;
  window.timing = new Promise((done) => addEventListener(event, ({{ timeStamp }}) => {{
    const finish = () => done((performance.now() - timeStamp) / 1000);
    const look = () => requestAnimationFrame({_VIEW}.maps.picture === before ? look : finish);
    look();
  }}, {{ once: true, capture: true }}));
}}"""


def _start_timing(page: Any, event: str) -> None:
    page.wait_for_timeout(600)
    page.wait_for_function(_IS_SETTLED, timeout=PATIENCE)
    page.evaluate(_TIMER, event)


def _change_beta(page: Any, turn: int) -> float:
    box = page.get_by_test_id("stSidebar").get_by_label("Saturation (β)", exact=True).and_(page.locator("input"))
    box.fill(f"{2.02 + turn / 50:.2f}")
    _start_timing(page, "keydown")
    box.press("Enter")
    return float(page.evaluate("window.timing"))


def _draw_a_tie(page: Any, turn: int) -> float:
    box = page.locator(".map-stage").first.bounding_box()
    spot = f"(client) => [{_VIEW}.maps.all[0].spots.x[client], {_VIEW}.maps.all[0].spots.y[client]]"
    (x, y), (to_x, to_y) = (page.evaluate(spot, client) for client in (turn, 499 - turn))
    page.mouse.move(box["x"] + x, box["y"] + y)
    page.mouse.down()
    page.mouse.move(box["x"] + to_x, box["y"] + to_y, steps=3)
    _start_timing(page, "pointerup")
    page.mouse.up()
    return float(page.evaluate("window.timing"))


def _remove_the_hub(page: Any, _turn: int) -> float:
    page.evaluate(f"{_VIEW}.maps.select({_VIEW}.maps.picture.mostCentralFirst[0])")
    button = page.get_by_role("button", name="What if it is removed?")
    button.wait_for(timeout=PATIENCE)
    _start_timing(page, "pointerup")
    button.click()
    return float(page.evaluate("window.timing"))


def run() -> None:
    servers = importlib.import_module("tests.support.servers")
    with tempfile.TemporaryDirectory() as folder, servers.hosted_app() as (app, server), sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=servers.find_browser(), args=servers.BROWSER_FLAGS)
        page = browser.new_page(viewport=WINDOW)
        visit(page, f"{app}/?network=generated&kind=communities&size=500", IS_DRAWN)
        page.get_by_role("toolbar").get_by_role("button", name="Draw").click()
        edit, beta = in_turns([partial(_draw_a_tie, page), partial(_change_beta, page)], 15)
        fact(f"500 clients: a new tie takes {edit:.3f} s, and a change of β {beta:.3f} s")
        verdict("as a multiple of the change of β", edit / beta, at_most=1.5)

        path = network_file(Path(folder))
        size = core.read(path).size
        page.goto(f"{app}/?floor=0.5")
        page.get_by_role("button", name="Upload", exact=True).click()
        page.locator(".st-key-files input[type=file]").set_input_files(path)
        page.wait_for_function(
            f"document.querySelector('.dashboard')?.view.maps.scene?.x.length === {size}", timeout=PATIENCE
        )
        edit, beta = in_turns([partial(_remove_the_hub, page), partial(_change_beta, page)], 3)
        fact(f"{size:,} clients: removing the hub takes {edit:.1f} s, and a change of β {beta:.1f} s")
        verdict("as a multiple of the change of β", edit / beta, at_most=2)
        verdict("the server's peak memory, MB", megabytes(server.pid, "VmHWM"), at_most=690)
