from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest


def test_several_files_a_family_and_the_rewired_curve_come_in_the_order_asked(run):
    Path("chain.csv").write_text("source,target\na,b\nb,c\nc,d\n")
    _, result, _ = run("sweep star.csv chain.csv --vary beta=3,2 --rewired 4 --json")
    names = [curve["name"] for curve in result["curves"]]
    assert names == [f"{file}.csv, β = {beta}" for file in ("star", "chain") for beta in (3, 2)] + [
        "star.csv, β = 3, rewired"
    ]
    assert [curve["draws"] for curve in result["curves"]] == [1, 1, 1, 1, 4]
    assert result["points"] == result["curves"][0]["points"]
    assert result["curves"][2]["points"] == run("sweep chain.csv --beta 3 --json")[1]["points"]


def test_one_curve_keeps_its_keys_and_its_first_columns(run):
    assert set(run("sweep star.csv --json -o one.csv")[1]) == {"points", "draws", "notes"}
    table = pd.read_csv("one.csv")
    assert list(table)[:6] == ["mu", "ratio", "lower", "upper", "unbounded", "spread"]
    assert set(table["network"]) == {"star.csv"}


def test_the_chart_is_written_with_its_whole_legend(run):
    run("sweep --generate tree --size 20 --draws 3 --vary children=2,4 -o trees.svg")
    texts = "".join(ElementTree.parse("trees.svg").getroot().itertext())
    assert all(name in texts for name in ("λ = 2", "λ = 4", "Bounds of λ = 2", "± 1 standard deviation"))


def test_a_scenario_gives_the_comparison_that_it_was_saved_with(run):
    run("price star.csv --save-scenario star.json")
    Path("star.json").write_text(Path("star.json").read_text().replace('"vary":""', '"vary":"beta=2,3"'))
    assert len(run("sweep star.json --json")[1]["curves"]) == 2


@pytest.mark.parametrize("options", ["--vary size=5,9", "--vary beta=1,2,3,4,5,6,7,8 --rewired 2", "--rewired -1"])
def test_what_cannot_be_drawn_is_refused(run, options):
    code, _, message = run(f"sweep star.csv {options}")
    assert code == 2
    assert message.startswith("spillover: ")
