import re
from html.parser import HTMLParser

import pytest

import core
from core.base import words
from core.output.business.letters import unknown_placeholders
from core.readers import Upload
from tests.support.subscriptions import lines, plan_of

HOSTILE = "<img src=x onerror=alert(1)> {{ 7 * 7 }} {% if %} {date} &amp;"


class Pages(HTMLParser):
    """The text of each letter, and every tag in the file."""

    def __init__(self, html):
        super().__init__()
        self.texts = []
        self.tags = set()
        self.is_inside = False
        self.feed(html)

    def handle_starttag(self, tag, _):
        self.tags.add(tag)
        if tag == "article":
            self.texts.append("")
            self.is_inside = True

    def handle_endtag(self, tag):
        self.is_inside &= tag != "article"

    def handle_data(self, data):
        if self.is_inside:
            self.texts[-1] += f"{data} "


def test_each_changed_customer_gets_one_page_in_date_order_with_only_its_own_prices():
    plan = plan_of(lines(0), lock=["0004"])
    table = core.billing_file(plan).dropna(subset="new_price")
    customers = table.drop_duplicates("Company").sort_values(["Renewal Date", "Company"])
    pages = Pages(core.letters(plan)).texts
    assert "Firm 4" not in set(customers["Company"])
    for name, page in zip(customers["Company"], pages, strict=True):
        assert set(re.findall(r"Firm \d+", page)) == {name}
        assert not re.search("cost|profit|leav|churn|Outside IT", page, re.IGNORECASE)
        for row in table[table["Company"] == name].to_dict("records"):
            assert row["Product"] in page
            assert row["List Price"] in page
            assert f"{row['new_price']:.2f}"[:-1] in page or f"{row['new_price']:g}" in page
            assert words.day(row["Renewal Date"]) in page


def test_a_yearly_line_shows_what_is_on_the_bill():
    text = b"Customer,Product,Seats,List Price,Discount %,Billing Frequency,Currency\nAsh,Vault,10,120,15,Yearly,USD\n"
    market = core.calibrate(core.read(Upload("book.csv", text), period="month"), cost=2, elasticity=0.2)
    (page,) = Pages(core.letters(core.price(market, max_rise=0.1, max_cut=0.1))).texts
    assert "Vault 10 $120.00 $132.00 15% $1,020.00 $1,122.00 a year" in " ".join(page.split())
    assert "rise by 10%" in page


@pytest.mark.parametrize("column", ["Company", "Product"])
def test_hostile_text_in_a_cell_or_in_the_wording_stays_text(column):
    rows = lines(1)
    for row in rows[: 1 if column == "Product" else None]:
        if row["Account No"] == "0000":
            row[column] = HOSTILE
    pages = Pages(core.letters(plan_of(rows), wording="<script>x</script> {name.__class__} {{ letters }} {cost}"))
    assert pages.tags.isdisjoint({"img", "script"})
    assert sum(HOSTILE in page for page in pages.texts) == 1
    assert all("<script>x</script> {name.__class__} {{ letters }} {cost}" in page for page in pages.texts)


def test_placeholders_that_cannot_be_filled_are_named():
    assert unknown_placeholders("Dear {name}, {cost} from {date}") == ["{cost}"]
