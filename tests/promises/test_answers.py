"""A released command, link and scenario still give the answers that they gave.

Each answers file came from running the commit in its name, which also saved its scenario. None is ever regenerated.
"""

import json
import shlex
from collections import defaultdict
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
from streamlit.testing.v1 import AppTest

from core import cli
from core.base import limits
from core.pricing.plans.price_list import HEADINGS
from core.readers import Upload
from core.workspace import scenario
from tests.support.servers import ROOT

COLUMN_OF_HEADING = {heading: column for column, heading in HEADINGS.items()} | {"Price": "price"}
HERE = Path(__file__).parent
ANSWERS = defaultdict(dict)
for path in sorted(HERE.glob("answers-*.json")):
    for kind, answers in json.loads(path.read_text(encoding="utf-8")).items():
        ANSWERS[kind] |= answers


def assert_prices_as_released(arguments, released, capsys):
    assert cli.main([*arguments, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    for total in ("profit", "baseline_profit"):
        assert answer[total] == pytest.approx(released[total], rel=1e-6)
    assert [row["client"] for row in answer["prices"]] == released["client"]
    for column in ("price", "usage"):
        assert [row[column] for row in answer["prices"]] == pytest.approx(released[column], rel=1e-6)


@pytest.mark.parametrize("command", ANSWERS["commands"])
def test_a_released_command(command, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert_prices_as_released(shlex.split(command), ANSWERS["commands"][command], capsys)


@pytest.mark.parametrize("name", ANSWERS["scenarios"])
def test_a_released_scenario(name, capsys):
    path = HERE / name
    assert scenario.load(Upload(name, path.read_bytes()), limits.HOSTED).notes == ()
    assert_prices_as_released(["price", str(path)], ANSWERS["scenarios"][name], capsys)


@pytest.mark.parametrize("command", ANSWERS["curves"])
def test_a_released_curve(command, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    assert cli.main([*shlex.split(command), "--json"]) == 0
    ratios = [point["ratio"] for point in json.loads(capsys.readouterr().out)["points"]]
    assert ratios == pytest.approx(ANSWERS["curves"][command], rel=1e-6)


def follow(link):
    address = urlsplit(link)
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(parse_qsl(address.query))
    app.run()
    if address.path != "/":
        app.switch_page(f"pages{address.path}.py").run()
    assert not app.exception
    assert not app.error
    return app


@pytest.mark.slow
@pytest.mark.parametrize("link", ANSWERS["sentences"])
def test_a_released_link_opens_on_its_answer(link):
    assert follow(link).subheader[0].value.replace("\\", "") == ANSWERS["sentences"][link]


@pytest.mark.slow
@pytest.mark.parametrize("link", ANSWERS["links"])
def test_a_released_link(link):
    app = follow(link)
    released = ANSWERS["links"][link]
    tables = [table.value.rename(columns=COLUMN_OF_HEADING) for table in app.dataframe]
    price_list = next(table for table in tables if {"client", "price"} <= set(table))
    prices = price_list.set_index("client")["price"]
    assert len(prices) == released["clients"]
    assert {client: prices[client] for client in released["prices"]} == pytest.approx(released["prices"], rel=1e-6)
