import ast
import json
import pickle
import re
from pathlib import Path

import pytest

import core
from core.base.hints import fill_template, join_messages, with_option, without_options

ADVICE = with_option("Fit it", "--calibrate", ", or go on.")


@pytest.mark.parametrize(
    "message",
    [
        "No fit. " + ADVICE + " Thanks.",
        join_messages(["No fit.", ADVICE, "Thanks."]),
        fill_template("No {}. " + ADVICE + " Thanks.", "fit"),
        str(core.InputError("No fit. " + ADVICE + " Thanks.")),
        pickle.loads(pickle.dumps("No fit. " + ADVICE + " Thanks.")),
    ],
)
def test_a_message_keeps_both_wordings(message):
    assert json.dumps(message) == '"No fit. Fit it (--calibrate), or go on. Thanks."'
    assert without_options(message) == "No fit. Fit it, or go on. Thanks."


def test_a_name_that_looks_like_an_option_stays_whole(tmp_path):
    clients = tmp_path / "clients.csv"
    clients.write_text("client,price (--net),usage\nx,4,1\ny,many,1\n")
    with pytest.raises(core.InputError) as refusal:
        core.read(clients, client_columns={"price": "price (--net)"})
    shown = without_options(str(refusal.value))
    assert "“price (--net)”" in shown
    assert "--skip-broken" in str(refusal.value)
    assert "--skip-broken" not in shown


def test_no_message_outside_the_commands_spells_out_its_option():
    sources = [path for path in Path(core.__file__).parent.rglob("*.py") if "cli" not in path.parts]
    found = []
    for path in sources:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Constant) and re.search(r"\(--[a-z]", str(node.value)):
                found.append(path.name)
    assert found == ["hints.py"]
