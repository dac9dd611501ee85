"""Starting the server, and the sweeper that it runs."""

import asyncio
import os
import subprocess
import sys
import time
from unittest.mock import MagicMock

import pytest
from streamlit.runtime import Runtime, RuntimeConfig
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from tests.support.servers import ROOT, free_port, running
from ui.server import internals, outbox, server, sweeper, tenancy


@pytest.fixture
def runtime(monkeypatch):
    monkeypatch.setattr(Runtime, "_instance", None)
    storage = MemoryMediaFileStorage("/media")
    return Runtime(RuntimeConfig(str(ROOT / "app.py"), storage, MemoryUploadedFileManager("/upload")))


def test_the_installed_versions_have_every_name(runtime):
    internals.check(runtime)


@pytest.mark.parametrize("name", [*internals.IN_MODULES, internals.UPLOAD_ROUTE])
def test_a_name_that_has_left_its_module_is_reported(runtime, monkeypatch, name):
    monkeypatch.delattr(name.replace(":", "."))
    with pytest.raises(RuntimeError, match=r"It needs .*, to .*requirements\.txt"):
        internals.check(runtime)


def test_all_names_that_have_left_the_runtime_are_reported(runtime):
    del runtime._session_mgr
    del runtime.media_file_mgr._file_metadata
    with pytest.raises(RuntimeError, match=r"_session_mgr.*_file_metadata"):
        internals.check(runtime)


@pytest.mark.slow
def test_the_server_does_not_start_if_uploads_would_go_to_disk():
    script = "from starlette.formparsers import MultiPartParser as P; del P.spool_max_size; "
    script += "from streamlit.web.cli import main; main()"
    options = ["--server.headless=true", "--server.address=127.0.0.1", f"--server.port={free_port()}"]
    command = [sys.executable, "-c", script, "run", "app.py", *options]
    ended = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)
    assert ended.returncode != 0
    assert "spool_max_size, to keep uploads off the disk" in ended.stderr


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="the stand-in for a browser is a shell script")
def test_the_launcher_opens_a_browser(tmp_path):
    opened = tmp_path / "opened"
    browser = tmp_path / "browser"
    browser.write_text(f'#!/bin/sh\necho "$1" > "{opened}.part" && mv "{opened}.part" "{opened}"\n')
    browser.chmod(0o755)
    port = free_port()
    command = [sys.executable, "-m", "core", "app", "--port", str(port)]
    environment = os.environ | {"BROWSER": str(browser), "STREAMLIT_SERVER_HEADLESS": "false"}
    with running(command, f"http://127.0.0.1:{port}/_stcore/health", cwd=ROOT, env=environment):
        deadline = time.monotonic() + 20
        while not opened.exists() and time.monotonic() < deadline:
            time.sleep(0.1)
    assert opened.read_text().strip() == f"http://127.0.0.1:{port}/"


@pytest.mark.parametrize(("bound_to", "host"), [(None, "localhost"), ("0.0.0.0", "localhost"), ("::1", "[::1]")])
def test_a_headless_server_prints_its_address_and_opens_nothing(monkeypatch, capsys, bound_to, host):
    options = {"server.address": bound_to, "server.port": 8600, "server.baseUrlPath": "/spillover"}
    options |= {"logger.hideWelcomeMessage": True, "server.headless": True}
    monkeypatch.setattr(server.st, "get_option", options.get)
    monkeypatch.setattr(server, "threading", None)
    server.greet()
    assert capsys.readouterr().out == f"Spillover is at http://{host}:8600/spillover\n"


def test_the_sweeper_logs_an_error_and_goes_on(monkeypatch, caplog):
    monkeypatch.setattr(sweeper, "SWEEP_SECONDS", 0)
    monkeypatch.setattr(sweeper, "_give_memory_back", MagicMock())
    monkeypatch.setattr(outbox, "sweep", MagicMock(side_effect=KeyError("always")))
    rounds = [KeyError("first round"), ["stuck", "next"], ["later"], asyncio.CancelledError()]
    monkeypatch.setattr(tenancy, "leave", MagicMock(side_effect=rounds))
    closed = []

    def close_session(session):
        if session == "stuck":
            raise KeyError(session)
        closed.append(session)

    runtime = MagicMock(close_session=close_session)
    runtime.connect_session.return_value = "empty"
    with pytest.raises(asyncio.CancelledError):
        asyncio.run(sweeper.keep_sweeping(runtime))
    assert [session for session in closed if session != "empty"] == ["next", "later"]
    for step in ("drop old downloads", "close abandoned sessions", "close a session"):
        assert f"could not {step}" in caplog.text
