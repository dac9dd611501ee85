"""New code under a running server, as Community Cloud leaves it after a push."""

import shutil
import time
from contextlib import suppress

from websockets.exceptions import WebSocketException

from benchmarks.headless_visitor import open_example
from tests.support.servers import ROOT, hosted_app
from ui.server import restarting


def test_code_is_new_once_it_has_changed_and_then_stood_still(tmp_path):
    (tmp_path / "ui/__pycache__").mkdir(parents=True)
    watch = restarting.CodeWatch(tmp_path)
    for name in ("ui/__pycache__/frame.py", "ui/notes.txt", "README.md"):
        (tmp_path / name).write_text("")
    assert [watch.has_new_code(), watch.has_new_code()] == [False, False]
    (tmp_path / "ui/frame.py").write_text("")
    assert [watch.has_new_code(), watch.has_new_code()] == [False, True]


def test_a_users_own_server_is_left_running(monkeypatch):
    monkeypatch.setenv("SPILLOVER_LOCAL", "1")
    assert not restarting.is_wanted()


def test_a_page_that_needs_new_code_works_after_a_push(tmp_path):
    for name in ("core", "pages", "ui", ".streamlit"):
        shutil.copytree(ROOT / name, tmp_path / name)
    shutil.copy(ROOT / "app.py", tmp_path)
    with hosted_app(root=tmp_path) as (address, server):
        assert "Pushed" not in open_example(address, "florentine")
        with (tmp_path / "ui/frame.py").open("a") as module:
            module.write("\nNEWS = 'Pushed'\n")
        with (tmp_path / "pages/dashboard.py").open("a") as page:
            page.write("\nimport streamlit\nstreamlit.markdown(frame.NEWS)\n")
        texts = []
        deadline = time.monotonic() + 60
        while "Pushed" not in texts:
            assert time.monotonic() < deadline, "the server still runs the old code"
            time.sleep(1)
            with suppress(OSError, EOFError, WebSocketException):
                texts = open_example(address, "florentine")
        assert server.poll() is None
