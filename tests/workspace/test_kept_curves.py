import sys
from dataclasses import replace
from types import SimpleNamespace

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.base.limits import HOSTED
from core.workspace import choosing
from core.workspace.curves import keeping
from core.workspace.curves.chart import chart_of, on_the_page, subject_of
from core.workspace.curves.kept import without_own_curves
from core.workspace.curves.python_code import python_for
from core.workspace.settings import to_link
from tests.support.workspaces import CONTEXT, User, birds, book, file, fish, ties_by_id

star = file("secret star.csv", "source,target\nhub,a\nhub,b\nhub,c\na,b\n")


def chart(user):
    present = on_the_page(subject_of(user.network, user.values), user.values)
    return chart_of(present, user.values["kept"], user.values["bounds"], user.context)


def shown(user):
    return dict(chart(user).curves.by_name)


def test_a_kept_curve_stays_while_settings_and_networks_change():
    user = User([star]).do(keeping.keep)
    assert list(shown(user)) == ["secret star.csv"]
    assert user.do(keeping.keep).values["kept"] == user.history.present.values["kept"] != ()
    first = core.sweep(user.network)
    user.set(beta=3.0).do(keeping.keep).drop(fish).do(choosing.reset_all)
    curves = shown(user)
    assert list(curves) == ["secret star.csv, β = 2", "secret star.csv, β = 3", "fish.graphml, β = 2"]
    assert curves["secret star.csv, β = 2"] == first


def test_curves_are_renamed_removed_and_brought_back_by_undo():
    user = User(network="karate").set(vary="beta=2,3").do(keeping.keep).set(vary="", beta=4.0)
    first, second = user.values["kept"]
    user.do(keeping.rename, first, " A & b=c ").do(keeping.remove, [second])
    assert list(shown(user)) == ["A & b=c", "β = 4"]
    assert list(shown(user.undo())) == ["A & b=c", "β = 3", "β = 4"]


def test_a_rewired_curve_follows_the_name_of_its_original():
    user = User(network="florentine", rewired="2").do(keeping.keep)
    assert list(shown(user.do(keeping.rename, user.values["kept"][0], "Florence"))) == ["Florence", "Florence, rewired"]


def test_an_edit_gives_a_second_curve_under_another_name():
    user = User([star]).do(keeping.keep).type_ties("b,c").do(keeping.keep).type_ties("a,c")
    assert list(shown(user)) == ["secret star.csv", *(f"secret star.csv (edited), {count} ties" for count in (5, 6))]


def test_a_full_chart_says_what_it_leaves_out():
    user = User(network="florentine").set(vary="beta=2,3,4,5,6,7,8").do(keeping.keep).set(vary="beta=9,10,11")
    assert list(shown(user))[-1] == "β = 9"
    assert "2 present ones are left out" in chart(user).curves.notes[0]
    assert len(user.do(keeping.keep).values["kept"]) == 8


def test_a_link_holds_kept_curves_but_nothing_of_an_upload():
    user = User([star]).do(keeping.keep).set(network="karate", rewired=2, beta=3.0).do(keeping.keep)
    user.set(network="generated", size=30, rewired=0, vary="exponent=2.5,9").do(keeping.keep).set(vary="")
    link = to_link(without_own_curves(user.values))
    assert "secret" not in repr(link)
    assert list(shown(User(**link)).values()) == list(shown(user).values())[1:]


@pytest.mark.parametrize("example", ["subscriptions", "vendor-book"])
def test_a_kept_curve_of_an_example_book_keeps_its_fit_and_rules(example):
    user = User(network="karate").set(network=example)
    [before] = shown(user).values()
    user.do(keeping.keep)
    assert len(shown(user)) == 1
    assert next(iter(shown(user.set(network="karate")).values())) == before


def test_a_scenario_holds_the_chart_and_leaves_earlier_kept_curves():
    user = User([star]).set(rewired=2).do(keeping.keep).set(network="generated", size=20, vary="links=1,2", rewired=0)
    assert list(shown(User([user.save()])).values()) == list(shown(user).values())
    other = User([birds]).do(keeping.keep).drop(user.save())
    assert len(other.values["kept"]) == 3


def test_a_family_that_the_next_network_cannot_have_waits():
    user = User(network="generated", size="20", vary="links=1,2").drop(fish)
    assert list(shown(user)) == ["fish.graphml"]
    assert len(shown(user.set(network="generated"))) == 2


def test_a_host_counts_all_curves_together_and_offers_what_fits():
    context = replace(CONTEXT, limits=replace(HOSTED, drawn_clients=1000))
    user = User(context=context, network="karate", vary="beta=2,3", rewired="40")
    with pytest.raises(core.InputError, match="1,428, past the limit of 1,000") as refusal:
        chart(user)
    assert refusal.value.remedies[0].changes == {"rewired": 27}


ENTRIES = User([star]).do(keeping.keep).set(network="karate", beta=3.0).do(keeping.keep).values["kept"]


@settings(max_examples=150)
@given(st.sampled_from(ENTRIES), st.floats(0, 1), st.integers(0, 9), st.sampled_from(["", "null", "-9", '"', "[", "&"]))
def test_a_changed_entry_is_shown_or_named_as_left_out(entry, where, length, inserted):
    start = int(where * len(entry))
    user = User(network="florentine").set(kept=(entry[:start] + inserted + entry[start + length :],))
    result = chart(user)
    assert result.kept or "A kept curve is left out" in result.curves.notes[0]
    assert result.curves.summary()
    assert len(result.curves.table()) == 11 * len(result.curves.by_name)


WAYS = {
    "an example": lambda: User(network="karate", beta="3", load="0.5", weights="raw", rewired="2", seed="4"),
    "a family": lambda: User(network="generated", size="30", vary="exponent=2.5,4", rewired="2"),
    "draws": lambda: User(network="karate", curve="draws", kind="tree", size="20", draws="3", rewired="2", seed="1"),
    "two files": lambda: User([star]).do(keeping.keep).drop(fish).set(strength=0.5),
    "an edit": lambda: User([star]).do(keeping.keep).type_ties("b,c"),
    "a reading choice": lambda: User([star]).reread(direction="reverse"),
    "rules": lambda: User(network="karate", floor="1.2", curve="draws", size="20", draws="2"),
    "a book": lambda: User([book, ties_by_id]).set(vary="peer_share=0.1,0.3"),
}


@pytest.mark.parametrize("way", WAYS)
def test_the_python_on_the_page_gives_the_same_curves(way, tmp_path, monkeypatch):
    user = WAYS[way]()
    for upload in (star, fish, user.save()):
        (tmp_path / upload.name).write_bytes(upload.data)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "spillover", SimpleNamespace(core=core))
    code = python_for(chart(user), user.workspace, user.context)
    assert ("scenario" in code) == (way in ("an edit", "a reading choice", "rules", "a book"))
    program = {}
    exec(code, program)
    columns = ["curve", "mu", "ratio", "lower", "spread"]
    pd.testing.assert_frame_equal(program["curves"].table()[columns], chart(user).curves.table()[columns])
    assert (tmp_path / "curves.svg").stat().st_size
