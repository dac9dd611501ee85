"""One history in the shapes and spellings that billing systems give it."""

import random

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.business.estimation.usage.checks import check
from core.business.estimation.usage.details import binned_scatters
from core.business.estimation.usage.evidence import estimate
from core.readers import Upload
from core.readers.billing.history import HistoryOptions, read_history
from tests.support.files import reading, workbook
from tests.support.fuzz import mutate
from tests.support.histories import history

NETWORK = reading("from,to\nElm Bank,Oak Farm\nOak Farm,Yew Cloud\n").network
FIRMS, MONTHS = NETWORK.ids.tolist(), pd.date_range("2024-11-01", periods=4, freq="MS")
STYLES = ["%Y-%m", "%b %Y", "%b-%y", "%B %Y", "%m/%Y", "%Y%m", "%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d %b %Y"]
cell = st.tuples(st.integers(5, 90), st.integers(2, 40))
books = st.lists(st.lists(cell | st.none(), min_size=4, max_size=4), min_size=2, max_size=2)


def read(rows, **options):
    data = rows if isinstance(rows, bytes) else "\n".join(";".join(map(str, row)) for row in rows).encode()
    return read_history(Upload("history", data), NETWORK, HistoryOptions(**options))


def long(book, names):
    rows = [[firm, name, *each] for firm, own in book for name, each in zip(names, own, strict=True) if each]
    return [["Billing history"], ["Customer", "Month", "Unit Price", "Seats"], *reversed(rows)]


def invoices(book, _):
    return [["Invoice", "Account Name", "Due Date", "Invoice Date", "Qty", "Amount"]] + [
        [7, f"{firm.upper()} Ltd", "2030-01-01", f"{month:%m}/{day}/{month:%Y} 8:26", seats, seats * each[0]]
        for firm, own in book
        for month, each in zip(MONTHS, own, strict=True)
        for day, seats in (((3, each[1] + 2), (25, -2)) if each else ())
    ]


def by_year_and_month(book, _):
    rows = [
        [f"{month:%b}", month.year, firm, *each]
        for firm, own in book
        for month, each in zip(MONTHS, own, strict=True)
        if each
    ]
    return [["Month", "Year", "Client", "Price", "Usage"], *rows]


def flat(own):
    return [figure for each in own for figure in each or ("", "")]


def wide(book, names):
    return [["Customer", *(h for name in names for h in (f"Price {name}", f"{name} Seats"))]] + [
        [firm, *flat(own)] for firm, own in book
    ]


def two_rows(book, names):
    return [
        ["Customer", *(h for name in names for h in (name, ""))],
        ["", *["Price", "Seats"] * 4],
        *wide(book, names)[1:],
    ]


def measure_rows(book, names):
    rows = [
        [firm * (not side), kind, *flat(own)[side::2]]
        for firm, own in book
        for side, kind in enumerate(("Price", "Seats"))
    ]
    return [["Customer", "Measure", *names], *rows]


@given(
    books,
    st.sampled_from([long, invoices, by_year_and_month, wide, two_rows, measure_rows]),
    st.sampled_from(STYLES),
    st.booleans(),
)
def test_a_history_in_any_shape_reads_back(drawn, shape, style, as_workbook):
    book = list(zip(FIRMS, [[(10, 5), (11, 6), (12, 7), (13, 8)], *drawn], strict=True))
    rows = shape(book, list(MONTHS.strftime(style)))
    found = read(workbook(Bills=rows) if as_workbook else rows)
    assert found.periods == ["2024-11", "2024-12", "2025-01", "2025-02"]
    for firm, own in book:
        if any(own):
            row, expected = found.ids.get_loc(firm), np.array([each or (np.nan, np.nan) for each in own])
            assert np.column_stack([found.prices[row], found.usage[row]]) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("written", "periods"),
    [
        (["10", "9", "2"], ["2", "9", "10"]),
        (["Q1 2025", "2024-Q4", "FY24 Q3"], ["2024-Q3", "2024-Q4", "2025-Q1"]),
        (["before", "after"], ["before", "after"]),
        (["2025-01-13", "2025-01-06", "2025-01-27"], ["2025-01-06", "2025-01-13", "2025-01-27"]),
        (["1992", "1963"], ["1963", "1992"]),
        (["Mar", "January"], ["01", "03"]),
    ],
)
def test_periods_are_put_in_order(written, periods):
    assert (
        read([["client", "period", "price", "usage"], *(["Elm Bank", each, 1, 1] for each in written)]).periods
        == periods
    )


