"""Nobody who holds a network's client table can change the network."""

from dataclasses import FrozenInstanceError, replace

import numpy as np
import pytest

from tests.support.reference import star


@pytest.fixture
def network():
    return star().with_clients(price=50.0, sector="Retail")


def test_changes_to_the_table_that_a_network_gives_out_stay_in_that_table(network):
    table = network.clients
    table.loc[table.index[0], ["price", "sector"]] = [1.0, "Other"]
    table["usage"] = 3.0
    del table["sector"]
    assert table["price"].iloc[0] == 1
    assert network.clients.to_dict("list") == {"price": [50] * 4, "sector": ["Retail"] * 4}


def test_changes_to_the_table_that_a_network_was_made_from_do_not_reach_it(network):
    table = network.clients
    made = replace(network, clients=table)
    table.iloc[0, 0] = 1.0
    assert made.figure("price").tolist() == [50] * 4


def test_neither_the_table_nor_a_figure_can_be_written_over(network):
    with pytest.raises(FrozenInstanceError):
        network.clients = network.clients
    with pytest.raises(ValueError, match="read-only"):
        network.figure("price")[0] = 1


def test_reading_the_table_copies_no_cells(network):
    assert np.shares_memory(network.clients["price"].to_numpy(), network.figure("price"))
