"""The app in a frame on another site. To a browser, localhost and 127.0.0.1 are two sites."""

import re
import sys
from contextlib import contextmanager

from playwright.sync_api import expect

from tests.support.demos import write_demos
from tests.support.servers import ROOT, free_port, hosted_app, running

IN_A_FRAME = {"STREAMLIT_SERVER_XSRF_COOKIE_SAME_SITE": "none", "STREAMLIT_SERVER_XSRF_COOKIE_PARTITIONED": "true"}
TIES = {"name": "ties.csv", "mimeType": "text/csv", "buffer": b"source,target\nx,a\nx,b\nx,c\nx,d\nd,e\n"}


@contextmanager
def other_site(browser, folder):
    """Yields a function that opens a new tab on a page with an address in a frame, and returns the tab."""
    port = free_port()
    command = [sys.executable, "-m", "http.server", str(port), "--bind=127.0.0.1", f"--directory={folder}"]
    tabs = []

    def framing(address):
        name = f"{len(tabs)}.html"
        (folder / name).write_text(f'<iframe src="{address}" width="1380" height="960"></iframe>')
        tabs.append(browser.new_page())
        tabs[-1].goto(f"http://localhost:{port}/{name}")
        return tabs[-1]

    with running(command, f"http://127.0.0.1:{port}/"):
        yield framing
    for tab in tabs:
        tab.close()


def app_in(tab):
    return tab.frame_locator("iframe")


def upload(tab):
    """Return the status that the server answers an upload with."""
    expect(app_in(tab).get_by_test_id("stMain")).to_contain_text("template")
    with tab.expect_response(re.compile("upload_file")) as answered:
        app_in(tab).locator(".st-key-files input[type=file]").set_input_files(TIES)
    return answered.value.status


def answer_in(app):
    return app.get_by_test_id("stMain").locator("h3").first


def test_by_default_a_frame_on_another_site_cannot_upload_and_the_manual_says_how(browser, address, tmp_path):
    with other_site(browser, tmp_path) as framing:
        assert upload(framing(f"{address}/network")) == 403
    manual = (ROOT / "docs/how-to/hosting.md").read_text(encoding="utf-8")
    assert all(f"{name}={value}" in manual for name, value in IN_A_FRAME.items())


def test_with_the_setting_a_frame_uploads_shares_and_survives_a_reload(browser, visit, tmp_path):
    with (
        hosted_app(SPILLOVER_DEMOS=str(write_demos(tmp_path)), **IN_A_FRAME) as (address, _),
        other_site(browser, tmp_path) as framing,
    ):
        tab = framing(address)
        app = app_in(tab)
        expect(app.get_by_test_id("stSidebar")).to_contain_text("4 clients")
        app.get_by_role("button", name="Upload").click()
        assert upload(tab) == 204
        expect(app.get_by_test_id("stSidebar")).to_contain_text("6 clients")
        expect(answer_in(app)).to_contain_text("profit")
        answer = answer_in(app).inner_text()

        app.get_by_role("button", name="Share").click()
        app.get_by_text("Make a link with my network in it").click()
        box = app.get_by_label("Link", exact=True)
        expect(box).to_have_value(re.compile(re.escape(f"{address}/?shared=1#")))
        link = box.input_value()
        app.get_by_role("button", name="Copy link").click()
        expect(app.get_by_role("button", name="Copied")).to_be_visible()
        tab.evaluate("document.body.appendChild(document.createElement('textarea')).focus()")
        tab.keyboard.press("Control+V")
        expect(tab.locator("textarea")).to_have_value(link)

        expect(answer_in(visit(link).page)).to_have_text(answer)
        receiver = framing(link)
        for each in (receiver, tab):
            expect(answer_in(app_in(each))).to_have_text(answer)
            each.frames[1].wait_for_function("sessionStorage['spillover//frame']?.includes('network=own')")
            each.reload()
            expect(app_in(each).get_by_test_id("stSidebar")).to_contain_text("6 clients")
            expect(answer_in(app_in(each))).to_have_text(answer)
