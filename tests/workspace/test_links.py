"""Links that carry a network, and what a tab keeps over a reload."""

import base64
import json
import zlib
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import core
from core.base.limits import HOSTED
from core.business.renewals.new_prices import new_prices
from core.workspace import drawing
from core.workspace.curves import keeping
from core.workspace.history import History
from core.workspace.settings import from_link, to_link
from core.workspace.sharing import link, packing, tab
from core.workspace.sharing.open_edits import start_of
from tests.support.workspaces import CONTEXT, User, book, costs, file, log, ties_by_id, ties_by_name
from tests.workspace.test_kept_curves import shown

NAMES = ["Zed Secret", "=Secret+1", "<b>Secret</b>", "secret, Å", "10 Secret", "9 Secret", "Secret & Co"]
PARTNERS = """Customer ID,Customer Name,Product,Seats,Price,Region,Phone,Renewal Date
S1,Secret Bank,Scan,10,5,Secret North,555 0101,2027-03-01
S1,Secret Bank,Vault,10,40,Secret North,555 0101,2027-03-01
S2,Secret Clinic,Scan,20,6,secret north,555 0102,2027-09-15
S3,Secret Cloud,Vault,5,44,Secret South,555 0103,2028-02-01
S4,Secret Mill,Vault,8,42,,555 0104,2027-05-01
"""
secret_book = file("secret.csv", PARTNERS)
secret_ties = file("secret ties.csv", "Client,Depends On\nS1,S3\nS2,S3\nS4,S1\n")


def link_of(user, with_numbers=False):
    positions = user.workspace.positions_on_show(user.context)
    if with_numbers and user.workspace.is_own:
        positions = positions or user.workspace.scene(user.context).positions()
    return link.link_with_data(user.network, user.values, positions, with_numbers, start_of(user.workspace))


def opened(made, **options):
    return User(shared="1", **options).do(link.open_fragment, made.fragment)


def inside(fragment):
    return zlib.decompress(base64.urlsafe_b64decode(fragment[2:] + "==")).decode()


def reloaded(user, **address):
    address = address or to_link(user.values | {"kept": ()})
    fresh = User(**address)
    values, _ = from_link(address, CONTEXT.limits)
    stated = {name: values[name] for name in address if name in values}
    fresh.history = History(
        tab.restore(fresh.workspace, tab.parts_of(user.workspace, CONTEXT), stated, CONTEXT).workspace
    )
    return fresh


def prices(user):
    return list(user.answer().prices.values())


def by_place(user, plan=None):
    """The prices from left to right on the map, where a client stands whatever it is called."""
    plan = plan or user.plan()
    positions = user.workspace.positions_on_show(CONTEXT) or user.workspace.scene(CONTEXT).positions()
    if user.workspace.start_network is not None and user.workspace.start_network.positions:
        positions = user.workspace.start_network.positions.updated(positions)
    return plan.prices[np.argsort(positions.of(plan.market.network.ids).round(1))]


@st.composite
def graphs(draw):
    pairs = draw(st.lists(st.permutations(NAMES).map(lambda names: names[:2]), min_size=1, max_size=9))
    rows = [f'"{one}","{other}",{draw(st.sampled_from([1, 1, 0.1, 7]))}' for one, other in pairs]
    user = User([file("secret.csv", "\n".join(["source,target,weight", *rows]))])
    if draw(st.booleans()):
        user.reread(direction="both")
    if draw(st.booleans()):
        user.do(keeping.keep)
    client = draw(st.sampled_from(list(user.network.ids)))
    if draw(st.booleans()):
        user.draw("stop", client=client, isStopped=True)
    choices = {"mu": st.floats(0, 1), "beta": st.floats(1.5, 9), "client": st.just(client), "fill_in": st.just(True)}
    choices |= {"scheme": st.sampled_from(["uniform", "tiers"]), "override": st.just((f"{client}=0.9",))}
    return user.set(**draw(st.fixed_dictionaries({}, optional=choices)))


@st.composite
def books(draw):
    user = User([secret_book, secret_ties, *draw(st.sampled_from([(), (costs,), (costs, log)]))])
    choices = {"lock": st.sampled_from([("Secret Bank",), ("region=SECRET NORTH",)]), "same_change": st.just("Region")}
    choices |= {
        "override": st.just(("Secret Mill=+3%",)),
        "until": st.just("2027-12-31"),
        "max_rise": st.floats(0, 0.3),
    }
    choices |= {"colour": st.just("column:Region"), "peer_share": st.floats(0, 0.3)}
    return user.set(**draw(st.fixed_dictionaries({}, optional=choices)))


