import os
import re
import subprocess
import sys
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from tests.support.servers import ROOT


def test_inspect(run):
    Path("ties.txt").write_text("1 2\n2 2\n")
    _, result, notes = run("inspect ties.txt --json")
    assert (result["clients"], result["ties"]) == (2, 1)
    assert result["notes"] == ["Dropped 1 tie from a client to itself."]
    assert "Dropped 1 tie" in notes
    assert "“2” depends on “1”" in run("inspect ties.txt")[1]


def test_price_as_json(run):
    _, result, _ = run("price star.csv --json")
    assert {"clients": 4, "ties": 3, "scheme": "individual"}.items() <= result.items()
    assert (result["load"], result["profit"], result["uniform_profit"]) == pytest.approx(
        (0.216506, 0.70082, 0.667969), abs=1e-6
    )
    hub = {"client": "hub", "price": 0.918033, "usage": 0.270492, "centrality": 1.081967}
    assert result["prices"][0] == pytest.approx(hub | dict.fromkeys(("today", "change", "rule")), abs=1e-6)
    assert (result["baseline"], result["baseline_profit"]) == ("uniform", result["uniform_profit"])


def test_a_formula_stays_text_in_both_kinds_of_price_list(run):
    assert "4.9% more" in run("price star.csv -o prices.csv")[1]
    assert pd.read_csv("prices.csv")["client"].tolist() == ["hub", "a", "b", "'=1+1"]
    run("price star.csv -o prices.xlsx")
    book = openpyxl.load_workbook("prices.xlsx")
    assert (book["Prices"]["A5"].value, book["Prices"]["A5"].data_type) == ("=1+1", "s")
    assert book["Prices"]["B2"].value == pytest.approx(0.918033, abs=1e-6)
    assert dict(book["Assumptions"].values)["Unit cost (c)"] == 0.5


def test_sweep(run):
    points = run("sweep star.csv --json")[1]["points"]
    assert [point["mu"] for point in points] == [step / 10 for step in range(11)]
    assert points[0]["ratio"] == pytest.approx(0.953125)
    first = run("sweep --generate star --size 200 --draws 3 --seed 1 --no-bounds --json")[1]["points"][0]
    assert (first["ratio"], first["lower"], first["unbounded"]) == (None, None, 3)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("price missing.csv", "Cannot open"),
        ("price .", "Cannot open"),
        ("price star.csv --beta nan", "finite"),
        ("price star.csv --load 1", "load is 1.00"),
        ("price star.csv --strength 9", "Any strength below 4.61 works"),
        ("price star.csv --scheme current", "no current price"),
        ("price star.csv -o prices.pdf", ".csv or .xlsx"),
        ("price star.csv -o nowhere/prices.csv", "Cannot write"),
        ("price star.csv --weight size", "no column “size”"),
        ("sweep", "either"),
        ("sweep --generate tree --size 0", "at least 1"),
        ("sweep --generate tree --size 99999999", "past the limit"),
        ("sweep --generate tree --draws 0", "at least 1"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, line, words):
    code, out, message = run(line)
    assert (code, out, message.count("\n")) == (2, "", 1)
    assert words in message


def test_two_prices_tiers_and_limits(run):
    two = run("price star.csv --scheme two-price --json")[1]
    assert (two["profit"], two["upper_bound"], *two["levels"]) == pytest.approx(
        (0.692139, 0.692139, 1.0625, 1.4375), abs=1e-6
    )
    assert run("price star.csv --scheme tiers --tiers 2 --json")[1]["profit"] == pytest.approx(0.70082, abs=1e-6)
    limited = run("price star.csv --floor 1 --cap 1.3 --json")[1]
    assert (limited["profit"], limited["limits_cost"]) == pytest.approx((0.695, 0.00582), abs=1e-6)
    assert "--low has no effect" in run("price star.csv --low 1")[2]


def test_compare(run):
    result = run("compare star.csv --json")[1]
    assert [row["scheme"] for row in result["schemes"]] == ["uniform", "blind", "two-price", "tiers", "individual"]
    assert [row["captured"] for row in result["tiers"][:2]] == pytest.approx([0, 1])
    assert "2: 100%" in run("compare star.csv")[1]


def test_compete(run):
    result = run("compete star.csv --vendors 1 --json")[1]
    assert (result["converged"], result["rounds"]) == (True, 2)
    assert result["vendors"] == [{"vendor": "Vendor 1", "profit": pytest.approx(0.70082, abs=1e-6)}]
    Path("clients.csv").write_text("id,vendor\nhub,North\na,South\nb,South\n=1+1,North\n")
    result = run("compete star.csv --client-table clients.csv --json")[1]
    assert [row["vendor"] for row in result["vendors"]] == ["North", "South"]
    assert "if only it prices by network" in run("compete star.csv --model switching --switching 1")[1]


@pytest.mark.slow
def test_paper_writes_every_figure_and_the_claims(run):
    assert run("paper out --size 20 --draws 2")[0] == 0
    figures = {f"figure-{number}.{ending}" for number in range(1, 8) for ending in ("csv", "html")}
    assert {path.name for path in Path("out").iterdir()} == figures | {"claims.csv", "claims.md", "plotly.min.js"}
    assert len(pd.read_csv("out/figure-1.csv")) == 33


def in_a_process(*arguments, **environment):
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=ROOT, env=os.environ | environment, capture_output=True, check=True)


@pytest.mark.parametrize("encoding", ["cp1252", "cp437"])
def test_help_is_readable_on_a_windows_console(encoding):
    printed = in_a_process("-m", "core", "price", "--help", PYTHONIOENCODING=encoding).stdout.decode(encoding)
    assert ("(alpha)" in printed or "(α)" in printed) and "\\u" not in printed


def test_a_small_price_list_loads_no_heavy_library():
    loaded = in_a_process("-X", "importtime", "-m", "core", "price", "docs/example/ties.csv").stderr.decode()
    assert "pandas" in loaded and not re.findall(r" (?:scipy.optimize|plotly|cvxpy|networkx|streamlit)\b", loaded)
