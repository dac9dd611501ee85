import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.readers import ReadError, ReadOptions, Upload
from core.readers.billing.offers import LogOptions, read_log
from core.readers.intake import Part
from tests.support.files import identified, workbook
from tests.support.offers import as_csv, offers

# Each holds three decided offers: 0% won, +10% lost and −5% won.
LAYOUTS = {
    "amounts, with open offers": "Account,Prior ARR,Proposed ARR,Stage\nA,100,100,Closed Won\nB,200,220,Closed Lost\n"
    "C,400,380,Closed Won\nD,50,60,Negotiation/Review\nE,50,60,\n",
    "a title, a total and a bare amount": "Renewals report\n\nDeal Name,Expiring ARR,Amount,Deal Stage\n"
    'A,"$1,000.00","$1,000.00",closedwon\nB,$200.00,$220.00,closedlost\nC,$400.00,$380.00,closedwon\nTotal,1600,1600,\n',
    "percent signs": "Customer,Uplift,Outcome\nA,0%,Renewed\nB,10%,Churned\nC,-5%,Renewed\n",
    "bare percentages": "Customer,Price increase (%),Churned?\nA,0,No\nB,10,Yes\nC,-5,No\n",
    "fractions": "id,price_change,renewed\nA,0,1\nB,0.1,0\nC,-0.05,1\n",
    "factors": "Policy,Rate change,Lapse\nA,1,FALSE\nB,1.1,TRUE\nC,0.95,FALSE\n",
    "a change in money": "Client,Current MRR,MRR change,Status\nA,100,0,Retained\nB,200,20,Cancelled\n"
    "C,400,-20,Retained\n",
    "flags for closed and won": "AccountId,Previous_ARR__c,Quoted_ARR__c,IsClosed,IsWon\nA,100,100,true,true\n"
    "B,200,220,true,false\nC,400,380,true,true\nD,50,60,false,false\n",
    "bare money": "Client,Old price,Price change,Result\nA,900,0,Won\nB,2000,200,Lost\nC,4000,-200,Won\n",
    "bare headings": "customer,previous,offered,outcome\nA,10,10,Renewal\nB,20,22,Churn\nC,40,38,Renewal\n",
    "German": "Kunde;Alter Preis;Neuer Preis;Ergebnis\nA;10,50;10,50;Verlängert\nB;20,00;22,00;Gekündigt\n"
    "C;40,00;38,00;Verlängert\n",
    "a month and a year": "Company,Last MRR,Quoted MRR,Renewed ARR,Result\nA,10,10,120,Won\nB,20,22,0,Lost\n"
    "C,40,38,456,Won\n",
    "two periods": "Company,Previous MRR,Quoted ARR,Result\nA,10,120,Won\nB,20,264,Lost\nC,40,456,Won\n",
    "more seats": "Account,Old amount,Old seats,New amount,New seats,Stage\nA,100,10,200,20,Won\nB,200,5,220,5,Lost\n"
    "C,400,4,190,2,Won\n",
    "other deals": "Account,Type,Previous ARR,New ARR,Stage\nA,Renewal,100,100,6 - Closed Won\n"
    "N,New Business,,900,7 - Closed Lost\nB,Renewal,200,220,7 - Closed Lost\nC,Renewal,400,380,6 - Closed Won\n",
    "an outcome of any name": "Firm,Status,Fee before,Fee after,What happened\nA,Done,100,100,stayed\n"
    "B,Done,200,220,left\nC,Done,400,380,stayed\n",
}


def read(text, **options):
    data = text if isinstance(text, bytes) else text.encode()
    return read_log(Upload("log.csv", data), LogOptions(**options))


@pytest.mark.parametrize("name", LAYOUTS)
def test_logs_as_crms_export_them(name):
    log = read(LAYOUTS[name])
    assert log.change == pytest.approx([0, 0.1, -0.05])
    assert log.left.tolist() == [False, True, False]
    assert identified(Upload("log.csv", LAYOUTS[name].encode())).part is Part.RENEWAL_LOG


