"""Random books under random rules, against a plain calculation in fractions that shares no code with the product."""

import calendar
import csv
import io
import random
from dataclasses import dataclass
from datetime import date, timedelta
from fractions import Fraction

from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.base import limits
from core.business.renewals.new_prices import new_prices
from core.output.business.billing_file import billing_csv
from core.output.business.letters import letters
from core.readers import Upload
from core.readers.billing.returned import with_returned
from core.workspace import scenario
from core.workspace.settings import DEFAULTS
from tests.support.subscriptions import as_csv

seeds = st.integers(0, 10**9)
# A currency's decimals, and its worth in dollars.
CURRENCIES = {"USD": (2, "1"), "EUR": (2, "1.1"), "JPY": (0, "0.007"), "KWD": (3, "3.25")}
INTERVALS = {"month": 1, "quarter": 3, "year": 12}
TERMS = [(1, "months"), (3, "months"), (12, "months"), (24, "months"), (2, "weeks"), (4, "weeks"), (45, "days")]
HAIR = Fraction(1, 10**9)


@dataclass
class Line:
    number: int
    customer: str
    product: str
    seats: int
    price: Fraction
    currency: str
    interval: str
    percent_off: int
    amount_off: Fraction
    renewal: date
    term: tuple[int, str]

    def paid(self, price):
        """Dollars a month, at this price."""
        bill = max(price * self.seats * Fraction(100 - self.percent_off, 100) - self.amount_off, 0)
        return bill * Fraction(CURRENCIES[self.currency][1]) / INTERVALS[self.interval]

    def first_renewal(self, start):
        length, unit = self.term
        for count in range(10_000):
            if unit == "months":
                year, month = divmod(12 * self.renewal.year + self.renewal.month - 1 + count * length, 12)
                day = date(year, month + 1, min(self.renewal.day, calendar.monthrange(year, month + 1)[1]))
            else:
                day = self.renewal + timedelta(**{unit: count * length})
            if day >= start:
                return day
        raise AssertionError

    def cells(self):
        return {
            "Customer": self.customer,
            "Region": "North" if self.customer < "Firm 3" else "South",
            "Subscription": f"S{self.number}",
            "Product": self.product,
            "Seats": str(self.seats),
            "Unit Price": written(self.price),
            "Currency": self.currency,
            "Interval": self.interval,
            "Coupon Percent Off": str(self.percent_off or ""),
            "Coupon Amount Off": written(self.amount_off) if self.amount_off else "",
            "Next renewal": self.renewal.isoformat(),
            "Term": f"{self.term[0]} {self.term[1]}",
        }


def written(number):
    """Four decimals, as three could be thousands."""
    return f"{float(number):.4f}"


def random_book(rng):
    currencies = rng.sample(sorted(CURRENCIES), rng.randint(1, 3))
    finer = rng.choice([0, 0, 1])
    lines = []
    for customer in range(rng.randint(2, 6)):
        for _ in range(rng.randint(1, 4)):
            currency = rng.choice(currencies)
            interval = rng.choice(sorted(INTERVALS))
            digits, rate = CURRENCIES[currency]
            worth = Fraction(rng.uniform(5, 15)) * INTERVALS[interval] / Fraction(rate)
            price = round(worth, digits + finer)
            seats = rng.randint(1, 60)
            amount_off = round(price * seats * Fraction(rng.choice([0, 0, 0, 10, 55]), 100), digits)
            month = date(rng.randint(2026, 2027), rng.randint(1, 12), 1)
            day = min(rng.choice([1, 15, 29, 30, 31]), calendar.monthrange(month.year, month.month)[1])
            who = (len(lines), f"Firm {customer}", rng.choice(["Scan", "Vault", "Drill"]))
            what = (seats, price, currency, interval, rng.choice([0, 0, 10, 25]), amount_off)
            lines.append(Line(*who, *what, month.replace(day=day), rng.choice(TERMS)))
            if rng.random() < 0.15:
                lines.append(Line(len(lines), *who[1:], seats, price, currency, interval, 0, 0, month, (12, "months")))
    lines[0].currency, lines[0].interval, lines[0].price, lines[0].amount_off = "USD", "month", Fraction(10), 0
    rng.shuffle(lines)
    return lines


