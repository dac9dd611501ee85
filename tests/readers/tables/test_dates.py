"""Dates at the edges of what is read, and the order of day and month."""

import pytest

from core.base.columns import cells
from core.networks.contracts import DAY_FIRST, MONTH_FIRST
from core.readers.tables import dates


def column(*texts, **options):
    return dates.parse(cells.column(list(texts)), **options)


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("1950-01-01", "1950-01-01"),
        ("2199-12-31", "2199-12-31"),
        ("2028-02-29", "2028-02-29"),
        ("31/12/79", "2079-12-31"),
        ("31/12/80", "1980-12-31"),
        ("31/12/99", "1999-12-31"),
        ("1 Dezember 2027", "2027-12-01"),
        ("1798761599", "2026-12-31"),
        ("1798761600", "2027-01-01"),
        ("1798761599999", "2026-12-31"),
        ("1798761600000", "2027-01-01"),
        *((text, "NaT") for text in ("1949-12-31", "2200-01-01", "2027-02-29", "2027-13-01", "2027-00-10")),
        *((text, "NaT") for text in ("2027-01-00", "1 jui 2027", "1 soon 2027")),
    ],
)
def test_a_day_at_the_edge(text, day):
    assert str(column(text).read(DAY_FIRST)[0]) == day


@pytest.mark.parametrize("text", ["Feb 2028", "2028-02", "02/2028", "202802", "2028 February"])
def test_a_month_stands_for_its_first_day_or_its_last(text):
    assert str(column(text).read(None)[0]) == "2028-02-01"
    assert str(column(text, month_ends=True).read(None)[0]) == "2028-02-29"


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (("03/04/2027",), None),
        (("03.04.2027",), DAY_FIRST),
        (("03.04.2027", "03/05/2027"), None),
        (("03.04.2027", "03.25.2027"), MONTH_FIRST),
        (("03/04/2027", "25/03/2027", "03/25/2027"), DAY_FIRST),
        (("25/03/2027", "03/25/2027", "03/26/2027"), MONTH_FIRST),
        (("03/04/2027", "soon"), None),
    ],
)
def test_most_cells_that_prove_an_order_decide_it(texts, order):
    assert dates.shown_order([column(*texts)]) == order


@pytest.mark.parametrize(
    ("texts", "order"),
    [
        (("01/02/2027", "01/05/2027"), DAY_FIRST),
        (("02/01/2027", "05/01/2027"), MONTH_FIRST),
        (("05/02/2027", "05/03/2027", "05/04/2027"), DAY_FIRST),
        (("02/05/2027", "05/05/2027", "08/05/2027"), MONTH_FIRST),
        (("01/02/2027",), None),
        (("05/02/2027", "05/03/2027"), None),
        (("05/02/2027", "05/03/2027", "05/07/2027"), None),
        (("05/02/2027", "06/03/2027", "07/04/2027"), None),
    ],
)
def test_bills_on_the_first_or_on_one_day_of_regular_months_show_their_order(texts, order):
    assert dates.billing_order([column(*texts)]) == order


@pytest.mark.parametrize(
    ("text", "expected"), [("25/03/2027", True), ("03/25/2027", True), ("25/25/2027", False), ("46460", False)]
)
def test_a_text_is_a_date_if_it_is_one_in_either_order(text, expected):
    assert dates.is_written_date(text) == expected
