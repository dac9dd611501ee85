import json
import random

import pandas as pd
import pytest

import core
from core.base import limits
from core.cli import main
from core.readers import Upload
from core.workspace import scenario, settings
from core.workspace.examples.examples import EXAMPLES
from tests.support.fuzz import mutate
from tests.support.servers import ROOT

# Saved by a released version. It must never be regenerated.
VERSION_1 = ROOT / "tests/promises/scenario-v1.json"


def load(data):
    return scenario.load(Upload("scenario", data), limits.HOSTED)


@pytest.mark.parametrize("compressed", [False, True])
def test_a_scenario_holds_everything(compressed):
    network = EXAMPLES["supply-chain-today"].build()
    network = network.with_clients(label=pd.array(["<b>é</b>", *[None] * 149], dtype="str"), alpha=[*[2.5] * 149, None])
    values = {**settings.DEFAULTS, "network": "own", "beta": 1 / 3, "scheme": "tiers", "rounds": 4}
    opened = load(scenario.save(network, values, compressed=compressed))
    assert opened.values == values
    pd.testing.assert_frame_equal(opened.network.clients, network.clients)
    assert ((opened.network.ties != network.ties).nnz, opened.network.currency) == (0, "$")


def test_the_command_line_saves_a_scenario_and_options_override_it(tmp_path, capsys):
    path = str(tmp_path / "saved.json.gz")
    main(["price", str(VERSION_1), "--scheme", "uniform", "--save-scenario", path, "--json"])
    first = capsys.readouterr().out
    main(["price", path, "--json"])
    assert capsys.readouterr().out == first
    assert json.loads(first)["scheme"] == "uniform"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version":1', b'"version":5', "version 5, from a newer Spillover"),
        (b'"beta":2.0', b'"beta":"two"', "the setting “beta”"),
        (b'"source":[0', b'"source":[99', "the ends of a tie"),
        (b'"weight":[', b'"weight":[-', "the weight of a tie"),
        (b"Haulier", b"Host", "the clients' ids"),
    ],
)
def test_a_newer_or_damaged_scenario_gets_a_message(old, new, message):
    with pytest.raises(core.InputError, match=message):
        load(VERSION_1.read_bytes().replace(old, new))


def test_any_bytes_give_a_scenario_or_our_own_error():
    rng, opened = random.Random(0), 0
    for _ in range(1500):
        try:
            opened += bool(load(mutate(VERSION_1.read_bytes(), rng)).network.digest)
        except core.InputError:
            continue
    assert 20 < opened < 1500


def test_a_link_holds_its_network_and_what_differs_from_the_defaults():
    values = {**settings.DEFAULTS, "beta": 1 / 3, "bounds": False, "floor": -1.0, "client": "A & B", "seed": 7}
    values |= {"lock": ("A, Inc.", '["B"]'), "max_rise": 0.08}
    assert settings.to_link(values).keys() == {
        "network",
        "beta",
        "bounds",
        "floor",
        "client",
        "seed",
        "lock",
        "max_rise",
    }
    assert settings.from_link(settings.to_link(values), limits.HOSTED) == (values, [])


@pytest.mark.parametrize(
    "link",
    [
        "beta=nan",
        "beta=0",
        "alpha=inf",
        "size=20001",
        "draws=201",
        "paper_size=1e9",
        "kind=x",
        "bounds=2",
        "tiers=2.5",
        "what=1",
    ],
)
def test_a_broken_or_out_of_range_link_falls_back_with_a_note(link):
    name, text = link.split("=")
    values, notes = settings.from_link({name: text}, limits.HOSTED)
    assert values == settings.DEFAULTS
    assert name in notes[0]
