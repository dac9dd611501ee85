"""A host's folder of scenarios as the app's examples."""

import gzip
import json
import os
import sys
from dataclasses import replace
from types import SimpleNamespace
from urllib.parse import parse_qsl

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core import cli
from core.networks.positions import Positions
from core.workspace import actions, choosing, scenario
from core.workspace.curves import keeping
from core.workspace.curves.kept import for_the_address
from core.workspace.curves.python_code import python_for
from core.workspace.demos import read_demos
from core.workspace.examples.examples import DEMOS
from core.workspace.history import Step
from core.workspace.settings import DEFAULTS, from_link, to_link
from core.workspace.sharing import link, tab
from tests.support.demos import book_author, showing, star_author, write_demos
from tests.support.workspaces import CONTEXT, TODAY, User, fish
from tests.workspace.test_kept_curves import chart, shown
from tests.workspace.test_links import opened, prices, reloaded

STAR = "demo-star"
BOOK = "demo-our-book"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write_demos(tmp_path_factory.mktemp("demos"))


@pytest.fixture
def demos(folder):
    with showing(folder) as notes:
        assert notes == []
        yield


def shared(user):
    """Whoever opens the link that Share gives."""
    made = link.plain_link(user.network, user.values, user.workspace.positions_on_show(CONTEXT))
    return opened(made) if made.fragment else User(**dict(parse_qsl(made.query, keep_blank_values=True)))


def test_the_first_demo_opens_at_the_bare_address_and_each_has_its_authors_prices(demos):
    user = User()
    assert (user.network.name, user.values["client"]) == ("Star", "hub")
    assert prices(user) == prices(star_author())
    user.set(beta=5.0, scheme="uniform").set(network=BOOK)
    assert prices(user) == prices(book_author()) == prices(User(network=BOOK))
    assert user.set(network=STAR).values["beta"] == 5
    assert prices(user.do(choosing.reset_all)) == prices(star_author())
    assert choosing.open_link({}, TODAY, CONTEXT, needs_a_book=True).workspace.source == BOOK


def test_a_demos_settings_reach_no_other_network(demos):
    assert prices(User().drop(fish)) == prices(User([fish], network="karate"))
    assert User().set(network="karate").values == {**DEFAULTS, "network": "karate"}
    assert User(network=BOOK).set(calibrate=False).values["max_rise"] is None
    user = User().drop(fish).do(actions.remove, fish)
    assert user.workspace.source == STAR


def test_a_link_to_a_built_in_example_keeps_its_meaning(tmp_path):
    before = User(network="karate", alpha="3")
    (tmp_path / "karate.json").write_bytes(star_author().save().data)
    with showing(tmp_path):
        after = User(network="karate", alpha="3")
        assert (after.values, prices(after)) == (before.values, prices(before))
        assert User(beta="3").workspace.source == "supply-chain"


@pytest.mark.parametrize("name", [STAR, BOOK])
def test_any_of_a_demos_settings_that_are_reset_stay_so_in_a_link(demos, name):
    saved = DEMOS[name].values
    changed = [each for each in saved if each != "network" and saved[each] != DEFAULTS[each]]
    assert to_link(saved) == {"network": name}

    @given(st.sets(st.sampled_from(changed), min_size=1))
    def check(reset):
        values = {**saved, **{each: DEFAULTS[each] for each in reset}, "alpha": 7.0}
        assert from_link(to_link(values), CONTEXT.limits) == (values, [])
        assert User(**to_link(values)).values == values

    check()
    assert User(network=STAR, beta="2").values["beta"] == 2
    assert "“bogus”" in from_link({"network": name, "reset": "bogus,network"}, CONTEXT.limits)[1][0]


def test_a_demos_curves_stay_with_it_and_the_visitors_go_along(demos):
    user = User()
    assert list(shown(user)) == ["β = 2", "β = 3, floor 0.1"]
    [saved] = user.values["kept"]
    user.do(keeping.keep).set(beta=4.0)
    mine = user.values["kept"][1]
    for other in (shared(user), reloaded(user, **to_link(for_the_address(user.values)))):
        assert shown(other) == shown(user)
    assert user.set(network=BOOK).values["kept"] == (mine,)
    assert user.set(network=STAR).do(keeping.remove, [saved]).values["kept"] == (mine,)
    assert shared(user).values["kept"] == (mine,)
    assert shared(user.do(keeping.remove, [mine])).values["kept"] == ()


