"""Trials that the status calls active, and that only their last day shows."""

import pytest

from tests.support.files import reading

BOOK = """account_code,state,quantity,price,current_period_started_at,current_period_ends_at,trial_ends_at
never,active,1,1000,2026-11-25,2026-12-25,
long ago,active,1,200,2026-12-02,2027-01-02,2025-03-02
just over,active,1,30,2026-12-20,2027-01-20,2026-12-20
on trial,active,1,40,2026-12-07,2026-12-21,2026-12-21
gone,expired,1,500,2026-12-10,2026-12-24,2026-12-24
"""


def revenue(found):
    clients = found.network.clients
    return (clients.usage * clients.price).sum()


def trial_warnings(found):
    return [text for text in found.client_report.warnings if "trial" in text]


def test_a_trial_counts_with_a_warning_whose_answer_leaves_it_out():
    plain = reading(BOOK)
    [warning] = trial_warnings(plain)
    assert warning.startswith("Counted 1 row still on trial")
    assert revenue(plain) == 1270

    [answer] = plain.client_report.answers
    mended = reading(BOOK, **answer.changes)
    assert revenue(mended) == 1230
    assert not trial_warnings(mended)


def test_the_users_own_revenue_finds_the_trials():
    clients = reading(BOOK, expect_revenue=1230).network.clients
    assert set(clients.index[clients.usage > 0]) == {"never", "long ago", "just over"}


@pytest.mark.parametrize(("day", "expected"), [("2026-12-19", 1200), ("2026-12-20", 1230), ("2026-12-21", 1270)])
def test_the_users_day_decides(day, expected):
    text = BOOK.replace("current_period_started_at,current_period_ends_at", "one,other")
    text = text.replace("trial_ends_at", "trial_ends_at,cancelled_at")
    chosen = (("status", "trial_ends_at"), ("status", "cancelled_at"))
    assert revenue(reading(text, client_columns=chosen, as_of=day)) == expected


def test_nothing_is_said_where_the_file_does_not_show_its_day():
    assert not trial_warnings(reading(BOOK.replace("current_period_started_at", "other")))


def test_a_trial_that_the_status_names_gets_one_warning():
    assert len(trial_warnings(reading(BOOK.replace("on trial,active", "on trial,trialing")))) == 1
