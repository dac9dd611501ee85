"""The columns that a letter uses are shown with their roles, and the user can choose others."""

import json

import pytest

import core
from core.base import limits
from core.business.renewals.new_prices import new_prices
from core.output.business.letter_columns import reseller_warning
from core.output.business.letters import letters
from core.readers import ReadOptions, Upload
from core.workspace import scenario
from core.workspace.settings import DEFAULTS
from tests.support.by_hand import network_in
from tests.support.files import reading

BOOK = "Customer,SKU,Description,Seats,Price,City,Street,Postcode,Country,Email,Buyer,Sold As,Rue\n"
BOOK += "Ash,S1,Scanner,1,10,York,1 High St,YO1,UK,a@example.com,b@example.com,Scan Pro,9 Rue Basse\n"


def risen(network):
    return core.price(core.calibrate(network, cost=0, elasticity=0.2, peer_share=0), max_rise=0.1)


def letter_with(*chosen):
    (letter,) = letters(new_prices(risen(reading(BOOK, client_columns=chosen).network)))
    return letter


def test_each_column_of_a_letter_has_its_role():
    roles = reading(BOOK).client_report.layout.roles
    assert [roles[name] for name in ("Street", "City", "Postcode", "Country")] == ["address"] * 4
    assert (roles["Email"], roles["Description"]) == ("email", "product_name")
    assert {"Buyer", "Sold As", "Rue"}.isdisjoint(roles)


def test_other_columns_can_be_chosen():
    letter = letter_with(("email", "Buyer"), ("product_name", "Sold As"), ("address", "none"), ("address", "Rue"))
    assert (letter.email, letter.items[0].product, letter.address) == ("b@example.com", "Scan Pro", ["9 Rue Basse"])


def test_each_role_can_be_taken_away():
    letter = letter_with(("email", "none"), ("product_name", "none"), ("address", "none"))
    assert (letter.email, letter.items[0].product, letter.address) == ("", "S1", [])


def test_the_rest_of_an_address_keeps_its_order_without_one_part():
    options = ReadOptions().with_column_as("Country", "", reading(BOOK).client_report.layout.roles)
    assert letter_with(*options.client_columns).address == ["1 High St", "York YO1"]


def test_a_scenario_keeps_the_address():
    saved = scenario.save(network_in(BOOK), DEFAULTS)
    network = scenario.load(Upload("saved.json", saved), limits.HOSTED).network
    assert "1 High St<br>York YO1<br>UK" in core.letters(risen(network))


@pytest.mark.parametrize("address", [[["No such column"]], ["Street"], "Street", [[1]]])
def test_a_scenario_with_a_damaged_address_is_refused(address):
    saved = json.loads(scenario.save(network_in(BOOK), DEFAULTS))
    saved["network"]["rows"]["address"] = address
    with pytest.raises(core.InputError, match="rows of the client table"):
        scenario.load(Upload("saved.json", json.dumps(saved).encode()), limits.HOSTED)


@pytest.mark.parametrize(("role", "is_asked"), [("depends_on", True), ("payer", False)])
def test_the_user_is_asked_whether_a_reseller_pays_until_a_column_says_who_does(role, is_asked):
    text = "Customer,Reseller,Seats,Price\nAsh,North,1,10\nBirch,North,1,10\nCedar,,1,10\nElm,,1,10\n"
    assert (reseller_warning(reading(text, client_columns=((role, "Reseller"),)).network) is not None) == is_asked
    assert reseller_warning(reading(text.replace("Reseller", "Sector")).network) is None