@settings(max_examples=30)
@given(st.one_of(graphs(), books()))
def test_a_small_workspace_survives_a_link_and_a_reload(user):
    expected = user.answer()
    assert expected.prices
    with_names = opened(link_of(user))
    assert with_names.answer().prices == pytest.approx(expected.prices)
    assert (with_names.values["client"], with_names.values["kept"]) == (user.values["client"], user.values["kept"])
    assert (with_names.network.rows, with_names.files) == (None, [])
    assert "555 010" not in inside(link_of(user).fragment)
    with_numbers = link_of(user, with_numbers=True)
    assert "secret" not in inside(with_numbers.fragment).lower()
    assert by_place(opened(with_numbers)) == pytest.approx(by_place(user))
    assert reloaded(user).answer() == expected


@settings(max_examples=15)
@given(st.one_of(graphs(), books()), st.data())
def test_a_what_if_is_still_one_in_a_link(user, data):
    first, second, *_ = user.network.ids
    edits = {
        "add": lambda: user.type_ties(f"Secret Newcomer\t{second}"),
        "cell": lambda: user.edit_cell(second, "usage" if user.network.is_book else "alpha", 3.5),
        "remove": lambda: user.draw("remove", clients=[first]),
    }
    for name in sorted(data.draw(st.sets(st.sampled_from(sorted(edits)), min_size=1))):
        edits[name]()
    assume(user.answer().prices)
    expected = user.comparison()
    for with_numbers in (False, True):
        made = link_of(user, with_numbers)
        assert made.has_start
        receiver = opened(made)
        assert by_place(receiver) == pytest.approx(by_place(user))
        assert by_place(receiver, receiver.comparison().start) == pytest.approx(by_place(user, expected.start))
    assert "secret" not in inside(made.fragment).lower()


@pytest.mark.parametrize("direction", ["forward", "both"])
def test_neither_numbers_nor_rows_follow_the_order_of_the_names(direction):
    ties = "".join(f"hub,firm {rank:02},{rank}\n" for rank in range(1, 61)) + "firm 01,firm 02,0.5\n"
    user = User([file("ties.csv", f"source,target,weight\n{ties}")]).reread(direction=direction).set(mu=0.0)
    receiver = opened(link_of(user, with_numbers=True))
    received = receiver.network.tie_table()
    from_hub = received[received["source"] == received["source"].mode()[0]]
    assert from_hub["target"].is_monotonic_increasing
    assert abs(np.corrcoef(from_hub["weight"], np.arange(60))[0, 1]) < 0.4
    assert by_place(receiver) == pytest.approx(by_place(user))


def test_a_link_keeps_what_a_books_columns_said_and_gives_nothing_to_send():
    header, *rows = PARTNERS.splitlines()
    chances = ["5%", "5%", "30%", "10%", "20%"]
    text = "\n".join([f"{header},Churn", *map(",".join, zip(rows, chances, strict=True))])
    user = User([file("book.csv", text), secret_ties])
    receiver = opened(link_of(user))
    assert receiver.answer().prices == pytest.approx(user.answer().prices)
    assert receiver.network.contracts.columns.keys() == {"renewal", "churn"}
    for each in (receiver, reloaded(receiver), User([receiver.save()]), opened(link_of(user)).type_ties("S1, S2")):
        assert each.network.is_blended
        with pytest.raises(core.InputError, match="without the rows of its customer list"):
            new_prices(each.plan())
    assert receiver.drop(secret_book).answer().billing


def test_a_link_without_its_start_holds_no_removed_client():
    user = User().start_from_nothing("Hub, Shop\nHub, Secret").draw("remove", clients=["Secret"])
    assert [edit.title for edit in opened(link_of(user)).workspace.inputs.open_edits] == ["“Secret” is removed"]
    positions = user.workspace.positions_on_show(CONTEXT)
    assert "Secret" not in inside(link.link_with_data(user.network, user.values, positions, False).fragment)


def test_a_link_keeps_positions_the_selection_and_the_chart():
    user = User().start_from_nothing("Hub, Shop\nHub, Clinic\nShop, Bank").do(keeping.keep).set(beta=3.0, client="Shop")
    user.draw("move", places=[["Hub", 100, -50]])
    for with_numbers in (False, True):
        receiver = opened(link_of(user, with_numbers))
        assert set(receiver.points.values()) == set(np.round(list(user.points.values()), 1))
        assert receiver.points[receiver.values["client"]] == pytest.approx(user.points["Shop"], abs=0.1)
        for received, sent in zip(shown(receiver).values(), shown(user).values(), strict=True):
            pd.testing.assert_frame_equal(received.table(), sent.table())
    assert link_of(user).length < link.MAIL_LENGTH


def test_an_example_has_a_plain_link_until_a_client_is_moved():
    user = User(network="florentine", beta="3")
    assert link.plain_link(user.network, user.values, None).ending == "?network=florentine&beta=3.0"
    user.draw("move", places=[["Medici", 100, -50]])
    receiver = opened(link.plain_link(user.network, user.values, user.workspace.positions_on_show(CONTEXT)))
    assert (receiver.workspace.source, receiver.values["beta"]) == ("florentine", 3)
    assert receiver.points["Medici"] == 100 - 50j


