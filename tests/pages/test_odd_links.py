import re

import pytest

BOOK = {"network": "supply-chain-today", "calibrate": "true", "unit_cost": 18}


@pytest.mark.parametrize("page", ["business_case", "insurer"])
@pytest.mark.parametrize(
    "link",
    [
        {"network": "generated", "size": 1, "third_party": 0},
        {"network": "florentine", "weights": "raw", "load": 0.99, "stress_draws": 1},
        {"strength": 0, "scheme": "uniform", "running_cost": 1e9},
        BOOK | {"peer_share": 0, "scheme": "current", "floor": 50, "prevented": 0},
        BOOK | {"max_rise": 0, "max_cut": 0, "frequency": 1e-6, "shortfall": 5},
        BOOK | {"unit_cost": 60, "elasticity": 0.3, "margin": 0},
    ],
)
def test_no_page_shows_a_figure_that_is_no_number(open_app, page, link):
    app = open_app(page, years=2000, **link)
    texts = [
        each.value for kind in ("subheader", "markdown", "caption", "warning", "info") for each in getattr(app, kind)
    ]
    texts += [each.value.to_string(na_rep="") for each in app.dataframe]
    assert not app.error
    assert not re.findall(r"\b(?:nan|inf|None)\b", " ".join(texts))
