"""Every figure in a letter, worked out on paper."""

from dataclasses import astuple

import pytest

from core.business.renewals.new_prices import new_prices
from core.output.business.letters import letters, letters_page
from tests.support.by_hand import proposed, risen

MONTHLY = {"period": "month"}


def letter_of(plan):
    (letter,) = letters(new_prices(plan), "{direction} by {change} from {date}")
    return letter


def cells(items):
    """Each row of a letter's table up to its date, with a bar between its cells."""
    return ["|".join(astuple(item)[:-1]).replace("\u00a0", " ") for item in items]


def test_lines_of_one_currency_and_interval_have_a_total():
    text = "Customer,Product,Seats,List Price,Discount %,Billing Frequency,Currency\n"
    text += "Ash,Scan,1200,2,,Monthly,USD\nAsh,Vault,1,30,12.5,Monthly,USD\nAsh,Drill,3,100,10,Yearly,USD\n"
    letter = letter_of(risen(text, reading=MONTHLY))
    assert cells(letter.items) == [
        "Scan|1,200|$2.00|$2.20||$2,400.00|$2,640.00|a month",
        "Vault|1|$30.00|$33.00|12.5%|$26.25|$28.88|a month",
        "Drill|3|$100.00|$110.00|10%|$270.00|$297.00|a year",
    ]
    assert cells(letter.totals) == ["Total|||||$2,426.25|$2,668.88|a month"]


@pytest.mark.parametrize(
    ("columns", "row", "expected"),
    [
        ("Seats,Price,Currency", "3,1234,JPY", "|3|1,234 JPY|1,357 JPY||3,702 JPY|4,071 JPY|"),
        ("Seats,Price,Currency", "2,1.234,KWD", "|2|1.234 KWD|1.357 KWD||2.468 KWD|2.714 KWD|"),
        ("Seats,Price", "1000,0.0123", "|1,000|0.0123|0.01353||12.30|13.53|"),
        ("Seats,Price (cents)", "4,1250", "|4|12.50|13.75||50.00|55.00|"),
        ("Seats,List Price,Discount %", "1,0.8,25", "|1|0.80|0.88|25%|0.60|0.66|"),
        ("Seats,Amount", "4,50", "|4||||50.00|55.00|"),
        ("Amount", "50", "|||||50.00|55.00|"),
        ("Seats,List Price,Amount", "10,10,99", "|10|10.00|11.00|1%|99.00|108.90|"),
        ("Seats,List Price,Amount", "1000,10,8990", "|1,000|10.00|11.00|10.1%|8,990.00|9,889.00|"),
        ("Seats,List Price,Amount", "1,10,8.76", "|1|10.00|11.00|12.4%|8.76|9.64|"),
        ("Seats,List Price,Amount", "1000,10,9990", "|1,000|10.00|11.00||9,990.00|10,989.00|"),
        ("Seats,List Price,Line Amount", "10,10,120", "|10|10.00|11.00||120.00|132.00|"),
    ],
)
def test_a_line_is_shown_as_it_is_billed(columns, row, expected):
    (found,) = cells(letter_of(risen(f"Customer,{columns}\nAsh,{row}\n")).items)
    assert found.removesuffix("a month") == expected


def test_a_bill_that_comes_from_a_rounded_monthly_figure_is_put_right():
    """7 × 100 less 15% is 595 a year. Twelve times its MRR is 594.96."""
    text = "Customer,Seats,List Price,Billing Frequency,MRR\nAsh,7,100,Yearly,49.58\n"
    assert cells(letter_of(risen(text, reading=MONTHLY)).items) == ["|7|100.00|110.00|15%|595.00|654.50|a year"]


def test_a_rounded_monthly_figure_shows_no_discount_where_there_is_none():
    text = "Customer,Seats,List Price,Billing Frequency,MRR\nAsh,7,100,Yearly,58.33\n"
    assert cells(letter_of(risen(text, reading=MONTHLY)).items) == ["|7|100.00|110.00||700.00|770.00|a year"]


def test_a_free_line_stays_free():
    letter = letter_of(risen("Customer,Product,Seats,Price\nAsh,Scan,4,10\nAsh,Drill,2,0\n", reading=MONTHLY))
    assert [(item.old_amount, item.new_amount) for item in letter.items] == [("40.00", "44.00"), ("0.00", "0.00")]
    assert letter.before == ["rise by 10% from your next renewal"]


@pytest.mark.parametrize(
    ("interval", "span"),
    [("Weekly", "a week"), ("Quarterly", "a quarter"), ("6 months", "for 6 months"), ("3 years", "for 3 years")],
)
def test_a_line_says_how_long_it_is_for(interval, span):
    plan = risen(f"Customer,Seats,Price,Billing Frequency\nAsh,4,10,{interval}\n", reading=MONTHLY)
    assert letter_of(plan).items[0].span == span


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        (100, 92, "fall by 8%"),
        (100, 104.26, "rise by 4.3%"),
        (1000, 1000.44, "rise by 0.04%"),
        (100, 100.12, "rise by 0.1%"),
        (3, 3.152, "rise by 5.1%"),
        (1, 1.054, "rise by 5%"),
        (1, 1.016, "rise by 2%"),
    ],
)
def test_the_change_is_the_plans_unless_rounding_the_price_makes_that_untrue(old, new, told):
    plan = proposed(f"Customer,Seats,Price,Mine\nAsh,4,{old},{new}\n")
    assert letter_of(plan).before == [f"{told} from your next renewal"]


