"""What a public host promises about its visitors' data."""

import time

import core
from core.output.files.csv_file import to_csv
from tests.support.servers import hosted_app


def wait_for(condition, complaint):
    deadline = time.monotonic() + 45
    while not condition():
        assert time.monotonic() < deadline, complaint
        time.sleep(0.2)


def test_one_visitor_too_many_is_asked_back_and_a_closed_tab_frees_everything(visit, tmp_path):
    count, data = tmp_path / "count", to_csv(core.generate("random", 9000).tie_table())[:300_000].rpartition(b"\n")[0]
    limits = {"SPILLOVER_MAX_HELD_MB": "1", "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "16"}
    with hosted_app(module="tests.support.watched_server", COUNT_FILE=str(count), **limits) as (address, _):
        first = visit(f"{address}/network")  # alone, as the run that starts the server is the likeliest to be kept
        first.upload("marked.csv", data)
        first.sees("ties from “marked.csv”")
        second = visit(f"{address}/network")
        first.save_scenario()
        second.upload("other.csv", data)
        second.sees("Sorry, this server is holding")
        wait_for(lambda: count.read_text() not in ("", "0"), "the watcher does not see the upload")

        first.page.goto("about:blank")
        wait_for(lambda: count.read_text() == "0", "the upload is still in memory")

        second.upload("marked too.csv", data)
        second.sees("ties from “marked too.csv”")
        assert b"marked" in second.save_scenario()
        wait_for(lambda: count.read_text() not in ("", "0"), "the watcher does not see the upload")
        second.page.goto("about:blank")
        wait_for(lambda: count.read_text() == "0", "an idle server keeps its last visitor's data")


def test_a_host_that_passes_over_the_hooks_still_frees_a_closed_tab(visit, tmp_path, capfd):
    count = tmp_path / "count"
    environment = {"COUNT_FILE": str(count), "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "16"}
    with hosted_app(module="tests.support.plain_script_server", **environment) as (address, _):
        visitor = visit(f"{address}/network")
        visitor.upload("marked.csv", b"hub,a\nhub,b\n")
        visitor.sees("ties from “marked.csv”")
        wait_for(lambda: count.read_text() not in ("", "0"), "the watcher does not see the upload")
        visitor.page.goto("about:blank")
        wait_for(lambda: count.read_text() == "0", "the upload is still in memory")
    assert "was not started by `streamlit run app.py`" in capfd.readouterr().err


def test_a_download_waits_for_its_browser_while_another_visitor_works(visit, address):
    slow, busy = visit(f"{address}/network"), visit(f"{address}/network")
    for visitor in (slow, busy):
        visitor.sees("Next: see it on the Dashboard")
        visitor.settle()
    # The link is noted and not followed, as if the browser were slow to ask for the file.
    slow.page.evaluate("() => { HTMLAnchorElement.prototype.click = function () { window.link = this.href; }; }")
    slow.share().get_by_role("button", name="Save scenario").click()
    link = slow.page.wait_for_function("window.link").json_value()
    for _ in range(3):
        busy.page.keyboard.press("r")  # runs the page again
        busy.settle()
    assert slow.page.request.get(link).status == 200
