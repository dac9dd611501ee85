"""What each release promised still holds. The files beside this one come from releases, and are never regenerated."""

import argparse
import inspect
import json
from pathlib import Path

import pytest

import core
from core import cli
from core.base import limits
from core.readers import Upload
from core.workspace import scenario, settings
from tests.support.servers import ROOT
from ui.frame import MOVED, PAGES

HERE = Path(__file__).parent
SCENARIO_PRICES = {
    1: [45.0, 45.0, 49.932469, 56.839756, 60.113389, 52.343293, 54.376042],
    2: [46, 47, 46, 56, 55, 50.5, 50],
    3: [52.578974, 50, 46, 48.982148, 55, 48.717828, 50.345254],
    4: [47.75605, 48.425636, 49.68, 54.811372, 58.097628, 47.87144, 52.827986],
}


@pytest.fixture(params=sorted(HERE.glob("release-*.json")), ids=lambda path: path.stem)
def promised(request):
    return json.loads(request.param.read_text())


def keys_of(value, prefix=""):
    if isinstance(value, dict):
        return {key for name, inner in value.items() for key in {prefix + name} | keys_of(inner, f"{prefix}{name}.")}
    return keys_of(value[0], prefix) if isinstance(value, list) and value else set()


def as_setting(value):
    return tuple(value) if isinstance(value, list) else value


def test_commands_keep_their_options_and_choices(promised):
    for command, options in promised["options"].items():
        parser = argparse.ArgumentParser()
        cli.command(command).add_arguments(parser)
        offered = {flag: action.choices for action in parser._actions for flag in action.option_strings}
        for flag, _, choices in (option.partition("=") for option in options.split()):
            assert flag in offered, f"{command} {flag}"
            assert not choices or set(choices.split("|")) <= set(offered[flag]), f"{command} {flag}"


def test_json_keeps_its_keys(promised, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    for command, keys in promised["json"].items():
        assert cli.main([*command.split(), "--json"]) == 0
        assert set(keys.split()) - keys_of(json.loads(capsys.readouterr().out)) == set(), command


def test_links_keep_their_pages_defaults_and_ranges(promised):
    assert set(promised["pages"].split()) <= PAGES.keys() | MOVED.keys()
    for name, known in promised["links"].items():
        assert settings.from_link({}, limits.LOCAL)[0][name] == as_setting(known["default"]), name
        for value in known.get("values", ()):
            found, notes = settings.from_link({name: str(value)}, limits.LOCAL)
            assert (found[name], notes) == (value, []), name


# None is the released "forward" for every header that a release has recognised. The test below holds that.
WORKED_OUT = {"read": {"direction": None}}


@pytest.mark.parametrize("ends", ["source,target", "from,to", "provider,client", "supplier,customer", "ego,alter"])
def test_recognised_headers_keep_their_direction(ends, tmp_path):
    (path := tmp_path / "ties.csv").write_text(f"{ends},Depends On\na,b,c\n")
    assert core.read(path).tie_table()[["source", "target"]].to_numpy().tolist() == [["a", "b"]]


def test_functions_keep_their_arguments_and_defaults(promised):
    assert set(promised["names"].split()) <= set(core.__all__)
    for name, known in promised["functions"].items():
        now = inspect.signature(getattr(core, name)).parameters
        positional = [each.name for each in now.values() if each.kind <= each.VAR_POSITIONAL]
        assert positional[: len(known["positional"])] == known["positional"], name
        defaults = known["defaults"] | WORKED_OUT.get(name, {})
        assert {argument: now[argument].default for argument in defaults} == defaults, name
        assert {each.name for each in now.values() if each.default is each.empty} <= set(known["required"]), name


def test_results_keep_their_attributes(promised):
    plan = core.price(core.generate("star", 4))
    for result in (plan.market.network, plan.market, plan, core.sweep(plan), core.compete(plan)):
        assert [
            name for name in promised["attributes"][type(result).__name__].split() if not hasattr(result, name)
        ] == []


@pytest.mark.parametrize("version", range(1, scenario.VERSION + 1))
def test_a_scenario_of_each_version_opens_whole_and_gives_its_prices(version, capsys):
    path = HERE / f"scenario-v{version}.json"
    saved, opened = json.loads(path.read_bytes()), scenario.load(Upload("saved", path.read_bytes()), limits.HOSTED)
    again = json.loads(scenario.save(opened.network, opened.values))
    assert (saved["version"], opened.notes) == (version, ())
    assert saved["settings"].items() <= again["settings"].items()
    assert saved["network"].items() <= again["network"].items()
    assert cli.main(["price", str(path), "--json"]) == 0
    prices = [row["price"] for row in json.loads(capsys.readouterr().out)["prices"]]
    assert prices == pytest.approx(SCENARIO_PRICES[version], abs=1e-5)
