"""Real servers on loopback, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
BROWSER_FLAGS = [
    "--enable-unsafe-swiftshader",
    "--disable-background-networking",
    "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
]


def find_browser():
    names = (
        os.environ.get("SPILLOVER_BROWSER", ""),
        "chromium-headless-shell",
        "chromium",
        "chromium-browser",
        "google-chrome",
    )
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running(command, health, **options):
    """A process, from when its health address answers."""
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, **options)
    try:
        for _ in range(300):
            try:
                urllib.request.urlopen(health, timeout=2).close()
                break
            except OSError:
                assert process.poll() is None, f"{command} ended early"
                time.sleep(0.2)
        yield process
    finally:
        process.terminate()
        try:
            process.wait(10)
        except subprocess.TimeoutExpired:
            process.kill()


@contextmanager
def hosted_app(base="", root=ROOT, module="streamlit", script="app.py", **environment):
    """`streamlit run app.py`, as a host starts it. Yields the address and the process."""
    port = free_port()
    command = [sys.executable, "-m", module, "run", script, "--server.headless=true"]
    command += ["--server.address=127.0.0.1", f"--server.port={port}", f"--server.baseUrlPath={base}"]
    address = f"http://127.0.0.1:{port}/{base}".rstrip("/")
    environment["STREAMLIT_LOGGER_ENABLE_RICH"] = "false"  # tracebacks go to stderr, where a failed test shows them
    with running(command, f"{address}/_stcore/health", cwd=root, env=os.environ | environment) as process:
        yield address, process
