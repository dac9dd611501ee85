import json
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

import core

BOOK = "star.csv --client-table book.csv --calibrate --cost 10"
RULES = "--max-rise 5% --max-cut 0.3 --headroom 50% --customers-only --lock b"


@pytest.fixture
def market(run):
    Path("book.csv").write_text("id,price,usage,Min,Mine\nhub,50,10,€40,45\na,40,300,,50\nb,45,200,,45\n")
    return core.calibrate(core.read("star.csv", "book.csv"), cost=10)


def test_rules_and_their_costs_as_json(run, market):
    result = run(f"price {BOOK} {RULES} --json")[1]
    plan = core.price(market, max_rise=0.05, max_cut=0.3, headroom=0.5, customers_only=True, lock=["b"])
    assert (result["clients"], result["baseline"], result["baseline_profit"]) == (3, "today", 400 + 9000 + 7000)
    assert (result["profit"], result["upper_bound"]) == pytest.approx((plan.profit,) * 2)
    assert [(row["today"], row["change"], row["rule"]) for row in result["prices"]] == [
        (50, -0.3, "max-cut"),
        (40, 0.05, "max-rise"),
        (45, 0, "locked"),
    ]
    counts = {"locked": 1, "max-rise": 1, "max-cut": 1, "headroom": 0, "customers-only": 1}
    assert {row["rule"]: row["clients"] for row in result["rules"]} == counts
    assert "Largest rise (5%): binds 1 client, and costs" in run(f"price {BOOK} {RULES}")[1]


def test_relative_plans_announce_changes(run, market):
    assert run(f"price {BOOK} {RULES} --scheme tiers --tiers 2 --relative --json")[1]["levels"] == [-0.3, 0.05]
    printed = run(f"price {BOOK} {RULES} --scheme two-price --relative --low -10% --high 4%")[1]
    assert "The changes: −10% for 1 client; +4% for 1 client; a price fixed by a rule for 1 client." in printed


def test_a_proposed_list_is_set_against_today_and_the_best_plan(run, market):
    result = run(f"price {BOOK} {RULES} --scheme proposed --client-column proposed=Mine --json")[1]
    assert result["breaches"] == [{"client": "a", "rule": "max-rise"}]
    assert result["best_profit"] == run(f"price {BOOK} {RULES} --json")[1]["profit"]


def test_the_workbook_has_reasons_and_the_cost_of_each_rule(run, market):
    run(f"price {BOOK} {RULES} -o prices.xlsx")
    sheets = pd.read_excel("prices.xlsx", sheet_name=None)
    assert sheets["Prices"]["reason"][2] == "Locked at today's price."
    assert sheets["Rules"]["Rule"][1] == "Largest rise (5%)"
    assert openpyxl.load_workbook("prices.xlsx")["Prices"]["D2"].number_format.endswith("%")


def test_a_scenario_keeps_rules_and_chosen_columns_in_a_version_that_older_releases_refuse(run, market):
    first = run(f"price {BOOK} {RULES} --client-column floor=Min --override a=41 --save-scenario s.json --json")[1]
    assert [row["price"] for row in first["prices"]] == [40, 41, 45]
    assert json.loads(Path("s.json").read_text())["version"] == 4
    assert run("price s.json --json")[1]["prices"] == first["prices"]


@pytest.mark.parametrize("command", ["compare", "sweep", "compete --vendors 1", "report"])
def test_every_command_works_under_rules_at_a_high_load(run, market, command):
    code, result, _ = run(f"{command} {BOOK} {RULES} --peer-share 0.6 --json")
    assert code == 0
    best = run(f"price {BOOK} {RULES} --peer-share 0.6 --json")[1]
    blind = run(f"price {BOOK} {RULES} --peer-share 0.6 --scheme blind --json")[1]
    found = {
        "compare": lambda: max(row["profit"] for row in result["schemes"]),
        "sweep": lambda: blind["profit"] / result["points"][0]["ratio"],
        "compete": lambda: result["vendors"][0]["profit"],
        "report": lambda: result["baseline_profit"] + sum(step["change"] for step in result["waterfall"]),
    }
    assert best["load"] > 1
    assert found[command.split()[0]]() == pytest.approx(best["profit"])


def test_an_unbounded_book_is_told_to_set_rules_first(run, market):
    code, _, message = run(f"price {BOOK} --peer-share 0.6")
    assert code == 2
    assert message.index("--max-cut") < message.index("Any peer share below")


def test_insure_gives_what_the_api_does(run, market):
    result = run(f"insure {BOOK} --max-cut 20% --frequency 2% --years 5000 --seed 3 --period quarter --json")[1]
    plan = core.price(market, max_cut=0.2)
    found = core.insure(plan, frequency=0.02, years=5000, seed=3)
    assert found.after.figures().items() <= result["after"].items()
    assert (result["spread"], result["hubs"][0]["client"]) == (found.spread, "hub")
    worth = run(f"report {BOOK} --max-cut 20% --json")[1]["network_worth"]
    assert result["deal"]["transfer"] == pytest.approx(4 * worth / 2)