def test_the_log_is_found_among_a_workbooks_sheets():
    rows = [("Account", "Old price", "New price", "Stage"), ("A", 10, 11, "Closed Lost"), ("B", 10, 10, "Closed Won")]
    log = read(workbook(Notes=[("Made by", "Sales"), ("On", "Monday")], Renewals=rows))
    assert log.change == pytest.approx([0.1, 0])


def test_columns_can_be_chosen_and_nothing_is_left_out_in_silence():
    text = "who,a,b,end\nA,10,11,lost\nB,10,10,won\nC,10,12,merged\nD,10,12,pending\nE,,12,won\nF,1,120,won\n"
    log = read(text, columns=(("old", "a"), ("new", "b"), ("outcome", "end"), ("customer", "who")))
    notes = " ".join(log.report.notes)
    assert len(log) == 2
    assert "2 offers that are still open" in notes and "over 10 times" in notes
    assert "Only 2 of 4 offers could be used." in log.report.warnings


@pytest.mark.parametrize(
    ("text", "options", "said"),
    [
        ("Account,Old price,New price\nA,1,2\n", {}, "won and lost"),
        ("Account,Stage\nA,Won\n", {}, "old and the offered price"),
        ("Old price,New price,Outcome\n1,2,\n", {}, "No offer has an outcome yet"),
        ("Old price,New price,Outcome\n1,2,1\n1,2,0\n", {}, "heading like Renewed"),
        ("Old price,New price,Stage\n10,11,Won\n10,ask,Lost\n", {}, "Line 3: “New price” is “ask”"),
        ("Old ARR,New ARR,Stage\n" + "10,11,Won\n" * 9 + "10,0,Lost\n", {}, "churn would come out too low"),
        (LAYOUTS["fractions"], {"controls": ("Size",)}, "no column “Size”"),
        (LAYOUTS["fractions"], {"columns": (("price", "id"),)}, "no role “price”"),
        ("Old price,New price,Stage\n", {}, "no offers"),
    ],
)
def test_a_broken_log_gets_its_cause(text, options, said):
    with pytest.raises(ReadError, match=said):
        read(text, **options)


def with_outcome(text):
    return f'Old price,New price,Stage\n10,10,Won\n10,12,Lost\n10,11,"{text}"\n'


@pytest.mark.parametrize(
    ("left", "texts"),
    [
        ([True], "Won't renew|WON’T RENEW|Renewal declined|Closed Lost - No decision|Lost no budget|Non-renewal"),
        ([True], "Churned - did not renew|Lost - won by competitor|Cancelled (high risk)|Not interested - lost"),
        (
            [False],
            "Won - no uplift|6. ClosedWon|Won back|Renewed - partial churn|Renewed with uplift|Won: competitive",
        ),
        ([], "Quote sent|Likely lost|Pending cancellation|Needs Analysis|contractsent|Negotiation/Review|Duplicate"),
    ],
)
def test_known_outcomes_get_no_question(left, texts):
    for text in texts.split("|"):
        assert read(with_outcome(text)).left.tolist() == [False, True, *left], text


@pytest.mark.parametrize(
    "text",
    [
        *("Walked away", "Won't continue", "wont sign", "Not won", "Won by competitor", "Renewed elsewhere"),
        *("Renewed then cancelled", "Renewed: no", "Not lost", "Churn risk", "Cancellation withdrawn"),
        *("Quote rejected", "Proposal accepted", "Lost after review", "Nicht gewonnen", "a=b"),
    ],
)
def test_an_outcome_that_is_not_known_is_asked_about_and_the_answer_is_used(text):
    with pytest.raises(ReadError, match=f"“{text}” for 1 offer.*--renewals-outcome"):
        read(with_outcome(text))
    for meaning, left in (("won", [False]), ("lost", [True]), ("open", [])):
        for said in (text.upper(), "*"):
            assert read(with_outcome(text), outcomes=((said, meaning),)).left.tolist() == [False, True, *left]


