import io

import pandas as pd
import pytest

import core
from core.workspace import settings
from ui.session import downloads
from ui.session.compute import Snapshot


@pytest.fixture(scope="module")
def snapshot():
    return Snapshot(core.generate("attachment", 40, seed=3), settings.DEFAULTS | {"scheme": "tiers", "tiers": 3})


def read(data):
    return pd.read_csv(io.BytesIO(data))


def test_price_lists_hold_the_plan_that_the_settings_choose(snapshot):
    wanted = core.price(snapshot.network, "tiers", tiers=3).table()["price"].tolist()
    assert read(downloads.price_list(snapshot))["price"].tolist() == pytest.approx(wanted)
    assert pd.read_excel(io.BytesIO(downloads.price_book(snapshot)), "Prices")["New price"].tolist() == pytest.approx(
        wanted
    )


@pytest.mark.parametrize("make", [downloads.competition, downloads.changes, downloads.cautious_prices])
def test_other_tables_have_a_row_for_each_client(snapshot, make):
    assert sorted(read(make(snapshot)).iloc[:, 0].astype(str)) == sorted(snapshot.network.ids)
