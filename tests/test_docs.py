"""The docs' examples run, and what they show as output is what comes out."""

import re
import shlex
import shutil

import pytest

from core.cli import main
from tests.servers import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.fixture
def blocks(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/example", tmp_path / "docs/example")
    monkeypatch.chdir(tmp_path)
    return lambda page: re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_walkthrough(blocks, capsys, tmp_path):
    printed = ""
    for kind, text in blocks("walkthrough.md"):
        if kind == "sh":
            assert main(shlex.split(text.replace("\\\n", " "))[1:]) == 0
            printed = capsys.readouterr().out
        else:
            assert set(text.splitlines()) <= set(printed.splitlines())
    assert (tmp_path / "prices.xlsx").exists()
    assert "Who wins and who loses" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_local_link_leads_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []
