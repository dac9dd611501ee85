"""Each row's own price, date and rules, in books that are small enough to work out on paper."""

import io
import json

import openpyxl
import pytest

import core
from core.base import limits
from core.business.renewals.breaches import breach_sentences, breaks_a_rule
from core.business.renewals.new_prices import new_prices
from core.business.renewals.sheet import pilot_sheet
from core.cli import main
from core.output.business.billing_file import billing_csv, sheet_csv, sheet_workbook
from core.output.business.letters import letters, letters_page
from core.readers import Upload
from core.readers.billing.offers import LogOptions, read_log
from core.readers.billing.returned import with_returned
from core.readers.intake import Part
from core.workspace import scenario
from core.workspace.settings import DEFAULTS
from tests.support.by_hand import network_in, proposed, risen
from tests.support.files import identified
from tests.support.subscriptions import RULES, as_csv, lines, network_of, rows_in

TWO_DATES = """Customer,Product,Seats,Price,Interval,Next renewal
Ash,Scan,30,10,month,2027-11-01
Ash,Vault,5,20,month,2027-03-01
Birch,Scan,10,10,month,2027-05-01
"""
HEADER = "Customer,Product,new_price,change\n"


def written(plan, column="new_price"):
    return [row[column] for row in rows_in(billing_csv(new_prices(plan)))]


def returned(text, book=TWO_DATES, **rules):
    upload = Upload("edited.csv", text.encode())
    assert identified(upload).part is Part.RETURNED_PLAN
    network = with_returned(network_in(book), upload, limits.LOCAL)
    return core.price(core.calibrate(network, cost=0, peer_share=0), "proposed", **rules)


def test_a_letter_gives_each_lines_date_and_is_due_before_the_first():
    ash, birch = letters(new_prices(risen(TWO_DATES, start="2027-01-01")), "{date}")
    assert [item.date for item in ash.items] == ["1 November 2027", "1 March 2027"]
    assert (ash.before, ash.send_by) == (["the dates shown"], "30 January 2027")
    assert (birch.before, birch.items[0].date) == (["1 May 2027"], "")


def test_a_batch_takes_each_line_by_its_own_date():
    table = core.billing_file(risen(TWO_DATES, start="2027-01-01"), last="2027-06-30")
    assert table[["Customer", "Product"]].to_numpy().tolist() == [["Ash", "Vault"], ["Birch", "Scan"]]


def test_the_calendar_gives_a_customer_the_share_of_its_change_that_has_renewed():
    """From March a quarter of Ash's 400 has renewed: its price is 2.5% higher, and its usage 0.5% lower."""
    calendar = core.calendar(risen(TWO_DATES, start="2027-01-01"))
    part, whole = 1.025 * 0.995 - 1, 1.1 * 0.98 - 1
    months = [calendar.months[month] for month in (1, 2, 4, 10)]
    assert [month.profit_gain for month in months] == pytest.approx(
        [0, 400 * part, 400 * part + 100 * whole, 500 * whole]
    )
    assert [month.renewed_share for month in months] == pytest.approx([0, 0.2, 0.4, 1])
    assert [str(day)[:10] for day in calendar.renewals()["notify_by"]] == ["2027-04-01", "2027-01-30"]


def test_each_currency_keeps_its_own_columns_decimals():
    text = "Customer,Seats,Price,Currency\nAsh,9,3.5,JPY\nBirch,9,111,JPY\nCedar,9,10.25,USD\nElm,9,0.12345,USD\n"
    plan = risen(text, 0.05, {"rates": {"JPY": 0.01}})
    assert written(plan) == ["3.6", "116.5", "10.76", "0.1296"]


def test_under_a_fixed_discount_the_bill_changes_by_the_percentage():
    """400 less 25% and 100 is 200, which becomes 220 at a price of 426.67. Rounding down keeps it within 10%."""
    plan = risen("Customer,Seats,Price,Coupon Percent Off,Coupon Amount Off\nAsh,4,100,25,100\n")
    assert written(plan)[0] == "106.66"
    (letter,) = letters(new_prices(plan), "{change}")
    assert letter.before == ["10% after your discount"]
    assert [(item.discount, item.old_amount, item.new_amount) for item in letter.items] == [
        ("25% and 100.00", "200.00", "219.98")
    ]


