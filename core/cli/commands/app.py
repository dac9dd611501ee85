"""Open the app in a browser on this machine."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from ...base import limits

APP = Path(__file__).resolve().parents[3] / "app.py"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `app`."""
    parser.add_argument("--port", type=int, help="default: 8501, or the next one free")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    parser.add_argument("--demos", type=Path, metavar="FOLDER", help="show this folder's scenarios as the examples")


def run(arguments: argparse.Namespace) -> None:
    """Start Streamlit on the app, listening on this machine only."""
    command = [sys.executable, "-m", "streamlit", "run", str(APP), "--server.address", "127.0.0.1"]
    command += ["--logger.hideWelcomeMessage", "false"]  # on loopback, it prints the address and looks nothing up
    if arguments.port is not None:
        command += ["--server.port", str(arguments.port)]
    if arguments.no_browser:
        command += ["--server.headless", "true"]
    environment = os.environ | {limits.LOCAL_FLAG: "1"}
    if arguments.demos is not None:
        from ...workspace import demos

        demos.scenario_files(arguments.demos)
        environment[demos.FOLDER_VARIABLE] = str(arguments.demos.resolve())
    if os.name == "nt":  # Windows cannot replace a process
        raise SystemExit(subprocess.call(command, env=environment))
    os.execve(sys.executable, command, environment)
