"""Charts are saved from the Dashboard and from other pages."""

from xml.etree import ElementTree

import pytest
from PIL import Image
from playwright.sync_api import expect


def saved(visitor, kind, within=None):
    with visitor.page.expect_download() as started:
        (within or visitor.page).get_by_role("button", name=kind).first.click()
    visitor.settle()
    return started.value


def words_in(download):
    return set(ElementTree.parse(download.path()).getroot().itertext())


def test_charts_are_saved_under_telling_names(visit, address):
    visitor = visit(f"{address}/?network=supply-chain&mu=0.3")
    page = visitor.page
    page.get_by_label("Save this curve").click()
    curve = saved(visitor, "SVG")
    assert curve.suggested_filename == "supply-chain-generated-profit-ratio-over-mu.svg"
    assert {"μ = 0.3", "Lower bound"} <= words_in(curve)

    page.get_by_label("Save this scatter").click()
    scatter = saved(visitor, "PNG")
    assert scatter.suggested_filename == "supply-chain-generated-price-against-centrality.png"
    with Image.open(scatter.path()) as image:
        assert image.info["dpi"] == pytest.approx((600, 600), abs=0.1)

    visitor.open("Competition")
    expect(page.locator(".legendtext").first).to_be_visible()
    rounds = saved(visitor, "SVG", page.locator("[class*=st-key-save_chart_]").first)  # a later one may load sooner
    assert rounds.suggested_filename == "supply-chain-generated-each-vendors-mean-price-round-by-round.svg"
    assert {"Vendor 1", "Vendor 2", "Round"} <= words_in(rounds)
    expect(page.locator(".modebar-btn").first).to_be_attached()
    expect(page.locator('.modebar-btn[data-title*="Download"]')).to_have_count(0)