@pytest.mark.parametrize("name", [STAR, BOOK])
def test_the_python_for_a_demos_curves_runs_where_there_are_no_demos(folder, name, tmp_path, monkeypatch):
    with showing(folder):
        user = User(network=name).do(keeping.keep).set(beta=4.0, peer_share=0.1)
        expected = chart(user).curves.table()["ratio"]
        code = python_for(chart(user), user.workspace, CONTEXT)
        (tmp_path / "scenario.json").write_bytes(user.save().data)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "spillover", SimpleNamespace(core=core))
    program = {}
    exec(code.rpartition("\n")[0], program)
    assert program["curves"].table()["ratio"].tolist() == pytest.approx(expected.tolist())


def test_a_demo_keeps_its_positions_and_a_tab_the_visitors(tmp_path):
    author = star_author()
    places = Positions(author.network.ids, np.array([0, 100, 100j, 200 + 200j]))
    data = scenario.save(replace(author.network, positions=places), author.values, compressed=True)
    (tmp_path / "a.json.gz").write_bytes(data)
    (tmp_path / "b.json").write_bytes(book_author().save().data)
    with showing(tmp_path):
        user = User()
        assert user.network.positions.digest == places.digest
        assert tab.parts_of(user.workspace, CONTEXT) == {}
        moved = replace(places, points=places.points + 50)
        user.do(lambda workspace, context: Step(workspace.with_positions(moved, context)))
        for other in (shared(user), reloaded(user, network="demo-a")):
            assert other.workspace.positions_on_show(CONTEXT).digest == moved.digest
            assert other.values == user.values
        assert reloaded(user, network="demo-b").values["kept"] == ()


def test_neither_a_demo_nor_a_copy_to_edit_holds_the_rows_of_its_list(demos):
    assert b"Hidden b" in book_author().save().data
    for name in (STAR, BOOK):
        user = User(network=name)
        copy = User(network=name).do(lambda *given: Step(actions.with_copy_of_example(*given)))
        assert prices(copy) == prices(user)
        for each in (user, copy):
            assert each.network.rows is None
            assert b"Hidden" not in each.save().data
            assert bool(each.network.withheld_rows) == each.network.is_book


def test_a_damaged_file_is_named_and_skipped(tmp_path):
    good = star_author().save().data
    with_setting = lambda **settings: json.dumps(json.loads(good) | {"settings": settings}).encode()  # noqa: E731
    damaged = {
        "0 cut.json": good[:-20],
        "empty.json": b"",
        "cut.json.gz": gzip.compress(good)[:-30],
        "other.JSON": b"[1]",
        "beta.json": with_setting(beta=-1),
        "curve.json": with_setting(kept=["network=own"]),
    }
    for name, data in {**damaged, "1_Twin.json": good, "2_twin.json": good, "README.md": b"", "._x.json": b""}.items():
        (tmp_path / name).write_bytes(data)
    (tmp_path / "folder.json").mkdir()
    demos, notes = read_demos(tmp_path)
    assert {name: demo.network.name for name, demo in demos.items()} == {"demo-twin": "Twin", "demo-twin-2": "twin (2)"}
    assert {note.partition(" is skipped. ")[0] for note in notes} == {
        f"The demo {name}" for name in (*damaged, "folder.json")
    }


def test_a_folder_without_scenarios_is_refused(tmp_path):
    with pytest.raises(core.InputError, match="Save a scenario into it"):
        read_demos(tmp_path)
    with pytest.raises(core.InputError, match="Check its path"):
        read_demos(tmp_path / "missing")


def test_the_launcher_hands_the_folder_to_the_server(folder, monkeypatch):
    environments = []
    monkeypatch.setattr(os, "execve", lambda program, command, environment: environments.append(environment))
    monkeypatch.chdir(folder.parent)
    assert cli.main(["app", "--demos", "missing"]) == 2
    cli.main(["app", "--demos", folder.name])
    assert [each["SPILLOVER_DEMOS"] for each in environments] == [str(folder)]