def mean_price(lines, customer, price_of):
    own = [line for line in lines if line.customer == customer]
    return sum(line.paid(price_of(line)) for line in own) / sum(line.seats for line in own)


def random_rules(rng, lines):
    rules = {
        "max_rise": rng.choice([0.005, 0.03, 0.07, 0.25]),
        "max_cut": rng.choice([0.0, 0.02, 0.1, 0.3]),
        "start": (date(2027, 1, 1) + timedelta(rng.randint(0, 400))).isoformat(),
        "notice": rng.choice([0, 30, 45]),
    }
    if rng.random() < 0.5:
        rules["cap"] = rng.randint(850, 1200) / 100
    if rng.random() < 0.5:
        dearest = max(mean_price(lines, line.customer, lambda each: each.price) for line in lines)
        rules["floor"] = min(rng.randint(500, 840), int(100 * dearest)) / 100  # above that, nobody might buy
    if rng.random() < 0.3:
        rules["lock"] = ["Firm 1"]
    return rules


def network_of(lines):
    rates = {code: float(CURRENCIES[code][1]) for code in {line.currency for line in lines} - {"USD"}}
    upload = Upload("book.csv", as_csv([line.cells() for line in lines]))
    return core.read(upload, period="month", rates=rates)


def billed(plan):
    return list(csv.DictReader(io.StringIO(billing_csv(new_prices(plan)).decode("utf-8-sig"))))


def is_fixed(line, lines, rules):
    """Whether the customer is locked, or its largest line renews only after the last day for new prices."""
    largest = max((each for each in lines if each.customer == line.customer), key=lambda each: each.paid(each.price))
    day = largest.first_renewal(date.fromisoformat(rules["start"]))
    return line.customer in rules.get("lock", ()) or str(day) > rules.get("until", "9999")


def broken_rules(lines, prices, rules):
    """The rules that each line breaks. A floor or cap that the largest change cannot reach lifts that limit."""
    rise, cut = (Fraction(str(rules[name])) for name in ("max_rise", "max_cut"))
    floor, cap = Fraction(str(rules.get("floor", 0))), Fraction(str(rules.get("cap", 10**9)))
    broken = []
    for line in lines:
        before = mean_price(lines, line.customer, lambda each: each.price)
        after = mean_price(lines, line.customer, lambda each: prices[each.number])
        factor = line.paid(prices[line.number]) / line.paid(line.price)
        checks = {
            "Floor": after < floor - HAIR,
            "Cap": after > cap + HAIR,
            "Largest rise": factor > 1 + rise and floor <= before * (1 + rise),
            "Largest cut": factor < 1 - cut and cap >= before * (1 - cut),
        }
        if is_fixed(line, lines, rules):
            checks = {"Locked clients": factor != 1}
        broken.append({name for name, is_broken in checks.items() if is_broken})
    return broken


def named_rules(rows):
    return [{rule.split(" (")[0] for rule in row.get("breaks_rule", "").split("; ") if rule} for row in rows]


def has_room(line, lines, rules):
    """Whether the customer's range is wider than what rounding can move its mean by."""
    before = mean_price(lines, line.customer, lambda each: each.price)
    up = mean_price(lines, line.customer, lambda each: each.price + Fraction(1, 10 ** CURRENCIES[each.currency][0]))
    gaps = [
        before * (1 + rules["max_rise"]) - rules.get("floor", 0),
        rules.get("cap", 1e9) - before * (1 - rules["max_cut"]),
    ]
    return not any(0 <= gap < up - before for gap in gaps)


