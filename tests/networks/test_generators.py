import zlib

import numpy as np
import pytest

import core
from core.networks.generators import KINDS, Recipe, draw_ties
from core.workspace.examples.examples import EXAMPLES


@pytest.mark.parametrize("size", [1, 2, 3, 80])
@pytest.mark.parametrize("kind", KINDS)
def test_ties_run_from_older_to_newer_and_follow_the_seed(kind, size):
    network = core.generate(kind, size, seed=4)
    ties = network.ties.toarray()
    assert network.size == size
    assert not np.tril(ties).any()
    assert np.array_equal(ties, core.generate(kind, size, seed=4).ties.toarray())
    if size == 80 and kind != "star":
        assert not np.array_equal(ties, core.generate(kind, size, seed=5).ties.toarray())


CHECKSUMS = {
    "attachment": 2734654575,
    "tree": 3398309374,
    "star": 3181938104,
    "small-world": 3570465084,
    "random": 2793238193,
    "communities": 146407398,
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_recipe_keeps_its_network_because_links_depend_on_that(kind):
    assert zlib.crc32(core.generate(kind, 50, seed=1).ties.toarray().astype(np.uint8).tobytes()) == CHECKSUMS[kind]


@pytest.mark.parametrize("exponent", [2.5, 3, 4])
def test_a_newcomer_chooses_in_proportion_to_degree_plus_offset(exponent):
    # With one tie each, clients 0 and 1 start with degrees 2 (it counts as having made a tie) and 1.
    recipe = Recipe("attachment", 3, links=1, exponent=exponent)
    share = np.mean([draw_ties(recipe, draw)[0, 2] for draw in range(1500)])
    assert share == pytest.approx((exponent - 1) / (2 * exponent - 3), abs=0.04)


@pytest.mark.parametrize("children", [1, 3])
def test_a_tree_gives_every_client_but_the_root_one_parent(children):
    ties = core.generate("tree", 500, children=children).ties
    assert ties.sum(axis=0).tolist() == [0] + [1] * 499


def test_a_tree_that_keeps_dying_out_gets_a_message():
    with pytest.raises(core.InputError, match="dies out"):
        core.generate("tree", 500, children=0.1)


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_prices_at_the_defaults(name):
    network = EXAMPLES[name].build()
    gain = core.price(network).gain_over(core.price(network, "uniform"))
    assert gain > (0.1 if name.startswith("supply") else 0)