def test_a_network_that_does_not_fit_gets_no_link():
    values = User([ties_by_id]).values
    assert link.link_with_data(core.generate("random", 1000, links=20), values, None, False) is not None
    assert link.link_with_data(core.generate("random", 20_000), values, None, False) is None


def sample():
    user = User([book, ties_by_name]).set(lock=("Ash Bank",)).do(keeping.keep)
    first, second, third, _ = user.network.ids
    user.type_ties("New, Ash Bank").edit_cell(first, "usage", 9.0).draw("stop", client=second, isStopped=True)
    return link_of(user.draw("remove", clients=[third])).fragment


SAMPLE = sample()


def is_refused_or_opens(fragment):
    try:
        user = opened(link.Link("", fragment))
    except core.InputError:
        return "refused"
    return user.answer()


@settings(max_examples=100)
@given(st.integers(0, len(SAMPLE) - 2), st.sampled_from(["", "A", "-", "%20", ".", "é"]), st.booleans())
def test_a_cut_or_changed_link_is_refused(place, inserted, is_cut):
    changed = SAMPLE[:place] + inserted + ("" if is_cut else SAMPLE[place + 1 :])
    assert is_refused_or_opens(changed) in ("refused", is_refused_or_opens(SAMPLE))


def test_a_link_may_end_a_sentence():
    assert is_refused_or_opens(f"{SAMPLE}).") == is_refused_or_opens(SAMPLE) != "refused"


def paths_in(value):
    entries = value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    return [(key, *rest) for key, inner in entries for rest in [(), *paths_in(inner)]]


DOCUMENT = json.loads(inside(SAMPLE))


@settings(max_examples=150)
@given(
    st.sampled_from(paths_in(DOCUMENT)), st.sampled_from([None, -1, 10**400, 1.5, "x", "\ud800", [], {}, [[]], True])
)
def test_a_link_that_was_packed_again_with_other_contents_never_ends_in_a_traceback(path, value):
    document = json.loads(json.dumps(DOCUMENT))
    holder = document
    for key in path[:-1]:
        holder = holder[key]
    holder[path[-1]] = value
    packed = base64.urlsafe_b64encode(zlib.compress(json.dumps(document).encode())).decode().rstrip("=")
    assert is_refused_or_opens(f"1.{packed}")


def test_a_link_has_the_limits_of_an_upload_and_a_bound_on_its_unpacked_size():
    with pytest.raises(core.InputError, match="The link has 4 clients, past the limit of 3"):
        opened(link.Link("", SAMPLE), context=replace(CONTEXT, limits=replace(HOSTED, clients=3)))
    with pytest.raises(core.InputError, match="more than the 8 MB allowed"):
        opened(link.Link("", packing.pack({"version": 4, "filler": " " * 20_000_000})[0]))
    with pytest.raises(core.InputError, match="newer Spillover"):
        opened(link.Link("", "2" + SAMPLE[1:]))


def test_after_a_reload_a_what_if_is_still_one_and_its_locks_return():
    user = User([book, ties_by_id]).set(lock=("Birch Clinic",))
    before = user.answer()
    after = reloaded(user.draw("remove", clients=["C2"]))
    assert after.workspace.inputs.open_edits == user.workspace.inputs.open_edits
    assert after.answer() == user.answer()
    assert after.do(drawing.take_back, [0]).answer() == before


@pytest.mark.parametrize("direction", ["reverse", "both"])
def test_after_a_reload_the_ties_can_be_turned_as_their_file_could(direction):
    ties = file("ties.csv", "source,target,weight\na,b,2\nb,a,1\nb,c,1\nc,d,4\n")
    turned = reloaded(User([ties]).type_ties("e, a")).do(drawing.turn_ties, both_ways=direction == "both")
    expected = User([ties]).reread(direction=direction).type_ties("a <-> e" if direction == "both" else "a, e")
    assert turned.ties == expected.ties
    assert len(turned.workspace.inputs.open_edits) == 1


def test_a_reload_on_an_example_keeps_the_users_network_behind_it():
    user = User([book, ties_by_id]).set(max_rise=0.03)
    expected = user.answer()
    after = reloaded(user.set(network="karate", beta=4.0))
    assert (after.workspace.source, after.values["beta"]) == ("karate", 4)
    assert after.set(network="own").answer() == expected
    assert "churn" not in after.workspace.chosen


def test_a_tab_keeps_nothing_for_an_example_and_says_when_a_network_is_too_large(monkeypatch):
    assert tab.parts_of(User(network="karate").set(beta=3.0).workspace, CONTEXT) == {}
    monkeypatch.setattr(tab, "MAX_LENGTH", 300)
    assert tab.parts_of(User([book]).workspace, CONTEXT) is None


def test_damaged_storage_gets_a_message():
    parts = tab.parts_of(User([book]).workspace, CONTEXT)
    for name in parts:
        for text in (parts[name][:-9], packing.pack({"x": np.pi})[0]):
            with pytest.raises(core.InputError, match="could not be opened"):
                tab.restore(User().workspace, parts | {name: text}, {}, CONTEXT)
