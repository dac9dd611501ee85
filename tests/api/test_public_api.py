import doctest
import inspect
import re

import pandas as pd
import pytest

import core
from tests.support.servers import ROOT

PUBLIC = [getattr(core, name) for name in core.__all__]
FUNCTIONS = [each for each in PUBLIC if inspect.isfunction(each)]


@pytest.mark.parametrize("public", PUBLIC, ids=core.__all__)
def test_the_example_in_each_docstring_runs(public, monkeypatch):
    monkeypatch.chdir(ROOT)
    example = doctest.DocTestParser().get_doctest(public.__doc__, {"core": core, "pd": pd}, public.__name__, None, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.IGNORE_EXCEPTION_DETAIL)
    failed, attempted = runner.run(example)
    assert attempted > 0
    assert failed == 0


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_every_argument_is_named_typed_and_documented(function):
    text, arguments = inspect.getdoc(function), inspect.signature(function).parameters.values()
    documented = re.findall(r"^    (\w+(?:, \w+)*):", text.partition("Args:")[2].partition("Returns:")[0], re.MULTILINE)
    assert sorted(", ".join(documented).split(", ")) == sorted(each.name for each in arguments)
    assert all(each.kind != each.VAR_KEYWORD and "Any" not in str(each.annotation).split() for each in arguments)
    assert "Raises:" in text


def test_results_print_their_answer_and_keep_names_as_text():
    plan = core.price(pd.DataFrame({"source": ["<b>hub"] * 3, "target": ["a", "b", "c"]}))
    assert repr(plan).startswith("Plan: Individual, 4 clients, a profit of 0.701.")
    assert "0.918033" in repr(plan)
    shown = {
        plan.market.network: "3 ties",
        plan.market: "0.217",
        core.sweep(plan): "0.953125",
        core.compete(plan): "settle",
    }
    for result, words in (shown | {plan: "&lt;b&gt;hub"}).items():
        assert words in result._repr_html_()
        assert "<b>hub" not in result._repr_html_()
