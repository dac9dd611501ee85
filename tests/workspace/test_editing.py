import pandas as pd
import pytest

from core import InputError
from core.base.limits import LOCAL
from core.workspace.editing import editing
from core.workspace.examples.examples import EXAMPLES
from tests.support.files import ties_of
from tests.support.reference import star


def test_pasting_builds_from_nothing_and_adds_to_a_network():
    first = editing.with_pasted("Cloud host -> Shop, 2\nCloud host -> Clinic", None, LOCAL)
    assert ties_of(first) == {("Cloud host", "Shop"): 2, ("Cloud host", "Clinic"): 1}
    second = editing.with_pasted("Shop, Bank\nCloud host, Shop, 3", first, LOCAL)
    assert ties_of(second) == {("Cloud host", "Shop"): 5, ("Cloud host", "Clinic"): 1, ("Shop", "Bank"): 1}
    assert second.name == editing.BY_HAND


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a b, c, 2\na b -> d", {("a b", "c"): 2, ("a b", "d"): 1}),
        ("x <- y\nm -- n", {("y", "x"): 1, ("m", "n"): 1, ("n", "m"): 1}),
        ("p -> q -> r, 3", {("p", "q"): 3, ("q", "r"): 3}),
        ("Supplier, Customer", {("Supplier", "Customer"): 1}),
        ("Source\tTarget\na\tb", {("a", "b"): 1}),
        ("a b 2", {("a", "b"): 2}),
    ],
)
def test_ways_to_write_a_tie(text, expected):
    assert ties_of(editing.with_pasted(text, None, LOCAL)) == expected


@pytest.mark.parametrize("text", ["Solo", "Big Co Cat Inc", " "])
def test_a_line_that_is_no_tie_is_refused(text):
    with pytest.raises(InputError, match="one tie on each line"):
        editing.with_pasted(text, None, LOCAL)


def test_ties_follow_a_renamed_client_and_pasted_ones_are_added_after():
    ties, clients = editing.tables(star())
    clients.loc[0, "id"] = "host"
    assert set(ties_of(editing.edited(star(), (ties, clients), "a, b", LOCAL))) == {
        *(("host", leaf) for leaf in "abc"),
        ("a", "b"),
    }


def test_unchanged_tables_give_the_same_network():
    example = EXAMPLES["supply-chain-today"].build()
    same = editing.from_tables(*editing.tables(example), example, LOCAL)
    pd.testing.assert_frame_equal(same.clients, example.clients)
    assert (ties_of(same), same.currency) == (ties_of(example), "$")


def test_a_removed_client_takes_its_ties_along():
    ties, clients = editing.tables(star())
    clients.loc[0, "alpha"] = 3
    edited = editing.from_tables(ties, clients[clients["id"] != "c"], star(), LOCAL)
    assert ties_of(edited) == {("hub", "a"): 1, ("hub", "b"): 1}
    assert edited.clients.loc["hub", "alpha"] == 3


def test_a_row_added_after_a_deletion_does_not_inherit_the_deleted_clients_ties():
    ties, clients = editing.tables(star())
    start = clients[clients["id"] != "c"]
    typed = pd.concat([start, pd.DataFrame({"id": ["new"]})], ignore_index=True)
    edited = editing.from_tables(ties, editing.with_new_rows_apart(typed, start, len(clients)), star(), LOCAL)
    assert list(edited.ids) == ["hub", "a", "b", "new"]
    assert ties_of(edited) == {("hub", "a"): 1, ("hub", "b"): 1}


def test_a_half_filled_row_is_named():
    ties, clients = editing.tables(star())
    ties.loc[1, "target"] = None
    with pytest.raises(InputError, match="“hub” as its source and no other end"):
        editing.from_tables(ties, clients, star(), LOCAL)
