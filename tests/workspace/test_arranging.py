"""What part each file plays, and whether it adds or replaces."""

import pytest

import core
from core.base.limits import LOCAL
from core.output.files.network_files import FORMATS
from core.readers import Upload, intake, parsing
from core.readers.intake import Part
from core.workspace import actions
from core.workspace.context import Context
from tests.support.files import workbook
from tests.support.workspaces import (
    BOOK,
    User,
    birds,
    book,
    costs,
    file,
    fish,
    log,
    newer_book,
    other_book,
    other_costs,
    other_log,
    ties_by_id,
    ties_by_name,
)

bare = file("bare.txt", "C1,C3\nC2,C3\n")
more = file("more.csv", "from,to\nYew Cloud,C1\n")
sectors = file("sectors.csv", "id,alpha,Sector\nC1,2,Finance\nC2,3,Health\nC3,2,IT\n")


def parts(user):
    return {each.name: each.part.name for each in user.workspace.inputs.files}


@pytest.mark.parametrize(
    ("drops", "expected"),
    [
        ([[book, ties_by_id]], {"book.csv": "CLIENTS", "ties.csv": "TIES"}),
        ([[bare, book]], {"book.csv": "CLIENTS", "bare.txt": "TIES"}),
        ([[ties_by_id], [book]], {"book.csv": "CLIENTS", "ties.csv": "TIES"}),
        ([[book], [ties_by_id], [more]], {"book.csv": "CLIENTS", "more.csv": "TIES"}),
        ([[book, ties_by_id, more], [newer_book]], {"december.csv": "CLIENTS", "ties.csv": "TIES", "more.csv": "TIES"}),
        ([[costs], [log], [book]], {"book.csv": "CLIENTS", "costs.csv": "COSTS", "log.csv": "RENEWAL_LOG"}),
        ([[book, ties_by_name, costs, log], [other_book]], {"other.csv": "CLIENTS"}),
        ([[book, costs], [other_book, other_costs]], {"other.csv": "CLIENTS", "dearer.csv": "COSTS"}),
        ([[ties_by_id, sectors], [birds]], {"birds.graphml": "TIES"}),
    ],
)
def test_each_file_finds_its_place(drops, expected):
    assert parts(User(*drops)) == expected


def test_a_later_file_of_ties_replaces_the_first_says_so_and_can_be_added_instead():
    user = User([book, ties_by_id], [more])
    assert (set(user.ties), user.notes) == ({("Yew Cloud", "Ash Bank")}, "“more.csv” took the place of “ties.csv”.")
    user.take("Add it instead")
    assert (len(user.ties), user.notes) == (3, "")
    assert user.ties == User([book, ties_by_id, more]).ties


def test_each_file_of_ties_keeps_its_corrections_through_a_revision_and_a_removal():
    user = User([book], [more]).reread(direction="reverse").drop(ties_by_id, add=True)
    expected = {("Ash Bank", "Yew Cloud"), ("Cedar Cloud", "Ash Bank"), ("Cedar Cloud", "Birch Clinic")}
    assert set(user.ties) == expected
    assert set(user.remove(more).drop(more, add=True).ties) == expected
    user.drop(file("more.csv", "from,to\nYew Cloud,C2\n"))
    assert set(user.ties) == expected - {("Ash Bank", "Yew Cloud")} | {("Birch Clinic", "Yew Cloud")}


def test_files_that_come_together_all_count():
    header, *rows = BOOK.splitlines(keepends=True)
    halves = [file("first.csv", header + "".join(rows[:3])), file("second.csv", header + "".join(rows[3:]))]
    user = User([*halves, ties_by_id, other_costs, file("vault.csv", "Product,Unit Cost\nVault,9\n")])
    assert user.values["product_costs"] == ("Scan=2.0", "Vault=9.0")
    assert (
        user.answer().prices == User([book, ties_by_id, costs]).set(product_costs=("Scan=2", "Vault=9")).answer().prices
    )
    both = User([book, log, other_log]).values["measured_churn_error"]
    assert both < 0.9 * User([book, log]).values["measured_churn_error"]


def test_a_newer_export_of_the_same_customers_is_not_offered_as_an_addition():
    assert not User([book], [newer_book]).history.alternatives
    assert User([book], [other_book]).history.alternatives


def test_the_same_rows_under_another_name_count_once():
    user = User([book]).drop(file("book (1).csv", BOOK), add=True)
    assert user.network.figure("usage").sum() == 83


def test_a_table_of_groups_counts_beside_a_book():
    groups = file("groups.csv", "Customer ID,alpha,Sector\nC1,,Finance\nC2,,Health\nC3,,IT\nC4,,Food\n")
    network = User([book, groups, ties_by_id]).network
    assert (network.clients["Sector"]["C4"], network.figure("usage").sum()) == ("Food", 83)


def test_two_columns_of_numbers_can_be_taken_as_a_table_of_clients():
    user = User([file("edges.txt", "0 1\n0 2\n2 3\n")], [file("departments.txt", "0 7\n1 7\n2 9\n3 9\n")])
    network = user.take("It is a table of clients").network
    assert (network.tie_count, network.clients.iloc[:, 0].tolist()) == (3, [7, 7, 9, 9])


