"""Groups of clients with more ties among themselves than to the rest."""

import numpy as np
from scipy import sparse

from ..base.arrays import Indices

# networkx's Louvain takes about a second at this size.
LOUVAIN_CLIENTS = 2500
LOUVAIN_PAIRS = 25_000
SPREADING_ROUNDS = 12


def communities(contacts: sparse.csr_array) -> Indices:
    """Return a community number for each client.

    Louvain runs on the best-connected clients. In a large network the others then join the community of most of
    their contacts, and any that this does not reach stay alone.
    """
    import networkx

    size = contacts.shape[0]
    core = np.sort(np.argsort(-np.diff(contacts.indptr), kind="stable")[:LOUVAIN_CLIENTS])
    pairs = sparse.triu(contacts[core][:, core]).tocoo()
    sample = np.sort(np.random.default_rng(0).permutation(pairs.nnz)[:LOUVAIN_PAIRS])
    graph = networkx.Graph(zip(pairs.row[sample].tolist(), pairs.col[sample].tolist(), strict=True))
    labels = np.full(size, -1)
    partition = networkx.community.louvain_communities(graph, seed=0, threshold=1e-4) if len(graph) else []
    for number, members in enumerate(partition):
        labels[core[list(members)]] = number
    for _ in range(SPREADING_ROUNDS):
        waiting = np.flatnonzero(labels < 0)
        placed = np.flatnonzero(labels >= 0)
        membership = sparse.csr_array(
            (np.ones(len(placed)), (placed, labels[placed])), shape=(size, len(partition) + 1)
        )
        votes = (contacts[waiting] @ membership).tocoo()
        if not votes.nnz:
            break
        weakest_first = np.argsort(votes.data, kind="stable")
        labels[waiting[votes.row[weakest_first]]] = votes.col[weakest_first]
    alone = labels < 0
    labels[alone] = len(partition) + np.arange(alone.sum())
    return labels