@pytest.mark.parametrize(
    ("columns", "row", "expected"),
    [
        ("Seats,Price,Coupon Amount Off", "10,20,100", "21.00"),
        ("Seats,Price (cents),Coupon Amount Off (cents)", "10,2000,10000", "2100"),
        ("Seats,List Price,Discount Amount,Amount", "10,20,100,100", "21.00"),
        ("Seats,Net Price,Discount Amount,Amount", "10,20,100,200", "22.00"),
        ("Subtotal,Discount Amount", "200,100", "210.00"),
    ],
)
@pytest.mark.parametrize("from_older_scenario", [False, True])
def test_a_fixed_discount_counts_where_it_is_taken_off_the_price(columns, row, expected, from_older_scenario):
    network = network_in(f"Customer,{columns}\nAsh,{row}\n")
    if from_older_scenario:
        saved = json.loads(scenario.save(network, DEFAULTS))
        saved["network"]["rows"].pop("amount_off", None)
        network = scenario.load(Upload("saved.json", json.dumps(saved).encode()), limits.LOCAL).network
    market = core.calibrate(network, cost=0, elasticity=0.2, peer_share=0)
    assert written(core.price(market, max_rise=0.1, max_cut=0.1)) == [expected]


@pytest.mark.parametrize(
    ("product", "kind", "expected"),
    [("Loyalty", "Discount", "107.50"), ("25% off", "Discount", "110.00"), ("Scan", "Refund", "110.00")],
)
def test_a_discount_on_its_own_line_is_fixed_unless_it_states_a_percentage(product, kind, expected):
    assert (
        written(risen(f"Customer,Product,Type,Amount\nAsh,Scan,Charge,100\nAsh,{product},{kind},-25\n"))[0] == expected
    )


@pytest.mark.parametrize(
    ("rule", "expected"), [({"cap": 9.63}, ["8.17", "9.67", "11.03"]), ({"floor": 15.02}, ["12.76", "15.10", "17.22"])]
)
def test_rounded_lines_keep_to_a_cap_or_floor_that_beats_the_largest_change(rule, expected):
    text = "Customer,Product,Seats,Price\nAsh,Scan,1,10.81\nAsh,Vault,1,12.79\nAsh,Drill,1,14.59\n"
    assert written(risen(text, max_cut=0.1, **rule)) == expected


def test_an_untouched_line_keeps_its_rise_and_the_row_that_breaks_a_rule_is_named():
    """The customer's mean change is −1.25%, which breaks no rule."""
    plan = returned(HEADER + "Ash,Scan,10.50,0.05\nAsh,Vault,16,0.05\n", max_rise=0.05, max_cut=0.1)
    assert plan.table()["change"].tolist() == pytest.approx([-0.0125, 0])
    assert written(plan) == ["10.50", "16.00", "10"]
    assert written(plan, "change") == ["0.05", "-0.2", "0"]
    assert written(plan, "breaks_rule") == ["", "Largest cut (10%)", ""]
    assert breaks_a_rule(plan) and not plan.rulebook.broken(plan.prices)
    new = new_prices(plan)
    assert breach_sentences(new) == ["Largest cut (10%): broken on 1 row of the billing file, for “Ash” / “Vault”."]
    assert "Vault breaks a rule of yours: Largest cut (10%)." in letters_page(new)
    assert "prices fall by 1.2% overall" in letters_page(new)


def test_a_change_counts_where_the_price_is_empty_and_is_named_where_it_is_not():
    plan = returned(HEADER + "Ash,Scan,,3%\nAsh,Vault,21,0.02\nBirch,Scan,10.5,0.05\n")
    assert written(plan) == ["10.30", "21.00", "10.50"]
    assert "on 1 row where they disagree: “Ash” / “Vault”" in plan.market.network.notes[-1]
    with pytest.raises(core.InputError, match="100% or more for “Ash” / “Scan”"):
        returned(HEADER + "Ash,Scan,,3\n")


def test_a_contract_keeps_a_typed_price_out_and_says_so():
    plan = returned(HEADER + "Ash,Scan,11,\nBirch,Scan,11,\n", start="2027-01-01", until="2027-06-30")
    assert written(plan) == ["", "", "11.00"]
    assert [text[:8] for text in written(plan, "breaks_rule")] == ["Contract", "", ""]


def test_a_price_on_an_ended_row_does_not_go_to_its_live_twin():
    book = "Customer,Product,Seats,Price,Status\nAsh,Scan,1,10,Cancelled\nAsh,Scan,1,10,Active\n"
    text = "Customer,Product,Price,Status,new_price,change\nAsh,Scan,10,Cancelled,15,\nAsh,Scan,10,Active,11,\n"
    plan = returned(text, book)
    assert written(plan) == ["", "11.00"]
    assert "Used no price on 1 row" in plan.market.network.notes[-1]


