"""Files in any order, a book alone, revenue alone, and names that are joined or parted one by one."""

from dataclasses import replace

import pytest

import core
from core.base.limits import HOSTED, LOCAL
from core.markets.costs import cost_readings
from core.readers import Upload
from core.readers.arranging import arrange
from core.readers.billing.check import totals
from core.readers.files import Files
from core.workspace.examples.examples import EXAMPLES
from tests.support.files import reading, ties_of

BOOK = "Account,Segment,Seats,Price,Annual Revenue,Cost to Serve\n"
BOOK += "Elm Bank,A,10,30,3600,1200\nOak Farms,B,20,40,9600,2400\n"
book, ties = Upload("book", BOOK.encode()), Upload("ties", b"Insured,Depends On\nElm Bank,Oak Farms\n")
bare, other = Upload("bare", b"Elm Bank,Oak Farms\n"), Upload("other", b"from,to\nx,y\n")
example = core.generate("star", 3)


more = Upload("more", b"from,to\nElm Bank,Yew Cloud\n")
listing = Upload("listing", b"Account,Depends On,Seats,Price\nElm Bank,,1,5\nOak Farms,Elm Bank,1,5\n")


def dropped(*drops):
    files = Files(example)
    for drop in drops:
        files = arrange(drop, files, LOCAL)
    return files


@pytest.mark.parametrize(
    ("drops", "parts"),
    [
        ([[book, ties]], (ties, book)),
        ([[bare, book]], (bare, book)),
        ([[ties], [book]], (ties, book)),
        ([[book], [ties]], (ties, book)),
        ([[listing], [ties]], (ties, listing)),
        ([[book, ties], [more]], (more, book, ties)),
        ([[book, ties, more], [listing]], (more, listing, ties)),
        ([[ties], [other]], (other, None)),
        ([[book]], (book, None)),
        ([[own := Upload("own", b"id,alpha\n1,3\n2,4\n")]], (example, own)),
    ],
)
def test_each_file_finds_its_place(drops, parts):
    files = dropped(*drops)
    assert (files.ties, files.clients, *(each.upload for each in files.earlier_ties)) == parts


def test_files_add_up_and_each_keeps_its_corrections():
    files = dropped([listing])
    files = replace(files, options=files.options.with_role("floor", "Price"))
    files = arrange([more], files, LOCAL)
    files = replace(files, options=replace(files.options, direction="reverse"))
    files = arrange([ties], files, LOCAL)
    network = files.read(LOCAL).network
    assert set(ties_of(network)) == {("Oak Farms", "Elm Bank"), ("Elm Bank", "Oak Farms"), ("Yew Cloud", "Elm Bank")}
    assert (network.name, list(network.roles)) == ("listing", ["floor"])
    assert set(ties_of(files.without(ties).read(LOCAL).network)) == {
        ("Elm Bank", "Oak Farms"),
        ("Yew Cloud", "Elm Bank"),
    }
    assert list(files.without(ties).without(more).read(LOCAL).network.roles) == ["floor"]


def test_a_book_with_no_ties_is_priced_under_its_rules():
    network = reading(BOOK).network
    assert (network.tie_count, network.period) == (0, "month")
    assert "Depends On" in " ".join(network.notes)
    assert totals(network).sentence() == "2 customers, a usage of 30 and a revenue of 1,100 a month."
    # Alone, the best price is (p(1 + 1/ε) + c)/2: 32.5 and 41.67.
    assert core.price(core.calibrate(network, cost=10), max_rise=0.05).prices == pytest.approx([31.5, 125 / 3])


def test_a_cost_column_is_offered_in_the_one_way_that_leaves_a_margin():
    (found,) = cost_readings(reading(BOOK).network, "Cost to Serve")
    assert found.changes == {"columns": {"total_cost": "Cost to Serve"}, "cost_periods": 12}
    assert "10.00 a unit a month" in found.label


@pytest.mark.parametrize(
    ("table", "options", "usage", "price"),
    [
        ("Customer,ARR\na,1200\nb,2400\na,600\n", {"period": "month"}, [150, 200], [1, 1]),
        ("Customer,Fees\na,5\nb,6\n", {"client_columns": (("revenue", "Fees"),)}, [5, 6], [1, 1]),
        ("Customer,Price,Amount\na,5,50\nb,6,12\n", {}, [10, 2], [5, 6]),
        ("Customer,Price,Qty,Paid\na,9,5,20\nb,9,2,12\n", {"client_columns": (("revenue", "Paid"),)}, [5, 2], [4, 6]),
        ("Customer,List Price,Qty,Discount %\na,100,5,1\nb,100,2,0\n", {}, [5, 2], [99, 100]),
    ],
)
def test_figures_from_revenue_and_discounts(table, options, usage, price):
    network = reading("from,to\na,b\n", table, **options).network
    assert (network.figure("usage").tolist(), network.figure("price").tolist()) == (usage, price)


def test_loose_likenesses_are_asked_about_and_each_pair_can_be_settled():
    text = "from,to\nELM BANK Ltd,Oak Farm\nElm Bank 2,Oak Farm\n"
    found = reading(text, BOOK).client_report
    assert (found.names.joined, found.names.suggested) == ([("ELM BANK Ltd", "Elm Bank")], [("Oak Farm", "Oak Farms")])
    assert found.warnings[0].startswith("Is “Oak Farm”")
    settled = reading(text, BOOK, join=(("Oak Farm", "Oak Farms"),), apart=("ELM BANK Ltd",))
    assert set(ties_of(settled.network)) == {("ELM BANK Ltd", "Oak Farms"), ("Elm Bank 2", "Oak Farms")}
    assert not settled.client_report.warnings


@pytest.mark.parametrize(("shared", "others", "is_joined"), [(5, 60, False), (5, 2, True), (100, 400, True)])
def test_a_few_names_in_common_do_not_join_a_book_to_the_example(shared, others, is_joined):
    example = EXAMPLES["vendor-book"].build()
    names = [*example.ids[:shared], *(f"Firm {number}" for number in range(others))]
    book = Upload("book.csv", "".join(["Customer,Seats,Price\n", *(f"{name},3,40\n" for name in names)]).encode())
    assert (arrange([book], Files(example), HOSTED).ties is example) == is_joined
