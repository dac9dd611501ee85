"""The rules that follow every format: broken rows, weights, direction, repeats and the client table."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from ..base import checks, words
from ..base.arrays import Indices, Mask, Vector
from ..base.columns import cells
from ..base.errors import InputError, Remedy
from ..base.hints import hinted
from ..networks.network import Network, bare_clients, tie_matrix
from .billing.ledger.roles import line_roles
from .clients.client_columns import chosen_columns, join_columns
from .clients.client_lists import note_unmatched, usable_rows
from .clients.spellings import near_matches
from .graphs.column_ties import column_ties, partner_columns
from .merging import added_graphs, under_ids_of, with_attributes
from .raw import AddedTies, RawClients, RawGraph
from .report import Job, blamed_on
from .tables import grades, numbers
from .tables.ids import are_errors, index_ids

# Smaller weights would overflow when a row is scaled to sum to 1.
TINY_WEIGHT = 1e-200


def build_network(
    raw: RawGraph, job: Job, networks: Sequence[Network] = (), tables: Sequence[RawClients] = ()
) -> tuple[Network, tuple[int, int] | None]:
    """Return the network, and the ends of its first tie in the file's order. `networks` and `tables` add to it."""
    job.limits.check_size(ties=len(raw.sources) + sum(network.tie_count for network in networks))
    raw, weights = _sound_rows(raw, job)
    lists = _client_lists(raw, tables)
    more = added_graphs(networks, raw, lists, job)
    added = [*more, *_from_columns(lists)]
    # Each column that names firms, in an order that the steps below rely on: the lists, the ends, then what is added.
    columns = [clients.ids for clients in lists]
    columns += [raw.sources, raw.targets]
    for each in added:
        columns += [each.providers, each.dependants, each.ids]
    ids, mentions = index_ids(columns, job, from_table=raw.from_table)
    if not len(ids):
        raise InputError("The file is empty: it has no ties and no clients. Add a row such as A,B for each tie.")
    has_column_ties = len(added) > len(more)
    ids, mentions = _spelt_alike(ids, lists, mentions, has_column_ties=has_column_ties)
    sources, targets, *added_ends = mentions[len(lists) :]
    network = _with_lists(ids, lists, mentions, raw)
    ties, example = _own_ties(raw, len(ids), sources, targets, weights, job)
    for index, each in enumerate(added):
        providers, dependants, firms = added_ends[3 * index : 3 * index + 3]
        ties = _with_added(ties, each, providers, dependants, job)
        if len(each.attributes.columns):
            in_tables = [positions for clients, positions in zip(lists, mentions, strict=False) if clients.listed]
            network = with_attributes(network, each.attributes, firms, _marked(in_tables, len(ids)))
    has_dependants = np.diff(ties.indptr) > 0
    has_providers = np.bincount(ties.indices, minlength=len(ids)) > 0
    if len(sources):
        job.tally((~has_dependants & ~has_providers).sum(), "Kept {} with no ties.", "client")
    return replace(network, ties=ties), example


def _client_lists(raw: RawGraph, tables: Sequence[RawClients]) -> list[RawClients]:
    """Return the usable rows of every list of clients, with the main client table last."""
    lists = [usable_rows(clients, raw) for clients in raw.clients]
    further = [usable_rows(table, raw) for table in tables]
    if not lists or not lists[-1].listed:
        return lists + further
    *nodes, main = lists
    return [*nodes, *(under_ids_of(table, main) for table in further), main]


def _marked(mentions: list[Indices], size: int) -> Mask:
    marks = np.zeros(size, bool)
    for positions in mentions:
        marks[positions] = True
    return marks


def _from_columns(lists: list[RawClients]) -> list[AddedTies]:
    """The ties in the client table's own columns, unless they are the only ones and so already read."""
    if not lists or not lists[-1].listed:
        return []
    table = lists[-1]
    with blamed_on(table.job):
        columns = line_roles(table).get("depends_on", [])
    table.job.report.partners = [name for name in partner_columns(table) if name not in columns]
    if not columns or table.gave_ties:
        return []
    ties = column_ties(table, columns, table.job)
    origin = words.listing(columns, len(columns))
    return [AddedTies(ties.targets, ties.sources, np.ones(len(ties.sources)), origin, cells.column([]), pd.DataFrame())]