def test_the_added_price_is_read_and_not_the_users_column_of_that_name():
    book = "Customer,Seats,Price,new_price\nAsh,1,10,99\n"
    sent = billing_csv(new_prices(risen(book))).decode()
    assert written(returned(sent, book), "new_price (plan)") == ["11.00"]


def test_a_billing_file_that_is_read_as_the_book_keeps_its_prices_too():
    text = "Customer,Product,Seats,Price,new_price,change\nAsh,Scan,3,10,10.555,\nAsh,Vault,1,20,,-0.1\n"
    network = network_in(text, client_columns={"proposed": "new_price"})
    plan = core.price(core.calibrate(network, cost=0, peer_share=0), "proposed")
    assert written(plan) == ["10.555", "18.00"]
    assert plan.prices == pytest.approx([(3 * 10.555 + 18) / 4])


def test_a_column_of_proposals_is_not_averaged_either():
    text = "Customer,Product,Seats,Price,Mine\nAsh,Scan,3,10,11\nAsh,Vault,1,20,15\nAsh,Drill,1,5,\n"
    assert written(proposed(text)) == ["11.00", "15.00", "5"]


def test_another_plan_takes_no_notice_of_typed_prices():
    market = returned(HEADER + "Ash,Scan,9,\n").market
    assert written(core.price(market, max_rise=0, max_cut=0)) == ["10", "20", "10"]


@pytest.mark.parametrize(
    ("text", "is_guarded"),
    [
        ("+441132000001", False),
        ("+1 (555) 010-0199 x12", False),
        ("+49 30/1234567", False),
        ("+1+1", True),
        ("+441132000001+A1", True),
        ("+SUM(1234567)", True),
        ("=441132000001", True),
    ],
)
def test_a_phone_number_is_no_formula(text, is_guarded):
    assert written(risen(f"Customer,Seats,Price,Note\nAsh,1,10,{text}\n"), "Note") == ["'" * is_guarded + text]


@pytest.fixture(scope="module")
def pilot():
    market = core.calibrate(network_of(lines(3, 60)), cost=0.5, churn=0.1, elasticity=0.4)
    return core.pilot(market, **RULES)


def test_a_pilots_sheet_has_each_rows_own_offer(pilot):
    sheet = pilot_sheet(pilot.plan, pilot.prices, pilot.offered)
    rows = rows_in(sheet_csv(sheet))
    offers = pilot.table().set_index("client")["change"]
    assert {row["client"] for row in rows} == set(offers.index) and len(rows) > len(offers)
    for row in rows:
        assert (row["Status"], row["outcome"], row["offered price"]) == ("Active", "", row["new_price"])
        assert float(row["previous price"]) == float(row["List Price"])
        assert float(row["change"]) == pytest.approx(offers[row["client"]], abs=1e-6)
        assert float(row["new_price"]) == pytest.approx(float(row["List Price"]) * (1 + float(row["change"])), abs=0.01)
    in_excel = openpyxl.load_workbook(io.BytesIO(sheet_workbook(sheet))).active
    assert list(next(in_excel.values)) == list(rows[0]) == list(pilot.log())


@pytest.mark.parametrize("on_every_row", [True, False])
def test_filled_in_it_is_a_log_with_one_offer_a_customer(pilot, on_every_row):
    rows = rows_in(sheet_csv(pilot_sheet(pilot.plan, pilot.prices, pilot.offered)))
    offers = pilot.table().set_index("client")["change"]
    last_rows = {row["client"]: row for row in rows}
    for row in rows if on_every_row else last_rows.values():
        row["outcome"] = "churned" if int(row["client"]) % 5 == 0 else "renewed"
    upload = Upload("offers.csv", as_csv(rows))
    log = read_log(upload, LogOptions())
    assert identified(upload).part is Part.RENEWAL_LOG
    assert log.change == pytest.approx(offers.to_numpy(), abs=1e-6)
    assert log.left.tolist() == [int(client) % 5 == 0 for client in offers.index]
    assert not log.report.warnings


def test_the_command_names_a_row_that_breaks_a_rule_though_its_customers_mean_does_not(tmp_path, capsys):
    path = tmp_path / "edited.csv"
    path.write_text("Customer,Product,Seats,Price,new_price,change\nAsh,Scan,90,10,10,\nAsh,Vault,1,20,25,\n")
    options = "--calibrate --cost 1 --max-rise 7% --client-column proposed=new_price --scheme proposed --json"
    assert main(["price", str(path), *options.split()]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["breaches"] == [{"client": "Ash", "rule": "max-rise"}]
    assert "Vault" in result["notes"][-1]