def test_the_change_of_rounded_prices_is_weighed_by_revenue():
    """1.00 becomes 1.01 on 900 of revenue, and 100 becomes 101.40 on 100."""
    plan = risen("Customer,Product,Seats,Price\nAsh,Scan,900,1\nAsh,Vault,1,100\nAsh,Drill,5,0\n", 0.014)
    assert letter_of(plan).before[0].startswith("rise by 1% ")


def test_letters_go_by_date_and_name_to_those_whose_price_changes():
    text = "Customer,Seats,Price,Mine,Renewal Date\n"
    text += "Cedar,1,10,11,2027-03-01\nbirch,1,10,11,2027-03-01\nAsh,1,10,11,2027-04-15\nElm,1,10,10,2027-02-01\n"
    new = new_prices(proposed(text, start="2027-01-01", notice=45))
    assert [(each.name, each.send_by, each.before, each.after) for each in letters(new, "{date}{prices}{name}")] == [
        ("birch", "15 January 2027", ["1 March 2027"], ["birch"]),
        ("Cedar", "15 January 2027", ["1 March 2027"], ["Cedar"]),
        ("Ash", "1 March 2027", ["15 April 2027"], ["Ash"]),
    ]
    assert new.summary() == "Of 4 rows, 3 get a new price. 3 customers get a letter."


def test_where_a_reseller_pays_the_letter_goes_to_it():
    text = "Customer,Bill To Company,Email,Seats,Price\n"
    text += "Ash,Hub,a@example.com,1,10\nBirch,,b@example.com,1,10\nHub,HUB,h@example.com,1,10\n"
    found = letters(new_prices(risen(text)), "Dear {name}")
    assert [(letter.name, letter.before, letter.email) for letter in found] == [
        ("Ash", ["Dear Hub"], ""),
        ("Birch", ["Dear Birch"], "b@example.com"),
        ("Hub", ["Dear Hub"], "h@example.com"),
    ]


@pytest.mark.parametrize(
    ("columns", "row", "email", "address"),
    [
        ("Bill To: Work Email,Owner Email", "a@example.com,b@example.com", "a@example.com", []),
        ("Email,customers.email", "b@example.com,a@example.com", "a@example.com", []),
        ("Owner Email,Partner Address,City", "b@example.com,2 Low Road,Leeds", "", []),
        ("Street,City,Postcode,Country", "1 High St,York,YO1,UK", "", ["1 High St", "York YO1", "UK"]),
        ("Street,City,BillingStreet,BillingState", "2 Low Road,Leeds,1 High St,OH", "", ["1 High St", "OH"]),
        ("Address,State", "1 High St,Active", "", ["1 High St"]),
        ("Address,City", ",York", "", []),
    ],
)
def test_a_letter_has_the_customers_own_addresses(columns, row, email, address):
    letter = letter_of(risen(f"Customer,Seats,Price,{columns}\nAsh,1,10,{row}\n"))
    assert (letter.email, letter.address) == (email, address)


def test_a_resellers_letter_does_not_go_to_the_customers_address():
    text = "Customer,Bill To Company,Address,Seats,Price\nAsh,Hub,1 High St,1,10\nHub,Hub,<b>2</b> Low Road,1,10\n"
    page = letters_page(new_prices(risen(text)))
    assert "High St" not in page
    assert "<address>Hub<br>&lt;b&gt;2&lt;/b&gt; Low Road</address>" in page


def test_a_letter_says_if_the_bill_has_a_discount_on_another_line():
    text = "Customer,Line Type,Seats,Amount\nAsh,Sale,2,100\nAsh,Discount,,-10\nBirch,Sale,1,50\n"
    new = new_prices(risen(text))
    assert [letter.has_credits for letter in letters(new)] == [True, False]
    assert letters_page(new).count("before any discount or credit") == 1


def test_an_address_is_no_payer():
    text = "Customer,Bill To,Seats,Price\nAsh,1 High Street,1,10\nBirch,2 Low Road,1,10\n"
    assert [letter.payer for letter in letters(new_prices(risen(text)))] == ["", ""]


@pytest.mark.parametrize(("second", "shown"), [("Scanner", "Scanner"), ("Slow payer", "S1")])
def test_a_code_gives_way_to_its_one_description_and_never_to_a_note(second, shown):
    text = f"Customer,Product ID,Description,Seats,Price\nAsh,S1,Scanner,1,10\nBirch,S1,{second},1,10\n"
    assert [letter.items[0].product for letter in letters(new_prices(risen(text)))] == [shown, shown]


def test_units_that_are_included_are_no_discount():
    text = "Customer,Total Quantity,Quantity to Bill,Unit Price,Ext Price\nAsh,155,153,2,306\n"
    [item] = letter_of(risen(text)).items
    assert (item.quantity, item.discount) == ("153", "")
