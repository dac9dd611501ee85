"""Ties as a vendor lists them: who depends on whom, in its own words."""

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core import InputError
from tests.support.files import reading, ties_of

FIRMS = ["Elm Bank", "Oak, Inc.", "Fir & Sons", "Yew Cloud Ltd", "Ash"]
pairs = st.sets(st.tuples(st.sampled_from(FIRMS), st.sampled_from(FIRMS)).filter(lambda ends: ends[0] != ends[1]))


def ties(text, **options):
    return {f"{one}>{other}": weight for (one, other), weight in ties_of(reading(text, **options).network).items()}


@given(
    pairs.filter(len),
    st.sampled_from(["Depends On", "hosted_by", "Key Suppliers", "IT providers", "ReliesOn"]),
    st.sampled_from(["; ", "|", "\n", None]),
    st.booleans(),
)
def test_providers_protect_their_dependants_in_any_layout(protects, heading, joiner, providers_first):
    rows = [(client, provider) for provider, client in sorted(protects)]
    if joiner:
        rows = [(firm, joiner.join(provider for client, provider in rows if client == firm)) for firm in FIRMS]
    table = pd.DataFrame(rows, columns=["Policyholder", heading]).iloc[:, :: -1 if providers_first else 1]
    found = reading(table.to_csv(index=False), separator="comma").network
    assert ties_of(found) == dict.fromkeys(protects, 1)
    assert not joiner or set(found.ids) == set(FIRMS)
    assert not any("itself" in note for note in found.notes)


def test_what_the_user_says_beats_the_header():
    text = "Insured,Depends On\nshop,cloud\nclinic,cloud\n"
    assert reading(text).sentence == "“shop” depends on “cloud”."
    assert ties(text, direction="reverse") == ties(text, source="Depends On") == {"cloud>shop": 1, "cloud>clinic": 1}
    assert ties(text, direction="forward") == ties(text, source="Insured") == {"shop>cloud": 1, "clinic>cloud": 1}


def test_two_generic_names_go_by_position_with_a_warning():
    found = reading("Client,Vendor\nshop,cloud\n")
    assert ties_of(found.network) == {("shop", "cloud"): 1} and "wrong way" in found.report.warnings[0]
    assert ties("Client,Hosting provider,Since\nshop,cloud,2020\n") == {"cloud>shop": 1}


def test_one_sheet_gives_ties_and_figures():
    found = reading('Account,Seats,Price,Providers\na,5,10,\nb,6,11,a\nc,7,12,"a, b, Yew, Inc."\n').network
    assert set(ties_of(found)) == {("a", "b"), ("a", "c"), ("b", "c"), ("Yew, Inc.", "c")}
    assert found.clients.loc[["a", "b", "c"], ["usage", "price"]].to_numpy().tolist() == [[5, 10], [6, 11], [7, 12]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a,depends on,b\nb,depends on,c\n", {"b>a": 1, "c>b": 1}),
        ('Firm,Depends On\na,"Hall, Reed and Co"\n', {"Hall, Reed and Co>a": 1}),
        ("source,target\na,b; c\nb,c\n", {"a>b": 1, "a>c": 1, "b>c": 1}),
        ("source,target\na,b;c\nd;e,b\n", {"a>b;c": 1, "d;e>b": 1}),
        ("source,target,Post Code\na,b,90210\n", {"a>b": 1}),
        ("source,target,NAICS\na,b,5415\n", {"a>b": 1}),
        ("source,target,weight\na,b,Low\nb,c,CRITICAL\nc,a,\n", {"a>b": 1, "b>c": 4, "c>a": 1}),
        ("source,target,Impact\na,b,High\n", {"a>b": 1}),
        ("source,target,weight\na,b,2\na total,,2\nTotal Wine,b,3\n,Grand Total,5\n", {"a>b": 2, "Total Wine>b": 3}),
        ("Source,Target,Typ\na,b,Ungerichtet\nb,c,Gerichtet\n", {"a>b": 1, "b>a": 1, "b>c": 1}),
        (",node1,node2,node3\nnode1,0,2,0\nnode2,0,0,3\nnode3,0,0,0\n", {"node1>node2": 2, "node2>node3": 3}),
    ],
)
def test_lists_codes_words_and_totals(text, expected):
    assert ties(text) == expected


def test_words_mixed_with_numbers_are_no_weights():
    with pytest.raises(InputError, match="Line 2 has the weight “High”"):
        reading("source,target,weight\na,b,High\nb,c,7\n")


