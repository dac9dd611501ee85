import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from tests.support.books import random_book
from tests.support.reference import random_market, seeds


@settings(max_examples=15)
@given(seeds, st.sampled_from(["individual", "uniform", "two-price"]))
def test_locked_in_vendors_obey_the_rules_and_none_gains_by_deviating(seed, scheme):
    book, rng = random_book(seed, 10), np.random.default_rng(seed)
    contest = core.compete(book.price(), scheme=scheme, rounds=30)
    assert book.obeys(contest.prices)
    assert contest.profits.sum() == pytest.approx(book.profit(contest.prices))
    assert len(contest.table()) == (book.ceiling > 0).sum()
    for vendor in range(2) if scheme == "individual" and contest.converged else ():
        own = contest.owner == vendor
        prices = np.clip(
            contest.prices + own * rng.normal(size=(200, 10)) * rng.choice([0.1, 5], (200, 1)), book.low, book.high
        )
        earned = ((prices - book.market.cost) * book.usage(prices) * own).sum(axis=1)
        assert earned.max() <= contest.profits[vendor] + 1e-6 * contest.profits.sum()


def test_rules_that_do_not_bind_leave_the_contest_as_it_was():
    market = random_market(2, 12)
    ruled = core.compete(core.price(market, ceiling=1e3))
    assert ruled.converged
    assert ruled.profits == pytest.approx(core.compete(market).profits, rel=1e-4)


def test_the_switching_model_says_which_rules_it_leaves_out():
    contest = core.compete(core.price(random_market(2, 12, load=0.2), floor=1, step=0.1), "switching")
    assert "leaves out your rules: floor, price step" in contest.notes[-1]
    with pytest.raises(core.ModelError, match="locked-in model, which obeys them"):
        core.compete(core.price(core.generate("star", 81), floor=0.5), "switching")