def _spelt_alike(
    ids: pa.Array, lists: list[RawClients], mentions: list[Indices], *, has_column_ties: bool
) -> tuple[pa.Array, list[Indices]]:
    """The ids and their mentions, once near matches between the client table and the ties are one client."""
    if not lists or not lists[-1].listed:
        return ids, mentions
    table = len(lists) - 1
    from_table = {table}
    if lists[-1].gave_ties:
        from_table.add(table + 1)
    if has_column_ties:
        from_table.add(len(mentions) - 2)
    in_ties = np.zeros(len(ids), bool)
    in_table = np.zeros(len(ids), bool)
    for index, positions in enumerate(mentions):
        side = in_table if index in from_table else in_ties
        side[positions] = True
    same = near_matches(ids, in_ties, in_table, lists[-1].job)
    if same is None:
        return ids, mentions
    kept, codes = np.unique(same, return_inverse=True)
    return ids.take(kept), [codes[positions] for positions in mentions]


def _with_lists(ids: pa.Array, lists: list[RawClients], mentions: list[Indices], raw: RawGraph) -> Network:
    """Return the clients with all that the lists say of them, and no ties yet."""
    ends = mentions[len(lists) :]
    known = _marked(ends, len(ids))
    clients = bare_clients(ids)
    currency = raw.currency
    usage_is_revenue = raw.usage_is_revenue
    contracts = None
    rows = None
    for entry, positions in zip(lists, mentions, strict=False):
        # A graph's nodes are compared with its own ties alone.
        note_unmatched(entry, positions, known if entry.listed else _marked(ends[:2], len(ids)), ids)
        with blamed_on(entry.job):
            joined = join_columns(clients, entry, positions)
        currency = joined.currency or currency
        contracts = joined.contracts or contracts
        if joined.rows is not None:
            rows = joined.rows
        if joined.usage_is_revenue is not None:
            usage_is_revenue = joined.usage_is_revenue
        known[positions] = True
    roles = {role: name for entry in lists for role, name in chosen_columns(entry).items()}
    no_ties = sparse.csr_array((len(ids), len(ids)))
    network = Network(clients, no_ties, currency=currency[:8], contracts=contracts, rows=rows)
    return replace(network, usage_is_revenue=usage_is_revenue).with_roles(roles)


def _own_ties(
    raw: RawGraph, size: int, sources: Indices, targets: Indices, weights: Vector, job: Job
) -> tuple[sparse.csr_array, tuple[int, int] | None]:
    is_self_tie = sources == targets
    is_weightless = ~is_self_tie & (np.abs(weights) <= TINY_WEIGHT)
    real = ~is_self_tie & (weights > TINY_WEIGHT)
    job.tally(max(is_self_tie.sum() - raw.placeholders, 0), "Dropped {} from a client to itself.", "tie")
    job.tally(is_weightless.sum(), "Dropped {} with weight 0.", "tie")
    example = None
    if real.any():
        first = cells.first(real)
        example = (int(sources[first]), int(targets[first]))
    two_way = np.broadcast_to(False if raw.two_way is None else raw.two_way, real.shape)
    ties = _ties(size, sources[real], targets[real], weights[real], two_way[real], job)
    is_unstated = raw.two_way is None and job.report.direction == "forward" and job.direction != "both"
    if is_unstated and ties.nnz > 1 and _never_returned(ties):
        job.guess(hinted("No pair appears both ways. If these ties are mutual, make them two-way", "--direction both"))
    return ties, example


def _with_added(
    ties: sparse.csr_array, added: AddedTies, providers: Indices, dependants: Indices, job: Job
) -> sparse.csr_array:
    real = providers != dependants
    given = tie_matrix(ties.shape[0], providers[real], dependants[real], added.weights[real])
    repeated = given.multiply(ties > 0)
    joined = sparse.csr_array(ties + (given - repeated))
    joined.eliminate_zeros()
    new = joined.nnz - ties.nnz
    text = f"Added {words.count(new, 'tie')} from {added.origin}."
    if new != given.nnz:
        text += f" It repeats {given.nnz - new:,} more, which count once."
    job.note(text)
    job.limits.check_size(ties=joined.nnz)
    return joined


