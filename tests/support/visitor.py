"""One person in one browser window."""

import re
from contextlib import suppress
from pathlib import Path

from playwright.sync_api import TimeoutError as PlaywrightTimeout
from playwright.sync_api import expect

from ui.frame import PAGES

expect.set_options(timeout=45_000)
OUTSIDE = re.compile(r"^https?://(?!127\.0\.0\.1[:/])")


def window(browser, **options):
    return browser.new_context(**{"viewport": {"width": 1400, "height": 1000}, "reduced_motion": "reduce"} | options)


class Visitor:
    def __init__(self, context, address):
        """Tabs of one context share its cache of Streamlit's scripts, and each is a session of its own."""
        self.page = context.new_page()
        self.main = self.page.get_by_test_id("stMain")
        self.faults = []
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.page.on("console", self._heard)
        self.page.on("dialog", lambda dialog: (self.faults.append("a script ran"), dialog.dismiss()))
        self.page.on("request", lambda request: OUTSIDE.match(request.url) and self.faults.append(request.url))
        self.page.goto(address)

    def _heard(self, message):
        # From a page's address, Streamlit first looks for its server under that page, and then at the root.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            self.faults.append(message.text)

    def sees(self, text):
        expect(self.main).to_contain_text(text)

    def settle(self):
        for _ in range(2):
            self.page.wait_for_timeout(200)
            expect(self.page.get_by_test_id("stApp")).to_have_attribute("data-test-script-state", "notRunning")
        expect(self.page.get_by_test_id("stException")).to_have_count(0)

    def open(self, title):
        navigation = self.page.get_by_test_id("stTopNav")
        if group := next(page.group for page in PAGES.values() if page.title == title):
            navigation.get_by_role("button", name=group).click()
            self.page.get_by_role("menuitem", name=title, exact=True).click()
        else:
            navigation.get_by_role("link", name=title).click()
        expect(self.page).to_have_title(f"{title} · Spillover")
        self.settle()

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()
        self.settle()

    def unfold(self, title):
        self.page.locator("summary").filter(has_text=title).first.click()
        self.settle()

    def tab_to(self, text):
        focused = self.page.locator(":is(a, button):focus").filter(has_text=text)
        for _ in range(120):
            self.page.keyboard.press("Tab")
            if focused.count():
                self.settle()  # a table that was passed at speed may still take the focus back
            if focused.count():
                return
        raise AssertionError(f"The keyboard does not reach {text}")

    def choose(self, label, option):
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        wanted = self.page.get_by_role("option", name=option, exact=True).first
        for _ in range(10):  # scrolling, or an expander that is still opening, closes the list
            box.click()
            box.fill(option)
            with suppress(PlaywrightTimeout):
                wanted.click(timeout=1500)
                break
        else:
            raise AssertionError(f"{label} does not offer {option}")
        self.page.keyboard.press("Escape")
        self.settle()

    def enter(self, label, value):
        box = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        box.fill(str(value))
        box.press("Enter")
        self.settle()

    def upload(self, name, data, *more, key="files"):
        """`more` holds further names and contents."""
        pairs = zip((name, *more[::2]), (data, *more[1::2]), strict=True)
        files = [{"name": each, "mimeType": "application/octet-stream", "buffer": content} for each, content in pairs]
        self.settle()
        self.page.locator(f".st-key-{key} input[type=file]").set_input_files(files)

    def download(self, name):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=name).first.click()
        return Path(started.value.path()).read_bytes()

    def share(self):
        self.press("Share")
        return self.page.get_by_role("dialog")

    def save_scenario(self):
        self.share()
        data = self.download("Save scenario")
        self.page.keyboard.press("Escape")
        expect(self.page.get_by_role("dialog")).to_have_count(0)
        return data

    def link_with_network(self):
        dialog = self.share()
        dialog.get_by_text("Make a link with my network in it").click()
        box = dialog.get_by_label("Link", exact=True)
        expect(box).to_have_value(re.compile("#"))
        return box.input_value()

    def in_maps(self, script, *arguments):
        """Run `(maps, ...arguments) => …` on the page's first view, once it has been drawn."""
        self.page.wait_for_selector(".map[data-draws]")
        run = f"(root, given) => ({script})(root.view.maps ?? root.view, ...given)"
        return self.page.locator(".spillover").first.evaluate(run, list(arguments))

    def spot(self, label, map_index=0):
        """Where a client is drawn, in the window's coordinates."""
        stage = self.page.locator(".map-stage").nth(map_index)
        stage.scroll_into_view_if_needed()
        client = self.in_maps("(maps, label) => maps.scene.labels.indexOf(label)", label)
        x, y = self.in_maps(
            "({ all }, index, at) => [all[index].spots.x[at], all[index].spots.y[at]]", map_index, client
        )
        box = stage.bounding_box()
        return box["x"] + x + 1, box["y"] + y + 1

    def open_the_book(self):
        self.press("Try a vendor's book")
        self.sees("more than today's prices: a profit of $")

    def leave(self):
        self.page.close()
