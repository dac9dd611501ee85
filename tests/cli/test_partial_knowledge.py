import pandas as pd
import pytest


def test_the_surveys_keys_and_file(run):
    code, answer, _ = run("survey star.csv --draws 2 --seed 3 --json -o survey.csv")
    assert code == 0
    assert answer["gain"] == pytest.approx(0.700820 / 0.667969 - 1, abs=1e-5)
    assert answer["counts_only"] == pytest.approx(1)  # a star has no other wiring
    assert [point["known"] for point in answer["points"]] == [0.05, 0.1, 0.25, 0.5, 0.75, 0.9]
    assert answer["points"][0]["filled_in"].keys() == {"mean", "low", "high"}
    assert pd.read_csv("survey.csv")["answers"].tolist() == [1, 1, 1, 2, 3, 4]
    assert "random sample" in run("survey star.csv --draws 1")[2]
    assert run("survey star.csv --strength 0 --json")[1]["points"][0]["as_given"]["mean"] is None
    assert run("survey star.csv --draws 0")[0] == 2


def test_filling_in_reads_the_chosen_column_and_a_scenario_keeps_both(run, tmp_path):
    (tmp_path / "clients.csv").write_text("id,Replied\nhub,yes\na,\nb,\nx,no\ny,Yes\n")
    given = "star.csv --client-table clients.csv --json"
    plain = run(f"price {given}")[1]
    filled = run(f"price {given} --fill-in --client-column answered=Replied --save-scenario saved.json")[1]
    prices = {row["client"]: row["price"] for row in filled["prices"]}
    assert prices["x"] > prices["y"] == pytest.approx(1.25)
    assert filled["ties"] == plain["ties"] == 3
    assert any(note.startswith("Took 1 of 6 clients as silent") for note in filled["notes"])
    assert run("price saved.json --json")[1]["prices"] == filled["prices"]
