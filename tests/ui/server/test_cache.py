import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import core
from core.base import limits
from core.base.columns import names
from core.networks.network import Network
from ui.server.bounded_cache import OVERHEAD, BoundedCache
from ui.server.cache import cached, fingerprint, forget, one_run


def test_one_changed_weight_among_many_is_another_key():
    network = core.generate("random", 300_000)
    weights = network.ties.data.copy()
    weights[123_457] = 2
    edited = Network(
        network.clients,
        sparse.csr_array((weights, network.ties.indices, network.ties.indptr), network.ties.shape),
        network.name,
    )
    total = cached(lambda network: network.ties.sum())
    assert total(edited) == total(network) + 1


def test_equal_content_is_computed_once():
    calls = []
    count = cached(lambda network: calls.append(network.size))
    count(core.generate("star", 5))
    count(core.generate("star", 5))
    count(core.generate("star", 5).with_clients(alpha=3.0))
    assert calls == [5, 5]


def test_only_so_many_runs_compute_at_once_and_a_failure_gives_its_turn_back():
    busy, most = set(), []

    def visit(number):
        with suppress(ZeroDivisionError), one_run(None):
            cached(lambda number: busy.add(number))(number)
            time.sleep(0.02)
            most.append(len(busy))
            busy.remove(number)
            cached(lambda number: number / 0)(number + 0.5)

    with ThreadPoolExecutor(8) as pool:
        list(pool.map(visit, range(16)))
    assert len(most) == 16
    assert max(most) <= limits.HOSTED.jobs


def test_an_argument_without_a_digest_is_no_key():
    with pytest.raises(TypeError):
        fingerprint(np.ones(3))


def test_the_store_is_bounded_in_bytes_and_drops_the_least_recently_used():
    store = BoundedCache(250_000, 60)
    store.put("a", np.ones(10_000))
    store.put("b", np.ones(10_000))
    store.get("a")
    store.put("c", np.ones(15_000))
    store.put("too large", np.ones(50_000))
    assert [key for key in ("a", "b", "c", "too large") if store.get(key)[0]] == ["a", "c"]
    assert store.bytes == 200_000 + 2 * OVERHEAD


def test_a_shared_array_is_counted_once():
    store, shared = BoundedCache(10**6, 60), np.ones(10_000)
    store.put("a", (shared,))
    store.put("b", {"view": shared[:5]})
    assert store.bytes == 80_000 + 2 * OVERHEAD


def test_old_entries_leave_without_a_visit():
    store = BoundedCache(10**6, 0.05)
    store.put("a", np.ones(10))
    for _ in range(200):
        if not len(store):
            break
        time.sleep(0.05)
    assert (len(store), store.bytes) == (0, 0)


def test_a_shared_part_that_grows_is_counted_at_its_new_size_and_leaves_no_credit():
    store = BoundedCache(100_000, 60)
    ids = pd.Index([f"client {number}" for number in range(500)])
    store.put("network", ids)
    before = store.bytes
    ids.get_loc("client 7")  # builds the index's hash table
    store.put("plan", [ids])
    assert store.bytes == ids.memory_usage(deep=True) + 2 * OVERHEAD > before + OVERHEAD
    store.put("everything else", np.zeros(12_000))
    assert (len(store), store.bytes) == (1, 96_000 + OVERHEAD)


def test_a_visitor_takes_along_what_only_it_used():
    cache = BoundedCache(10**6, 60)
    for key, owner in (("example", None), ("own", "a"), ("shared", "a")):
        cache.put(key, np.ones(9), owner)
    assert cache.get("example", "a")[0] and cache.get("shared", "b")[0]
    cache.forget("a")
    assert [cache.get(key)[0] for key in ("example", "own", "shared")] == [True, False, True]


def test_a_visitor_takes_along_the_names_that_were_tried_as_a_header(tmp_path):
    (tmp_path / "ties.csv").write_text("Alder Dental,Birch Hosting\nCedar Law,Birch Hosting\n")
    core.read(tmp_path / "ties.csv")
    remembered = [value for value in vars(names).values() if hasattr(value, "cache_info")]
    assert any(memory.cache_info().currsize for memory in remembered)
    forget("a")
    assert not any(memory.cache_info().currsize for memory in remembered)