def market_of(network, rng):
    return core.calibrate(network, cost=rng.choice([0.5, 4]), elasticity=rng.choice([0.2, 1.5, 2.5, 8]), peer_share=0)


@settings(max_examples=40)
@given(seeds)
def test_every_row_obeys_every_rule_and_starts_on_its_own_renewal(seed):
    rng = random.Random(seed)
    lines = random_book(rng)
    rules = random_rules(rng, lines)
    rules |= rng.choice([{}, {"step": 0.05}, {"same_change": "Region"}, {"until": "2028-03-01"}])
    plan = core.price(market_of(network_of(lines), rng), **rules)
    changes = plan.table().set_index("client")["change"]
    rows = billed(plan)
    prices = {line.number: Fraction(row["new_price"] or line.price) for line, row in zip(lines, rows, strict=True)}
    broken = broken_rules(lines, prices, rules)
    assert named_rules(rows) == broken
    for line, row, rules_broken in zip(lines, rows, broken, strict=True):
        assert line.cells().items() <= row.items()
        assert not (rules_broken and has_room(line, lines, rules))
        if is_fixed(line, lines, rules):
            assert row["new_price"] == row["effective"] == ""
            continue
        price = prices[line.number]
        in_currency = [each.price for each in lines if each.currency == line.currency]
        digits = CURRENCIES[line.currency][0]
        digits += any(round(each, digits) != each for each in in_currency)
        assert round(price, digits) == price or price < 1
        unit = Fraction(1, 10**digits)
        planned = line.paid(line.price) * Fraction(1 + changes[line.customer])
        assert line.paid(price - unit) - HAIR < planned < line.paid(price + unit) + HAIR
        day = line.first_renewal(date.fromisoformat(rules["start"]))
        assert (row["effective"], row["notify_by"]) == (str(day), str(day - timedelta(rules["notice"])))


@settings(max_examples=25)
@given(seeds)
def test_a_returned_file_comes_back_as_it_was_typed(seed):
    rng = random.Random(seed)
    lines = random_book(rng)
    rules = random_rules(rng, lines)
    network = network_of(lines)
    rows = billed(core.price(market_of(network, rng), **rules))
    for line, row in zip(lines, rows, strict=True):
        if rng.random() < 0.3:
            row["new_price"] = written(line.price * Fraction(rng.uniform(0.85, 1.3)))
    prices = {line.number: Fraction(row["new_price"] or line.price) for line, row in zip(lines, rows, strict=True)}
    dropped = rng.choice([(), ("effective", "notify_by")])
    sent = [{name: cell for name, cell in row.items() if name not in dropped} for row in rng.sample(rows, len(rows))]
    network = with_returned(network, Upload("edited.csv", as_csv(sent)), limits.LOCAL)
    if rng.random() < 0.5:
        network = scenario.load(Upload("saved.json", scenario.save(network, DEFAULTS)), limits.LOCAL).network
    plan = core.price(market_of(network, rng), "proposed", **rules)
    again = billed(plan)
    assert {
        line.number: Fraction(row["new_price"] or line.price) for line, row in zip(lines, again, strict=True)
    } == prices
    assert named_rules(again) == broken_rules(lines, prices, rules)
    for letter in letters(new_prices(plan)):
        own = [
            line for line, row in zip(lines, again, strict=True) if line.customer == letter.name and row["new_price"]
        ]
        for line, item in zip(own, letter.items, strict=True):
            assert figure_in(item.new_price) == prices[line.number]
            bill = line.paid(prices[line.number]) * INTERVALS[line.interval] / Fraction(CURRENCIES[line.currency][1])
            assert abs(figure_in(item.new_amount) - bill) <= Fraction(1, 2 * 10 ** CURRENCIES[line.currency][0]) + HAIR


def figure_in(money):
    return Fraction("".join(letter for letter in money if letter in "0123456789."))
