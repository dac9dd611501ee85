import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from core.networks import edits
from core.networks.network import Network, bare_clients, tie_matrix


@st.composite
def networks(draw):
    ids = draw(st.lists(st.sampled_from("abcde"), min_size=1, unique=True))
    ends = st.integers(0, len(ids) - 1)
    weights = draw(st.dictionaries(st.tuples(ends, ends), st.sampled_from([1.0, 2.5])))
    weights = {pair: weight for pair, weight in weights.items() if pair[0] != pair[1]}
    clients = bare_clients(ids)
    for name, values, kind in (("alpha", [None, 2.0, 3.0], float), ("sector", [None, "IT", "Food"], "str")):
        cells = [draw(st.sampled_from(values)) for _ in ids]
        if any(cells):
            clients[name] = pd.Series(cells, clients.index, kind)
    sources, targets = np.array(list(weights), int).reshape(-1, 2).T
    return Network(clients, tie_matrix(len(ids), sources, targets, np.array(list(weights.values()))))


def content(network):
    cells = network.clients.dropna(axis=1, how="all").stack().dropna().to_dict()
    return set(network.ids), cells, set(network.tie_table().itertuples(index=False))


@given(networks(), networks())
def test_the_difference_between_two_networks_turns_the_one_into_the_other(before, after):
    edit = edits.difference(before, after)
    assert content(edits.apply(edit, before)) == content(after)
    assert bool(edit) == (content(before) != content(after))
