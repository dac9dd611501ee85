"""Every client of a network of Enron's size on the Dashboard of a hosted server, in Chromium."""

import importlib
import os
import statistics
import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

import core
from core.output.maps.scene import whole_scene

from .browser import WINDOW, drag_mu
from .measure import fact, timed, verdict
from .visitors import megabytes

PATIENCE = 240_000
_TIME_A_PAN = """async () => {
  const { maps } = document.querySelector('.dashboard').view;
  const draws = () => maps.all.map((map) => map.root.dataset.draws).join();
  const before = draws();
  const start = performance.now();
  maps.look({ ...maps.camera, x: maps.camera.x + 3 });
  while (draws() === before) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return performance.now() - start;
}"""


def network_file(folder: Path) -> Path:
    if given := os.environ.get("SPILLOVER_BENCH_NETWORK"):
        return Path(given)
    path = folder / "ties.csv"
    core.generate("attachment", 87_273, links=4).tie_table()[["source", "target"]].to_csv(path, index=False)
    return path


def _pan_milliseconds(page: Any) -> float:
    return statistics.median(page.evaluate(_TIME_A_PAN) for _ in range(9))


def run() -> None:
    servers = importlib.import_module("tests.support.servers")
    with tempfile.TemporaryDirectory() as folder, servers.hosted_app() as (app, server), sync_playwright() as driver:
        path = network_file(Path(folder))
        network = core.read(path)
        fact(f"{network.size:,} clients are laid out in {timed(lambda: whole_scene(network))[0]:.1f} s")
        browser = driver.chromium.launch(executable_path=servers.find_browser(), args=servers.BROWSER_FLAGS)
        page = browser.new_page(viewport=WINDOW)
        page.goto(f"{app}/?floor=0.5")
        page.get_by_role("button", name="Upload", exact=True).click()
        page.locator(".st-key-files input[type=file]").set_input_files(path)
        is_drawn = f"document.querySelector('.dashboard')?.view.maps.all[1]?.spots?.x.length === {network.size}"
        seconds, _ = timed(lambda: page.wait_for_function(is_drawn, timeout=PATIENCE))
        has_steps = "document.querySelector('.dashboard').view.server.part('steps') !== undefined"
        more, _ = timed(lambda: page.wait_for_function(has_steps, timeout=PATIENCE))
        fact(f"With a floor at cost, the maps come {seconds:.0f} s after the upload, and all steps {more:.0f} s later")
        fact(f"After a pan, both maps are redrawn in {_pan_milliseconds(page):.0f} ms")
        drag_mu(page)
        page.evaluate("document.querySelector('.dashboard').view.maps.zoom(8)")
        fact(f"Zoomed in eightfold, a pan takes {_pan_milliseconds(page):.0f} ms")
        verdict("the server's peak memory, MB", megabytes(server.pid, "VmHWM"), at_most=690)