def test_a_first_row_of_strangers_gets_a_warning():
    body = "a,b\nb,c\nc,a\na,c\n"
    assert "Found no header" in reading("Giver,Taker\n" + body).report.warnings[0]
    assert not reading(body).report.warnings


def test_a_frames_own_names_are_its_header():
    network = core.read(pd.DataFrame({"Giver": ["a", "b"], "Taker": ["b", "c"]}), source="Taker", target="Giver")
    assert ties_of(network) == {("b", "a"): 1, ("c", "b"): 1}


@pytest.mark.parametrize(
    "title", ["", "Period: 2026\n", "Schedule,\nPeriod:,2026\n\n", "From,2026-01-01,To,2026-12-31\n"]
)
@pytest.mark.parametrize(("client", "provider"), [("Insured Name", "IT Provider"), ("Customer", "Supplier")])
def test_a_list_of_clients_keeps_its_other_columns(title, client, provider):
    text = f"{title}Policy No,{client},Sector,Premium,{provider}\n"
    text += "P1,till,Retail,120,cloud\nP2,rota,Health,90,cloud; vault\nP3,kiln,Craft,30,In-house\n"
    network = reading(text).network
    assert ties_of(network) == {("cloud", "till"): 1, ("cloud", "rota"): 1, ("vault", "rota"): 1}
    assert network.size == 5
    assert network.clients.loc["kiln"].to_dict() == {"Policy No": "P3", "Sector": "Craft", "Premium": 30}


def test_the_columns_kept_beside_ties_change_neither_a_books_order_nor_its_contracts():
    book = "Account,Seats,Price\nrota,2,10\ntill,3,10\n"
    network = reading("Client,Renewal Date,Depends On\ntill,2027-01-01,cloud\nrota,2027-02-01,till\n", book).network
    bare = reading("Client,Depends On\ntill,cloud\nrota,till\n", book).network
    assert network.ids.tolist() == bare.ids.tolist() == ["rota", "till", "cloud"]
    assert (network.contracts is None) == (bare.contracts is None) and "Renewal Date" in network.clients
    assert reading("Depends On,Town,Client\ncloud,York,till\n").network.ids.tolist() == ["cloud", "till"]


def test_a_column_that_describes_the_tie_is_not_kept_as_the_clients():
    network = reading("Client,Town,Depends On,Use\ntill,York,cloud,mail\ntill,York,vault,files\n").network
    assert list(network.clients.columns) == ["Town"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Graph\nfrom,to\na,b\n", {"a>b"}),
        ("Period:,2026\na,b\nb,c\n", {"a>b", "b>c"}),
        ('Firm,Depends On\na,"[""b"", ""c, d""]"\nb,[]\n', {"b>a", "c, d>a"}),
        ('Firm,Depends On\na,"b (x, y), c"\nd,"e (x, y)"\nf,c\n', {"b (x, y)>a", "c>a", "e (x, y)>d", "c>f"}),
        ("Firm,Depends On\na,b; Not known\nc,TBC\nd,Self\nSelf,b\n", {"b>a", "Self>d", "b>Self"}),
        ('from,to\n"Oak\nLtd",b\n"""Oak Ltd""",c\n', {"Oak Ltd>b", "Oak Ltd>c"}),
        ('sender,recipient\na@x,"b@x##Receive, Fail;c@x##Deliver"\n', {"a@x>b@x", "a@x>c@x"}),
        ("from,to\n[web],[db]\n", {"[web]>[db]"}),
    ],
)
def test_names_in_cells(text, expected):
    assert set(ties(text)) == expected


@pytest.mark.parametrize(
    ("ids", "providers", "warned_of"),
    [
        (["1", "2", "3", "4"], ["", "1FS+2 days", "2", "3SS"], "1FS+2 days"),
        (["T1", "T2", "T3", "T4"], ["", "T1", "T2 (optional)", "T3"], "T2 (optional)"),
        (["1.1", "1.2", "2.1", "2.2"], ["", "1.1", "1.2FF", "2.1"], "1.2FF"),
        (["1", "2", "3", "4"], ["1Password", "Far Cloud", "Outside IT", "2"], None),
        (["T1", "T2", "T3", "T4"], ["", "T1", "T12", "T3"], None),
    ],
)
def test_a_provider_that_is_an_id_with_a_suffix_gets_a_warning(ids, providers, warned_of):
    rows = [f"{each},Task {'ABCD'[row]},{providers[row]}\n" for row, each in enumerate(ids)]
    report = reading(f"ID,Name,Depends On\n{''.join(rows)}").report
    warnings = [each for each in report.warnings if "a client of its own" in each]
    assert [each.split("”")[0][1:] for each in warnings] == ([warned_of] if warned_of else [])
