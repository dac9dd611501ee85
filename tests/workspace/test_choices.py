"""Nothing that a user chose is lost, or changed, as files come and go."""

import pytest

from core.base.declaration import Scope
from core.business.case.verdict import decide
from core.business.settings import Uncertainty
from core.business.stress.stress import stress
from core.markets.market import build_market
from core.pricing.plans import planning
from core.readers.intake import Part
from core.workspace import choosing, evidence, settings
from core.workspace.following import entry_titles
from tests.support.workspaces import (
    BOOK,
    CONTEXT,
    User,
    birds,
    book,
    book_without_birch,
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


def test_a_change_set_by_hand_stays_that_change_in_a_newer_export():
    user = User([book, ties_by_id]).set(max_rise=0.06, override=("C1=+3%",))
    assert user.changes("Ash Bank") == [0.03, 0.03]
    assert user.drop(newer_book).changes("Ash Bank") == [0.03]
    assert entry_titles(user.network, "override", user.values["override"]) == {"C1=+3%": "Ash Bank: +3%"}


def test_a_lock_a_price_and_the_selection_follow_their_clients_between_ids_and_names():
    user = User([book]).set(lock=("C2",), override=("C4=-2%",), client="C3")
    for step in (lambda: user.drop(ties_by_name), lambda: user.remove(ties_by_name), lambda: user.drop(ties_by_id)):
        step()
        assert (user.changes("Birch Clinic"), user.changes("Dune Mill")) == ([], [-0.02])
        assert user.changes("Ash Bank")
        assert user.network.labels[user.network.ids.get_loc(user.values["client"])] == "Cedar Cloud"


def test_a_lock_follows_the_name_when_an_export_numbers_its_rows_anew():
    renumbered = file("book.csv", BOOK.replace("C2,", "C9,").replace("C4,", "C2,"))
    user = User([book]).set(lock=("C2",)).drop(renumbered)
    assert (user.changes("Birch Clinic"), bool(user.changes("Dune Mill"))) == ([], True)
    user.set(lock=(*user.values["lock"], "C2"))
    assert (user.changes("Birch Clinic"), user.changes("Dune Mill")) == ([], [])


def test_a_lock_waits_for_a_client_that_has_gone_and_can_be_forgotten():
    user = User([book, ties_by_id]).set(lock=("C2",)).drop(book_without_birch)
    assert "the lock on “Birch Clinic”" in user.notes
    assert (user.values["lock"], bool(user.answer().prices)) == ((), True)
    assert user.set(lock=("C4",)).drop(book).values["lock"] == ("C2", "C4")
    assert user.undo().do(choosing.forget_waiting).drop(book).values["lock"] == ("C4",)


def test_a_slip_in_a_lock_is_still_refused():
    assert "no client matches" in User([book]).set(lock=("Brich",)).answer().notes[0]


@pytest.mark.parametrize("others", [[], [ties_by_id]])
def test_all_choices_wait_for_a_customer_file_that_was_removed(others):
    lines = [f"{line},{'EUR' if 'Birch' in line else 'USD'}" for line in BOOK.splitlines()[1:]]
    mixed = file("book.csv", "\n".join([BOOK.splitlines()[0] + ",Currency", *lines]))
    user = User([mixed, costs, log, *others]).reread(rates=(("EUR", 1.25),))
    user.set(max_rise=0.06, lock=("C2",), own_revenue=99.0).edit_cell("C4", "label", "Dune Mills")
    before = (dict(user.values), user.answer())
    assert "No longer in use: “book.csv”." in user.remove(mixed).notes
    assert (user.values["max_rise"], bool(user.answer().prices)) == (None, True)
    assert (dict(user.drop(mixed).values), user.answer()) == before
    assert user.notes == ""


@pytest.mark.parametrize(("first", "second"), [(costs, other_costs), (log, other_log)])
def test_a_second_file_of_costs_or_a_second_log_says_what_it_displaces(first, second):
    user = User([book, first], [second])
    assert user.notes == f"“{second.name}” took the place of “{first.name}”."
    assert user.take("Add it instead").answer() == User([book, first, second]).answer()


def test_another_book_inherits_nothing_and_is_told_so():
    user = User([book, costs, log]).reread(cents=True).set(max_rise=0.02, lock=("C2",), own_revenue=777.0, beta=3.0)
    user.drop(other_book)
    assert user.values == User([other_book]).set(beta=3.0).values
    assert user.network.figure("price").max() == 50
    assert all(text in user.notes for text in ("“costs.csv”", "“log.csv”", "Locked clients"))


def test_a_revenue_is_held_only_against_the_file_that_it_was_typed_for():
    user = User([book]).set(own_revenue=777.0)
    assert "does not match" in user.answer().notes[0]
    assert "does not match" not in " ".join(user.drop(newer_book).answer().notes)
    assert "your own figure" in user.notes
    assert user.drop(book).values["own_revenue"] == 777


def test_undo_brings_an_example_back_with_its_fit():
    user = User().set(network="subscriptions").set(max_rise=0.04)
    before = user.answer()
    assert not user.start_from_nothing("a, b\nb, c").values["calibrate"]
    assert user.undo().answer() == before
    assert user.redo().network.size == 3


def test_an_example_that_is_edited_keeps_its_fit_and_its_rules():
    user = User().set(network="subscriptions").set(max_rise=0.04)
    before = dict(user.values)
    assert user.type_ties("Somebody, Somebody else").values == before | {"network": "own"}


def test_edits_are_made_again_when_the_files_are_read_anew():
    user = User([book, ties_by_id]).type_ties("C4, C1, 2").edit_cell("C2", "price", 7.0).reread(direction="forward")
    assert user.ties == {
        ("Ash Bank", "Cedar Cloud"): 1,
        ("Birch Clinic", "Cedar Cloud"): 1,
        ("Dune Mill", "Ash Bank"): 2,
    }
    assert user.network.clients["price"]["C2"] == 7
    user.drop(newer_book)
    assert (user.network.clients["price"]["C2"], len(user.ties)) == (6, 3)
    assert "edits to clients' figures were dropped" in user.notes


def test_looking_at_an_examples_evidence_does_not_change_its_verdict():
    def verdict():
        market = build_market(user.network, settings.assumptions(user.values))
        plan = planning.make_plan(market, settings.request(user.values))
        return decide(stress(plan, planning.baseline(plan.rulebook), Uncertainty(draws=5), 0, 5))

    user = User().set(network="vendor-book").set(churn=0.2, churn_at_ten=0.21)
    before = verdict()
    records = [evidence.records_on_show(user.workspace, part, CONTEXT) for part in (Part.HISTORY, Part.RENEWAL_LOG)]
    measurements = evidence.measure(*records, user.network, True, CONTEXT)
    assert verdict() == before
    assert user.set(**measurements.as_recorded()) and verdict() != before


def test_a_scenarios_measurements_and_costs_come_back_when_later_files_are_removed():
    saved = User([book, log, costs]).save()
    user = User([saved])
    before = dict(user.values)
    assert before["measured_churn"] is not None
    user.drop(other_log, other_costs)
    assert user.values["measured_churn"] != before["measured_churn"]
    assert user.remove(other_log).remove(other_costs).values == before


def test_a_measurement_that_was_put_to_use_goes_with_its_log_and_the_assumption_stays():
    user = User([book, log])
    measured = evidence.log_evidence(evidence.uploaded_records(user.workspace.inputs, Part.RENEWAL_LOG), CONTEXT)
    user.set(**measured.settings()).remove(log)
    assert (user.values["churn"], user.values["measured_churn"]) == (measured.settings()["churn"], None)


@pytest.mark.parametrize("is_confirmed", [False, True])
def test_a_colleague_gets_the_same_warnings_from_a_scenario(is_confirmed):
    user = User([book]).set(own_revenue=777.0, guessed_cost=not is_confirmed)
    notes = User([user.save()]).answer().notes
    assert notes == user.answer().notes
    assert ("777" in notes[0], any("our guess" in note for note in notes)) == (True, not is_confirmed)


def test_starting_values_follow_the_data_until_they_are_chosen():
    user = User([book])
    assert user.values["peer_share"] == 0
    assert user.drop(ties_by_id).values["peer_share"] > 0
    assert user.set(peer_share=0.01).remove(ties_by_id).values["peer_share"] == 0.01


def test_a_graph_starts_with_a_fresh_view_and_the_visitors_own_settings():
    user = User([birds]).set(mu=0.5, client="n1", beta=3.0).drop(file("other.csv", "a,b\nb,c\n"))
    assert (user.values["mu"], user.values["client"], user.values["beta"]) == (None, "", 3)
    assert User([birds]).set(mu=0.5).drop(fish).values["mu"] is None


def test_the_rules_of_a_link_without_its_data_await_the_first_book():
    user = User(network="own", calibrate="true", max_rise="0.03", unit_cost="2")
    assert (user.workspace.source, user.values["max_rise"]) == ("subscriptions", 0.1)
    assert (user.drop(book).values["max_rise"], user.values["unit_cost"], user.values["churn"]) == (0.03, 2, None)


def test_no_amount_of_money_and_no_clients_name_belongs_to_the_visitor():
    assert not [
        name for name, each in settings.SETTINGS.items() if (each.money or each.private) and each.scope is Scope.VISITOR
    ]


def test_an_edit_does_not_take_a_discount_off_again():
    table = "Customer,Seats,List Price,Discount %,Tax\nAsh,10,100,10,20\nBirch,5,100,0,20\n"
    user = User([file("book.csv", table)]).edit_cell("Birch", "usage", 6.0)
    assert user.network.clients[["price", "usage"]].to_numpy().tolist() == [[90, 10], [100, 6]]


def test_a_price_set_by_hand_does_not_pass_to_whoever_gets_a_leavers_id():
    rows = BOOK.replace("C2,Birch Clinic,Scan,20,6,active\n", "").replace("C3,", "C2,").replace("C4,", "C3,")
    user = User([book]).set(override=("C2=-15%",)).drop(file("book.csv", rows))
    assert (user.values["override"], -0.15 in user.changes("Cedar Cloud")) == ((), False)
    assert "is gone (“Birch Clinic”)" in user.notes
    assert user.drop(book).changes("Birch Clinic") == [-0.15]


def test_a_lock_stays_with_a_customer_that_is_renamed_under_its_id():
    user = User([book]).set(lock=("C2",)).drop(file("book.csv", BOOK.replace("Birch Clinic", "Larch Health")))
    assert (user.values["lock"], user.changes("Larch Health")) == (("C2",), [])


def partnered(partner, heading="Partner"):
    rows = f"Ash,{partner},10,5\nBirch,{partner},20,6\nCedar,,30,5\nDune,,8,7\n"
    return file("book.csv", f"Customer,{heading},Seats,Price\n{rows}")


@pytest.mark.parametrize("heading", ["Partner", "Depends On"])
def test_after_a_scenario_a_newer_export_brings_its_own_partners(heading):
    more = file("more.csv", "from,to\nGrid,Dune\n")
    first = User([partnered("Cedar", heading), more]).reread(
        client_columns=(("depends_on", "Partner"),) * (heading == "Partner")
    )
    user = User([first.save()], [partnered("Dune", heading)])
    assert set(user.ties) == {("Dune", "Ash"), ("Dune", "Birch"), ("Grid", "Dune")}


def test_a_chosen_column_that_a_newer_export_lacks_is_named():
    user = User([partnered("Cedar")]).reread(client_columns=(("depends_on", "Partner"),))
    assert "lacks “Partner”" in user.drop(partnered("Cedar", "Reseller")).notes


def test_a_file_of_some_costs_leaves_a_scenarios_other_costs():
    assert User([User([book, costs]).save()], [other_costs]).values["product_costs"] == ("Vault=9.0", "Scan=2.0")