def test_zero_and_negative_figures_are_counted():
    found = read(
        [["client", "period", "price", "usage"], ["a", 1, 0, 4], ["a", 2, 5, -1], ["a", 3, 5, 2], ["a", 4, 5, ""]]
    )
    assert found.seen.sum() == 1
    assert "Left out 2 clients' periods with a price or usage of zero or less." in found.report.notes


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["client", "price", "usage"], ["a", 1, 2]], "No column of dates"),
        ([["client", "month", "revenue"], ["a", 1, 2]], "Two of price, usage and revenue"),
        ([["client", "date", "price", "usage"], ["a", "1/2/2024", 1, 2], ["a", "3/4/2024", 1, 2]], "day or its month"),
        ([["client", "Jan 2024", "Feb 2024"], ["a", 1, 2]], "one figure for each period"),
        (
            [["client", "date", "price", "usage"], *(["a", each, 1, 2] for each in ("2024-01", "2024-02", "soon"))],
            "“soon”",
        ),
    ],
)
def test_what_is_missing_is_named(rows, message):
    with pytest.raises(core.InputError, match=message):
        read(rows)


@pytest.mark.slow
def test_any_bytes_give_an_answer_or_our_own_error():
    book, names, rng = (
        [(firm, [(10, 5), (11, 6), None, (13, 8)]) for firm in FIRMS],
        list(MONTHS.strftime("%b %Y")),
        random.Random(0),
    )
    network, table = history(size=20, periods=3)
    seeds = [
        "\n".join(";".join(map(str, row)) for row in shape(book, names)).encode()
        for shape in (long, invoices, wide, two_rows, measure_rows)
    ]
    answers = 0
    for _ in range(600):
        data = mutate(rng.choice([*seeds, *[table.round(2).to_csv(index=False).encode()] * 2]), rng)
        try:
            found = estimate(read_history(Upload("history", data), network, HistoryOptions()))
            answers += bool(found.summary() and check(found) and binned_scatters(found))
        except core.InputError:
            pass
        except Exception as error:
            error.add_note(repr(data)[:1500])
            raise
    assert answers > 100


def bills(header, *rows, **options):
    found = read([["Customer", *header.split(";")], *(["Elm Bank", *row.split(";")] for row in rows)], **options)
    return dict(zip(found.periods, found.usage[0].tolist(), strict=True))


@pytest.mark.parametrize(
    ("header", "rows", "periods"),
    [
        ("Invoice Date", ("45658", "45689"), ["2025-01", "2025-02"]),
        ("created", ("1735689600", "1738368000"), ["2025-01", "2025-02"]),
        ("FY;Qtr", ("FY2024;4", "FY2025;1"), ["2024-Q4", "2025-Q1"]),
        ("Fiscal Year;Fiscal Period", ("2024;13", "2025;01"), ["2024 P13", "2025 P1"]),
        ("Date;Month;Year", ("01-01-2025;1;2025", "01-02-2025;2;2025"), ["2025-01", "2025-02"]),
    ],
)
def test_periods_as_billing_systems_write_them(header, rows, periods):
    assert list(bills(f"{header};Price;Qty", *(f"{row};5;2" for row in rows))) == periods


def test_a_history_has_the_kinds_of_line_that_a_book_has():
    rows = ["2025-01;Invoice;5;9", "2025-01;Credit Note;5;9", "2025-01;Invoice;6;4", "2025-02;Invoice;6;3"]
    rows += ["2025-02;Proration;2;7", "2025-02;One-time;900;1"]
    assert bills("Month;Type;Price;Qty", *rows) == {"2025-01": 4, "2025-02": 3}


def test_todays_status_does_not_undo_past_bills_but_a_void_bill_is_none():
    rows = ["2025-01;Cancelled;Paid;5;4", "2025-02;Cancelled;Void;5;9", "2025-02;Cancelled;Paid;5;3"]
    assert bills("Month;Account Status;Invoice Status;Price;Qty", *rows) == {"2025-01": 4, "2025-02": 3}


def test_a_history_that_is_nearly_all_gaps_is_refused_before_it_is_built():
    rows = [[f"c{number}", number % 900, 5, 2] for number in range(3000)]
    with pytest.raises(core.InputError, match="3,000 clients × 900 periods, but only 3,000 rows"):
        read([["client", "period", "price", "usage"], *rows])
