import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.cli import main
from core.output.files.csv_file import to_csv
from tests.support.books import book_network
from tests.support.histories import dense_weights


def market(size=300, seed=0, **options):
    return core.calibrate(book_network(np.random.default_rng(seed), size, 1.0, outsiders=0.05), cost=10, **options)


@given(st.integers(0, 50), st.sampled_from([None, 0.5]), st.sampled_from([0.03, 0.2]))
def test_the_list_obeys_the_rules_and_is_balanced_by_size(seed, step, max_rise):
    book = market(60, seed)
    pilot = core.pilot(book, seed=seed, max_rise=max_rise, max_cut=0.2, lock="c59", step=step, customers_only=True)
    table = pilot.table().set_index("client")
    assert table["change"]["c59"] == 0 and len(table) == (book.fit.usage > 0).sum()
    assert table["change"].between(-0.112, min(max_rise, 0.112) + 1e-9).all()
    assert step is None or (table["price"] % step == 0).all()
    revenue = (book.network.clients["price"] * book.network.clients["usage"])[table.index].drop("c59")
    signs = np.sign(table["change"][revenue.sort_values(ascending=False, kind="stable").index])
    assert signs.cumsum().abs().max() <= 1
    assert (
        core.pilot(book, seed=seed, max_rise=max_rise, max_cut=0.2, lock="c59", step=step).table().equals(pilot.table())
    )


def test_the_cost_is_the_profit_given_up_when_everybody_replies():
    book = market(40)
    pilot, usage = core.pilot(book, periods=3, customers_only=True), book.fit.usage
    for _ in range(500):
        usage = np.maximum((book.alpha - pilot.prices + book.effect @ usage) / (2 * book.beta), 0) * (
            book.fit.usage > 0
        )
    assert pilot.expected_cost == pytest.approx(
        3 * ((book.fit.prices - 10) @ book.fit.usage - (pilot.prices - 10) @ usage)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("periods", "change", "share"), [(1, 0.1, 0.2), (3, 0.06, 0.0)])
def test_the_promised_precision_is_what_the_filled_in_export_delivers(periods, change, share):
    book, rng = market(peer_share=share), np.random.default_rng(1)
    pilot, today = core.pilot(book, change=change, periods=periods, customers_only=True), book.fit
    buys, sheet = today.usage > 0, pilot.history()
    weights = dense_weights(book.network, today.usage)[np.ix_(buys, buys)]
    echo, moved = np.linalg.inv(np.eye(buys.sum()) - 1.2 * share * weights), np.log(pilot.prices / today.prices)[buys]
    runs = []
    for _ in range(120):
        pushes = [-1.2 * moved * (period > 0) + rng.normal(0, 0.05, len(moved)) for period in range(periods + 1)]
        run = core.estimate(
            book, sheet.assign(usage=np.concatenate([today.usage[buys] * np.exp(echo @ each) for each in pushes]))
        )
        runs.append((run.elasticity.value, run.peer_share.value))
    assert list(vars(pilot.precision).values()) == pytest.approx(1.96 * np.std(runs, axis=0), rel=0.2)
    assert np.mean(runs, axis=0) == pytest.approx((1.2, share), abs=0.02)


def test_contacts_prices_vary_more_than_under_any_typical_list():
    book = market()
    weights, changes = (
        dense_weights(book.network, book.fit.usage),
        np.log(core.pilot(book).prices / book.fit.prices),
    )
    typical = [np.var(weights @ np.random.default_rng(seed).permutation(changes)) for seed in range(30)]
    assert np.var(weights @ changes) > np.quantile(typical, 0.75)


def test_a_small_book_is_told_so_and_a_frozen_one_refused():
    assert "too small" in core.pilot(market(7)).summary()
    assert not core.pilot(market(20), change=0.02).informative and core.pilot(market()).informative
    with pytest.raises(core.ModelError, match="no customer's price"):
        core.pilot(market(20), max_rise=0, max_cut=0)
    with pytest.raises(core.InputError, match="today's prices"):
        core.pilot(core.build_market(core.generate("star", 4)))


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_the_command_writes_a_history_that_waits_for_its_usage(tmp_path, capsys, ending):
    network = market(50).network
    (ties := tmp_path / "ties.csv").write_bytes(to_csv(network.tie_table()))
    (clients := tmp_path / "clients.csv").write_bytes(to_csv(network.clients.reset_index()))
    sheet, given = str(tmp_path / f"pilot.{ending}"), [str(ties), "--client-table", str(clients), "--json"]
    assert main(["pilot", *given, "--calibrate", "--cost", "10", "--change", "5%", "--seed", "4", "-o", sheet]) == 0
    result = json.loads(capsys.readouterr().out)
    assert [abs(row["price"] / row["today"] - 1) for row in result["prices"]] == pytest.approx(
        [0.05] * len(result["prices"]), abs=3e-4
    )
    assert main(["estimate", *given, "--history", sheet]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["identified"], result["elasticity"], result["finding"]) == (False, None, "one-period")