def test_answers_beat_the_vocabulary_and_must_be_meanings():
    log = pd.DataFrame({"uplift": ["0%", "5%", "9%"], "outcome": [1, 0, "Expired"]})
    assert core.estimate_churn(log, outcomes={1: "won", 0: "churned", "expired": "won"}).log.left.tolist() == [0, 1, 0]
    with pytest.raises(core.InputError, match="Choose won, lost or open"):
        core.estimate_churn(log, outcomes={"*": "perhaps"})


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Previous ARR,Amount,Term (months)", ["100,100,12", "200,660,36", "400,760,24"]),
        ("Previous ARR,Amount,Contract length", ["100,50,6 months", "200,660,3 years", "400,760,2 years"]),
        ("Previous ARR,Amount,Duration", ["100,100,1", "200,660,3", "400,760,2"]),
        ("Previous MRR,Amount,Term", ["100,1200,12", "200,7920,36", "400,9120,24"]),
        ("Old amount,New amount,Old term,New term", ["200,100,24,12", "200,660,12,36", "1200,760,36,24"]),
        ("Previous ARR,New ARR,Term", ["100,100,12", "200,220,36", "400,380,24"]),
        ("Old amount,New amount,Term", ["100,100,12", "600,660,36", "800,760,"]),
    ],
)
def test_amounts_are_compared_for_equal_terms(header, rows):
    lines = [f"{row},{stage}" for row, stage in zip([header, *rows], ["Stage", "Won", "Lost", "Won"], strict=True)]
    log = read("\n".join(lines))
    assert log.change == pytest.approx([0, 0.1, -0.05])
    assert not log.report.warnings


def test_offers_that_double_with_no_term_get_a_warning_and_the_term_can_be_chosen():
    text = "Previous ARR,Amount,For,Stage\n100,100,12,Won\n200,660,36,Lost\n"
    assert "several years" in read(text).report.warnings[0]
    assert read(text, columns=(("term", "For"),)).change == pytest.approx([0, 0.1])


def test_broken_rows_can_be_skipped():
    text = "Old price,New price,Stage\n10,11,Won\n10,ask,Won\n10,12,Lost\n"
    assert len(read(text, table=ReadOptions(skip_broken=True))) == 2


def test_offers_that_are_not_a_year_apart_get_a_warning():
    yearly = offers(customers=20)
    monthly = yearly.assign(**{"Close Date": ["2024-01-01", "2024-02-01", "2024-03-01"] * 20})
    assert read(as_csv(yearly)).report.warnings == []
    assert "40 offers come less than nine months" in read(as_csv(monthly)).report.warnings[0]


def test_a_customer_list_is_neither_a_log_nor_a_history():
    book = "Customer,Price,New price,Seats,Status,Renewal date\nA,10,11,5,Active,2027-01-01\nB,9,9,5,Cancelled,\n"
    months = [f"2025-{month:02}-01" for month in range(1, 7)]
    bills = pd.DataFrame({"Customer": ["A", "B"] * 6, "Invoice date": np.repeat(months, 2), "Qty": 3, "Amount": 30})
    assert identified(Upload("book.csv", book.encode())).part is Part.CLIENTS
    assert identified(Upload("book.csv", book.encode())).has_prices
    assert identified(Upload("bills.csv", bills.to_csv(index=False).encode())).part is Part.HISTORY
    assert identified(Upload("bills.csv", bills[:4].to_csv(index=False).encode())).part is Part.CLIENTS
    assert not identified(Upload("ties.csv", b"source,target\na,b\n")).has_prices


NUMBERS = ["10", "11", "12", "9", "0", "-1", "", "5%", "1e300", "1e-300", "€5", "n/a"]
ROW = st.tuples(
    st.sampled_from(["A", "B", ""]),
    st.sampled_from(NUMBERS),
    st.sampled_from(NUMBERS),
    st.sampled_from(["won", "lost", "won", "lost", "open", "?"]),
    st.sampled_from([*NUMBERS, "x", "2024-01-01"]),
)


@settings(max_examples=30, deadline=None)
@given(st.lists(ROW, max_size=40), st.sampled_from(["new price", "uplift"]), st.sampled_from([(), ("date",), ("x",)]))
def test_any_log_gets_finite_figures_or_a_message(rows, second, controls):
    table = pd.DataFrame(rows, columns=["customer", "old price", second, "outcome", (*controls, "x")[0]])
    try:
        found = core.estimate_churn(Upload("log.csv", as_csv(table)), controls=controls)
    except core.InputError:
        return
    assert found.summary()
    assert np.isfinite(found.table().drop(columns="estimate").to_numpy(float)).all()