def test_a_workbook_gives_both_parts_and_loses_only_the_one_that_is_replaced():
    rows = [line.split(",") for line in BOOK.splitlines()]
    user = User([Upload("all.xlsx", workbook(Ties=[["from", "to"], ["C3", "C1"]], Clients=rows))])
    assert (set(user.ties), user.network.is_book) == ({("Cedar Cloud", "Ash Bank")}, True)
    assert (set(user.drop(more).ties), user.network.is_book) == ({("Yew Cloud", "Ash Bank")}, True)
    assert (user.undo().drop(newer_book).network.figure("usage").sum(), len(user.ties)) == (73, 1)


@pytest.mark.parametrize("example", ["subscriptions", "vendor-book", "karate", "generated"])
@pytest.mark.parametrize("is_edited", [False, True])
def test_an_example_is_never_mixed_with_an_upload(example, is_edited):
    user = User().set(network=example)
    names = list(user.network.ids[:30])
    if is_edited:
        user.type_ties("Somebody, Somebody else")
    table = file("customers.csv", "Customer,Seats,Price\n" + "".join(f"{name},3,40\n" for name in names))
    assert (user.drop(table).network.size, user.network.tie_count) == (30, 0)
    assert user.answer() == User([table]).answer()


def test_two_graphs_that_number_their_clients_alike_never_fuse():
    assert list(User([birds], [fish]).network.labels) == ["Cod", "Eel", "Ray", "Gar"]
    for user in (User([birds, fish]), User([birds], [fish]).take("Add it instead")):
        assert set(user.ties) == {("Wren", "Rook"), ("Rook", "Tern"), ("Cod", "Eel"), ("Eel", "Ray"), ("Ray", "Gar")}


@pytest.mark.parametrize("ending", FORMATS)
@pytest.mark.parametrize("start", ["file", "drawn", "scenario"])
def test_an_export_replaces_the_edits_made_since_and_no_weight_counts_twice(ending, start):
    user = User([file("ties.csv", "from,to,weight\na,b,2\nb,c,3\n")])
    if start == "drawn":
        user.start_from_nothing("a, b, 2\nb, c, 3")
    elif start == "scenario":
        user.drop(user.save())
    export = Upload(f"export.{ending}", FORMATS[ending][1](core.price(user.network)))
    user.type_ties("c, d").drop(export)
    assert user.ties == {("a", "b"): 2, ("b", "c"): 3}
    assert "Your edits were dropped" in user.notes
    assert user.take("Add it instead").ties == {("a", "b"): 2, ("b", "c"): 3, ("c", "d"): 1}


def test_new_files_replace_the_parts_of_a_scenario_and_keep_its_rules():
    saved = User([book, ties_by_id]).set(max_rise=0.06, lock=("C2",)).save()
    user = User([saved], [more])
    assert (set(user.ties), user.values["lock"]) == ({("Yew Cloud", "Ash Bank")}, ("C2",))
    assert "took the place of the ties" in user.notes
    user = User([saved], [newer_book])
    assert user.answer() == User([newer_book, ties_by_id]).set(**user.values).answer()
    assert (user.values["max_rise"], user.values["lock"], len(user.ties)) == (0.06, ("C2",), 2)


def test_a_refused_file_changes_nothing_until_it_is_mended_or_removed():
    broken = file("broken.csv", "from,to\nC1,C4\nC2,\n")
    user = User([book, ties_by_id])
    before = user.answer()
    user.drop(broken, costs)
    assert ("Line 3" in str(user.workspace.refusal.error), user.answer()) == (True, before)
    assert user.remove(broken).files == ["book.csv", "ties.csv", "costs.csv"]
    user.undo().reread(skip_broken=True)
    assert (user.files, user.notes) == (
        ["book.csv", "broken.csv", "costs.csv"],
        "“broken.csv” took the place of “ties.csv”.",
    )
    assert len(user.take("Add them instead").ties) == 3


def test_a_billing_file_comes_back_as_a_plan_for_its_book_or_its_example():
    for user in (User([book, ties_by_id]), User().set(network="subscriptions")):
        size = user.network.size
        returned = Upload("billing.csv", user.answer().billing)
        assert (user.drop(returned).values["scheme"], user.network.size) == ("proposed", size)
        assert user.remove(returned).values["scheme"] == "individual"


def test_each_file_is_parsed_once(monkeypatch):
    results = {}
    parsed = []

    def cached(function, activity=""):
        if function is not intake.parse:
            return function
        return lambda upload, limits: results.get(upload) or results.setdefault(upload, function(upload, limits))

    unpack = parsing.unpack
    monkeypatch.setattr(parsing, "unpack", lambda data, limits: parsed.append(data) or unpack(data, limits))
    uploads = [book, ties_by_id, costs, log]
    user = User(uploads, context=Context(LOCAL, cached)).reread(direction="both").set(churn=0.2).drop(newer_book)
    user.do(actions.reread_records, Part.RENEWAL_LOG, {"controls": ()})
    assert sorted(parsed) == sorted(upload.data for upload in [*uploads, newer_book])


def test_two_versions_of_a_book_that_come_together_get_a_warning():
    assert "list the same customers" in User([book, newer_book]).workspace.reading.client_report.warnings[-1]
    assert not any("same customers" in note for note in User([book, other_book]).network.notes)


def test_a_file_that_cannot_be_opened_does_not_hold_up_the_next():
    user = User([book, ties_by_id], [Upload("cut.xlsx", workbook(Ties=[["a", "b"]])[:200])])
    assert user.workspace.refusal
    assert user.drop(costs).files == ["book.csv", "ties.csv", "costs.csv"]
    assert "“cut.xlsx”" in user.notes
