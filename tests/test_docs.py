"""The docs' examples run, and what they show as output is what comes out."""

import re
import shlex
import shutil

import pytest

import core
from core.base import limits
from core.cli import main
from core.readers import Upload
from core.workspace import scenario
from core.workspace.examples.examples import example_network
from docs import api_reference
from tests.support.servers import ROOT

PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]


@pytest.fixture
def blocks(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs/example", tmp_path / "docs/example")
    monkeypatch.chdir(tmp_path)
    return lambda page: re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_walkthrough(blocks, capsys, tmp_path):
    printed = ""
    for kind, text in blocks("tutorial/by-command.md"):
        if kind == "sh":
            assert main(shlex.split(text.replace("\\\n", " "))[1:]) == 0
            printed = capsys.readouterr().out
        else:
            assert set(text.splitlines()) <= set(printed.splitlines())
    assert (tmp_path / "prices.xlsx").exists()
    assert "Who wins and who loses" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_the_python_example(blocks):
    [(_, code)] = blocks("how-to/python.md")
    names = {}
    exec(code.replace("from spillover import core", "import core"), names)
    assert "Business case" in names["page"]


def test_the_example_of_a_survey(blocks, capsys):
    [code] = [text for kind, text in blocks("how-to/partial-knowledge.md") if kind == "python"]
    exec(code.replace("from spillover import core", "import core"), {})
    assert "If a quarter of your clients" in capsys.readouterr().out


def test_the_scenario_example(blocks):
    [(_, text)] = blocks("how-to/sharing.md")
    opened = scenario.load(Upload("example", text.encode()), limits.HOSTED)
    assert (opened.network.tie_count, opened.values["beta"]) == (1, 3)


def test_the_table_from_the_paper_to_the_code_names_what_exists():
    rows = re.findall(
        r"`([\w/.]+)::(\w+)` \| `([\w/.]+)::(\w+)`", (ROOT / "docs/explanation/model.md").read_text(encoding="utf-8")
    )
    assert len(rows) > 10
    for source, function, test_file, test in rows:
        assert re.search(rf"(def|class) {function}\b", (ROOT / "core" / source).read_text(encoding="utf-8"))
        assert f"def {test}(" in (ROOT / "tests" / test_file).read_text(encoding="utf-8")


def test_the_table_of_limits_is_current():
    page = (ROOT / "docs/how-to/hosting.md").read_text(encoding="utf-8")
    for name, hosted in vars(limits.HOSTED).items():
        assert re.search(rf"MAX_{name.upper()}` \|.*\| {hosted:,} \| {getattr(limits.LOCAL, name):,} \|", page), name


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_local_link_leads_somewhere(page):
    targets = re.findall(r"\]\(([^)#:]+)(?:#[^)]*)?\)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_api_reference_is_current():
    assert api_reference.PAGE.read_text(encoding="utf-8") == api_reference.reference()


def test_the_tutorials_files_read_to_the_revenue_that_it_gives():
    stated = re.search(
        r"figure for revenue: (\d+)", (ROOT / "docs/tutorial/ten-minutes.md").read_text(encoding="utf-8")
    )
    clients = core.read(ROOT / "docs/example/subscriptions.csv").clients
    assert (clients["price"] * clients["usage"]).sum() == pytest.approx(int(stated[1]), abs=0.5)
    assert core.estimate_churn(ROOT / "docs/example/renewals.csv").usable


def test_the_example_of_a_batch(blocks):
    [code] = [text for kind, text in blocks("how-to/sending.md") if kind == "python"]
    names = {}
    exec(code.replace("from spillover import core", "import core"), names)
    assert set(names["rows"]["sector"]) == {"Retail"}


def test_the_first_tutorials_figures():
    text = (ROOT / "docs/tutorial/first-screen.md").read_text(encoding="utf-8")
    plan = core.price(example_network("supply-chain"))
    ratio = core.price(plan.market, "blind").profit / plan.profit
    assert all(figure in text for figure in (f"{ratio:.4f}", f"{1 / ratio - 1:.1%}", f"−{-plan.prices.min():.3f}"))
