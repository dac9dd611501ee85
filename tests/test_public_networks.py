"""Prices at μ, the loss of a hub and the survey, on two public networks, which are not in the repository.

The figures are from dense formulas.
"""

import json

import pytest

from core import cli
from core.readers import Upload
from tests.support.servers import ROOT
from tests.support.workspaces import User

FOLDER = ROOT.parent / "shared"


@pytest.mark.parametrize(
    ("file", "hub", "mu", "informed", "ratio", "price"),
    [
        ("data/email-Eu-core.txt", "160", 0, 194.2523, 0.96027, -0.6763),
        ("data/email-Eu-core.txt", "160", 0.35, 189.3493, 0.97275, -0.2942),
        ("data/email-Eu-core.txt", "160", 1, 182.9214, 0.98189, 0.2994),
        ("field/fedramp-ties.csv", "F1603047866", 0, 142.6428, 0.38891, -28.2731),
        ("field/fedramp-ties.csv", "F1603047866", 0.7, 52.0798, 0.96178, -0.7653),
    ],
)
def test_prices_at_mu(file, hub, mu, informed, ratio, price, capsys):
    if not (FOLDER / file).exists():
        pytest.skip(f"{file} was not found beside the repository.")
    answers = {}
    for scheme in ("individual", "blind"):
        assert cli.main(["price", str(FOLDER / file), "--mu", str(mu), "--scheme", scheme, "--json"]) == 0
        answers[scheme] = json.loads(capsys.readouterr().out)
    best = answers["individual"]
    assert best["profit"] == pytest.approx(informed, abs=5e-5)
    assert answers["blind"]["profit"] / best["profit"] == pytest.approx(ratio, abs=5e-6)
    assert next(row["price"] for row in best["prices"] if row["client"] == hub) == pytest.approx(price, abs=5e-5)


@pytest.mark.parametrize(
    ("file", "hub", "if_stopped", "if_removed"),
    [
        ("data/email-Eu-core.txt", "160", -2.1017, -0.8873),
        ("field/fedramp-ties.csv", "F1603047866", -61.4628, -49.3510),
    ],
)
def test_the_two_ways_to_lose_a_hub(file, hub, if_stopped, if_removed):
    if not (FOLDER / file).exists():
        pytest.skip(f"{file} was not found beside the repository.")
    user = User([Upload("ties", (FOLDER / file).read_bytes())])
    assert user.draw("stop", client=hub, isStopped=True).comparison().change == pytest.approx(if_stopped, abs=5e-5)
    assert user.undo().draw("remove", clients=[hub]).comparison().change == pytest.approx(if_removed, abs=5e-5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "captured", "counts_only"),
    [
        ("data/email-Eu-core.txt", [0.12, 0.34, 0.30, 0.55, 0.55, 0.76], 0.80),
        ("field/fedramp-ties.csv", [0.05, 0.43, 0.14, 0.54, 0.31, 0.66], 0.55),
    ],
)
def test_the_share_captured_if_a_tenth_a_quarter_or_half_answer(file, captured, counts_only, capsys):
    if not (FOLDER / file).exists():
        pytest.skip(f"{file} was not found beside the repository.")
    assert cli.main(["survey", str(FOLDER / file), "--draws", "10", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    means = [point[way]["mean"] for point in answer["points"][1:4] for way in ("as_given", "filled_in")]
    assert means == pytest.approx(captured, abs=0.04)
    assert answer["counts_only"] == pytest.approx(counts_only, abs=0.04)
