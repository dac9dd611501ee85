"""Families and rewired curves of two public networks, which are not in the repository, against dense formulas."""

import json

import pytest

from core import cli
from tests.test_public_networks import FOLDER


@pytest.mark.parametrize(
    ("file", "by_beta", "rewired", "spread"),
    [
        ("data/email-Eu-core.txt", [0.96027, 0.97614, 0.98407], 0.956, 0.002),
        ("field/fedramp-ties.csv", [0.38891, 0.65941, 0.77857], 0.59, 0.02),
    ],
)
def test_ratios_at_three_values_of_beta_and_rewired(file, by_beta, rewired, spread, capsys):
    if not (FOLDER / file).exists():
        pytest.skip(f"{file} was not found beside the repository.")
    options = ["--vary", "beta=2,2.5,3", "--rewired", "12", "--no-bounds", "--json"]
    assert cli.main(["sweep", str(FOLDER / file), *options]) == 0
    *members, last = (curve["points"][0] for curve in json.loads(capsys.readouterr().out)["curves"])
    assert [point["ratio"] for point in members] == pytest.approx(by_beta, abs=5e-6)
    assert last["ratio"] == pytest.approx(rewired, abs=spread)
    assert last["spread"] == pytest.approx(spread, rel=0.6)
