from dataclasses import replace

import numpy as np
import pytest

from core import InputError
from core.base.limits import LOCAL
from core.output.charts.paper import panels
from core.studies.paper import claims
from core.studies.paper.figures import TITLES, paper_figure
from core.studies.paper.presets import PRESETS, from_settings
from core.workspace import settings


@pytest.mark.slow
def test_the_duopoly_is_near_0_865():
    table = paper_figure(4, replace(PRESETS["consistent"], duopoly_betas=(2,))).table
    assert table.query("mu == 0")["ratio"].tolist() == pytest.approx([0.865] * 2, abs=0.012)


@pytest.mark.slow
@pytest.mark.parametrize("reading", PRESETS)
@pytest.mark.parametrize("number", TITLES)
def test_every_figure_has_its_panels(number, reading):
    charts = panels(paper_figure(number, replace(PRESETS[reading], size=40, draws=3)))
    assert len(charts) == (6 if number == 7 else 3)
    assert all(chart.layout.xaxis.title.text and chart.layout.yaxis.title.text for _, chart in charts)


def test_the_printed_single_price_is_shown_beside_the_best_one():
    figure = paper_figure(5, PRESETS["printed"])
    prices = figure.table.groupby("scheme")["price"].unique()
    assert prices["uniform"].tolist() == [1]
    assert set(np.round(prices["two-price"], 9)) <= {0.85, 1.15}
    assert "the best one is 1.25" in figure.notes[1]


def test_verdicts_follow_the_values():
    """Networks this small have no large hubs, so the gain that holds at full size must fail here."""
    table = claims.claims_table(*(claims.measure_claims(reading, 12, 3, 0) for reading in PRESETS)).set_index("Claim")
    gain = float(table.loc["A monopoly gains up to 25%", "Consistent"].split("%")[0])
    assert 0 < gain < 20
    assert table.loc["A monopoly gains up to 25%", "Verdict"] == "Fails"
    assert table.loc["Prices fall with centrality", "Verdict"] == "Holds"
    assert claims.claim_statuses([claims.ClaimResult("", None)], [claims.ClaimResult("", True)]) == [
        claims.ClaimStatus.ONLY_PRINTED
    ]


def test_the_verdict_on_degree_follows_what_counts_alone_capture():
    """Four clients with two ties each can be wired in hardly any other way."""

    def result(size):
        return claims._ClaimTests(
            replace(PRESETS["consistent"], size=size, draws=2), False, LOCAL
        ).degree_is_not_enough()

    assert (result(4).holds, result(500).holds) == (False, True)


def test_every_setting_can_be_changed():
    setup = from_settings({**settings.DEFAULTS, "reading": "printed", "paper_betas": "4, 2.5", "paper_mu": 0.3})
    assert (setup.betas, setup.mu, setup.price) == ((4, 2.5), 0.3, 1)
    with pytest.raises(InputError, match="list of"):
        from_settings({**settings.DEFAULTS, "paper_betas": "many"})
