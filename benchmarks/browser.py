"""In Chromium: a first visit, and dragging μ. Against a bare Streamlit page, and against the release a926a7e."""

import importlib
import statistics
import subprocess
import tarfile
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any

from playwright.sync_api import ViewportSize, sync_playwright

from .measure import fact, timed, verdict

RELEASE = "a926a7e"
WINDOW: ViewportSize = {"width": 1440, "height": 900}
_HEADING = "document.querySelector('h3')?.innerText"
_IS_IDLE = "document.querySelector('[data-testid=stApp]').dataset.testScriptState === 'notRunning'"
_PAINTED = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
IS_DRAWN = "document.querySelectorAll('.map[data-draws]').length === 2 && document.querySelector('.curve .marker')"
_RELEASE_IS_DRAWN = "document.querySelector('.net')?.dataset.updates > 0 && document.querySelector('svg.curve')"
# Each of these changes when the server's answer has reached the pictures.
_OUR_PICTURES = "document.querySelector('.dashboard').dataset.mu"
_RELEASE_PICTURES = "document.querySelector('.net').dataset.updates"


def _timer(event: str, pictures: str) -> str:
    """Return a script that times in the page, from an event to the frame after the last change."""
    return f"""() => {{
      const heading = {_HEADING};
      const before = {pictures};
      const isRedrawn = () => {_HEADING} !== heading && {pictures} && {pictures} !== before && {_IS_IDLE};
      window.timing = new Promise((done) => addEventListener('{event}', ({{ timeStamp }}) => {{
        const finish = () => done((performance.now() - timeStamp) / 1000);
        const look = () => requestAnimationFrame(isRedrawn() ? finish : look);
        look();
      }}, {{ once: true, capture: true }}));
    }}"""


def visit(page: Any, address: str, is_shown: str) -> None:
    page.goto(address)
    page.wait_for_function(is_shown, timeout=120_000)
    page.evaluate(_PAINTED)


def release_mu(page: Any, turn: int) -> float:
    """Drag to a μ that is not cached, and time from letting go."""
    box = page.locator(".mu-slider input").bounding_box()
    page.mouse.move(box["x"] + 9, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + 8 + (box["width"] - 16) * (0.03 + 0.04 * turn), box["y"] + box["height"] / 2, steps=3)
    page.wait_for_timeout(500)
    page.evaluate(_timer("pointerup", _OUR_PICTURES))
    page.mouse.up()
    return float(page.evaluate("window.timing"))


def change_beta(page: Any, turn: int) -> float:
    box = page.get_by_label("Saturation (β)", exact=True).and_(page.locator("input"))
    box.fill(f"{2.02 + turn / 50:.2f}")
    page.wait_for_timeout(500)
    page.evaluate(_timer("keydown", _RELEASE_PICTURES))
    box.press("Enter")
    return float(page.evaluate("window.timing"))


def slide_bare(page: Any, _turn: int) -> float:
    page.wait_for_timeout(500)
    page.evaluate(_timer("keydown", _HEADING))
    page.get_by_role("slider").first.press("ArrowLeft")
    return float(page.evaluate("window.timing"))


def drag_mu(page: Any) -> None:
    """Count the messages to the server, and time the redraws, while μ is dragged through every step."""
    script = """async () => {
      const slider = document.querySelector('.mu-slider input');
      const send = WebSocket.prototype.send;
      let messages = 0;
      WebSocket.prototype.send = function (data) { messages++; send.call(this, data); };
      const start = performance.now();
      for (let step = 1; step <= 10; step++) {
        slider.value = step / 10;
        slider.dispatchEvent(new Event('input'));
        await new Promise(requestAnimationFrame);
      }
      WebSocket.prototype.send = send;
      return [messages, (performance.now() - start) / 10];
    }"""
    page.wait_for_function(_IS_IDLE, timeout=120_000)
    messages, milliseconds = page.evaluate(script)
    fact(f"While μ is dragged, a step is redrawn in {milliseconds:.0f} ms")
    verdict("messages to the server", messages, at_most=0)


def in_turns(measures: Sequence[Callable[[int], float]], rounds: int) -> list[float]:
    """Return the median of each measure, which gets the number of its turn."""
    times = [[measure(turn) for measure in measures] for turn in range(rounds)]
    return [statistics.median(own) for own in zip(*times, strict=True)]


@contextmanager
def released_tree() -> Iterator[Path]:
    """Unpack the release from the repository's history."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=Path(__file__).parents[1])
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
        yield Path(folder)


def run() -> None:
    servers = importlib.import_module("tests.support.servers")
    with ExitStack() as stack:
        app, _ = stack.enter_context(servers.hosted_app())
        bare, _ = stack.enter_context(servers.hosted_app(script="benchmarks/bare_page.py"))
        released, _ = stack.enter_context(servers.hosted_app(root=stack.enter_context(released_tree())))
        playwright = stack.enter_context(sync_playwright())
        browser = playwright.chromium.launch(executable_path=servers.find_browser(), args=servers.BROWSER_FLAGS)

        def first_visit(address: str, is_shown: str) -> Callable[[int], float]:
            def measure(_turn: int) -> float:
                with browser.new_page(viewport=WINDOW) as page:
                    return timed(lambda: visit(page, address, is_shown))[0]

            return measure

        visits = [first_visit(app, IS_DRAWN), first_visit(released, _RELEASE_IS_DRAWN), first_visit(bare, _HEADING)]
        in_turns(visits, 1)
        ours, before, plain = in_turns(visits, 11)
        fact(f"First visit, until maps and curve are drawn: {ours:.2f} s; released {before:.2f} s; bare {plain:.2f} s")
        verdict("as a multiple of the release's", ours / before, at_most=1)
        verdict("as a multiple of the bare page's", ours / plain, at_most=1.5)

        link = "/?network=generated&kind=communities&size=500"
        pages = [stack.enter_context(browser.new_page(viewport=WINDOW)) for _ in range(3)]
        visit(pages[0], app + link, IS_DRAWN)
        visit(pages[1], released + link, _RELEASE_IS_DRAWN)
        visit(pages[2], f"{bare}/?slider=1", _HEADING)
        actions = (release_mu, change_beta, slide_bare)
        ours, before, plain = in_turns([partial(act, page) for act, page in zip(actions, pages, strict=True)], 15)
        fact(f"From releasing μ to the redrawn page, 500 clients: {ours:.3f} s, {ours / plain:.1f} times a bare slider")
        verdict(f"as a share of the release's {before:.3f} s for a change of β", ours / before, at_most=0.7)
        drag_mu(pages[0])