def _sound_rows(raw: RawGraph, job: Job) -> tuple[RawGraph, Vector]:
    """Refuse or skip broken rows, and read the weights."""
    no_source = ~cells.filled(raw.sources)
    no_target = ~cells.filled(raw.targets)
    if raw.from_table:
        no_source |= are_errors(raw.sources)
        no_target |= are_errors(raw.targets)
    weights: Vector = np.ones(len(raw.sources))
    bad: Mask = np.zeros(len(raw.sources), bool)
    if raw.weights is not None:
        parsed = numbers.parse(grades.as_numbers(raw.weights, job), raw.places, job)
        weights = parsed.values
        bad = parsed.bad | (np.abs(parsed.values) > checks.LARGEST)
    overfull = np.zeros(len(bad), bool) if raw.overfull is None else raw.overfull
    broken = no_source | no_target | bad | overfull
    if broken.any():
        row = cells.first(broken)
        if overfull[row]:
            fault = "has more cells than the table has columns. Put any cell that contains the separator in quotes"
        elif no_source[row]:
            fault = "has no source. Fill it in"
        elif no_target[row]:
            fault = "has no target. Fill it in"
        else:
            text = raw.weights[row].as_py() if raw.weights is not None else ""
            fault = f"has the weight {words.quoted(text)}, which is not a finite number of a usable size. Correct it"
        _refuse_or_skip(broken, fault, raw, job)
        raw = raw.take(np.flatnonzero(~broken))
        weights = weights[~broken]
    job.tally(np.isnan(weights).sum(), "Gave weight 1 to {} with an empty weight.", "tie")
    weights = np.nan_to_num(weights, nan=1.0, copy=False)
    _check_negative(raw, weights, job)
    return raw, weights


def _check_negative(raw: RawGraph, weights: Vector, job: Job) -> None:
    negative = weights < -TINY_WEIGHT
    if negative.any():  # a self-tie is dropped whatever its weight
        negative &= cells.mask(pc.not_equal(raw.sources, raw.targets))
    if not negative.any():
        return
    if job.options.negative != "drop":
        found = f"{words.count(int(negative.sum()), 'tie has', 'ties have')} a negative weight"
        raise InputError(
            hinted(
                f"{found}, first on {raw.places.at(cells.first(negative))}. In this model protection can only help a "
                "contact. Correct the weights, or drop those ties",
                "--negative drop",
            ),
            Remedy("Drop the negative ties", {"negative": "drop"}),
        )
    job.tally(negative.sum(), "Dropped {} with a negative weight.", "tie")


def _refuse_or_skip(broken: Mask, fault: str, raw: RawGraph, job: Job) -> None:
    place = raw.places.at(cells.first(broken))
    total = words.count(int(broken.sum()), "broken row")
    if not job.options.skip_broken:
        raise InputError(
            hinted(f"{place.capitalize()} {fault}, or skip {total}", "--skip-broken"),
            Remedy(f"Skip {total}", {"skip_broken": True}),
        )
    job.note(f"Skipped {total}, first on {place}.")


def _ties(size: int, sources: Indices, targets: Indices, weights: Vector, two_way: Mask, job: Job) -> sparse.csr_array:
    if job.direction == "reverse":
        sources, targets = targets, sources
    if job.direction == "both":
        two_way = np.ones(len(sources), bool)
    job.tally(two_way.sum(), "Counted {} in both directions.", "two-way tie")
    if two_way.any():
        return_sources = targets[two_way]
        return_targets = sources[two_way]
        sources = np.concatenate([sources, return_sources])
        targets = np.concatenate([targets, return_targets])
        weights = np.concatenate([weights, weights[two_way]])
    ties = tie_matrix(size, sources, targets, weights)
    job.tally(len(sources) - ties.nnz, "Added {} to an earlier tie between the same clients.", "repeat")
    job.limits.check_size(ties=ties.nnz)
    return ties


def _never_returned(ties: sparse.csr_array) -> bool:
    return not ties.multiply(ties.T).nnz
