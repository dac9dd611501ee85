"""The package outside its checkout. Its dependencies come from this environment, so nothing is downloaded."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.servers import ROOT, free_port, running

SHIPPED = ["core", "pages", "ui", ".streamlit", "app.py", "pyproject.toml", "requirements.txt", "README.md", "LICENSE"]


def call(*command, **options):
    return subprocess.run([str(part) for part in command], check=True, capture_output=True, text=True, **options).stdout


@pytest.fixture(params=["wheel", "git"])
def site(request, tmp_path):
    source = tmp_path / "source"
    source.mkdir()
    for name in [*SHIPPED, ".gitignore"]:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, source / name)
    if request.param == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--no-isolation", source)
        package = next(source.glob("dist/*.whl"))
    else:
        call("git", "init", cwd=source)
        call("git", "add", ".", cwd=source)
        call("git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "test", cwd=source)
        package = f"git+{source.as_uri()}"
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--target", tmp_path / "site"]
    call(sys.executable, "-m", "pip", "install", *options, package)
    shutil.rmtree(source)
    return tmp_path / "site"


def test_spillover_prices_a_file_and_opens_the_app(site, tmp_path, visit):
    assert {path.name.split("-")[0] for path in site.iterdir()} == {"bin", "spillover"}
    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    (tmp_path / "ties.csv").write_text("hub,a\nhub,b\nhub,c\n")
    result = json.loads(call(site / "bin/spillover", "price", "ties.csv", "--json", **elsewhere))
    assert result["profit"] == pytest.approx(0.70082, abs=1e-6)
    script = "from spillover import core; print(core.price('ties.csv').profit)"
    assert float(call(sys.executable, "-c", script, **elsewhere)) == result["profit"]

    port = free_port()
    command = [site / "bin/spillover", "app", "--no-browser", "--port", str(port)]
    with running(command, f"http://127.0.0.1:{port}/_stcore/health", **elsewhere):
        visitor = visit(f"http://127.0.0.1:{port}")
        visitor.sees("Bonacich centrality")
        visitor.open("Network")
        visitor.sees("1GB per file")
        visitor.page.goto("about:blank")
