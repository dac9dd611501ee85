"""The rules that follow every format: broken rows, weights, direction, repeats and the client table."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from .. import checks, words
from ..arrays import Indices, Mask, Vector
from ..errors import InputError, Remedy
from ..networks.network import Network, bare_clients, tie_matrix
from .book.client_columns import chosen_columns, join_columns
from .book.client_lists import note_unmatched, usable_rows
from .book.spellings import near_matches
from .cells import cells, grades, numbers
from .cells.ids import are_errors, index_ids
from .raw import RawClients, RawGraph
from .report import Job, blamed_on

# Smaller weights would overflow when a row is scaled to sum to 1.
TINY_WEIGHT = 1e-200


def build_network(raw: RawGraph, job: Job) -> tuple[Network, tuple[int, int] | None]:
    """The network, and the ends of its first tie in the order that the file gives them."""
    job.limits.check_size(ties=len(raw.sources))
    raw, weights = _sound_rows(raw, job)
    lists = [usable_rows(clients, raw) for clients in raw.clients]
    ids, (*listed, sources, targets) = index_ids(
        [*(clients.ids for clients in lists), raw.sources, raw.targets], job, from_table=raw.from_table
    )
    if not len(ids):
        raise InputError("The file is empty: it has no ties and no clients. Add a row such as A,B for each tie.")
    ids, (*listed, sources, targets) = _spelt_alike(ids, lists, [*listed, sources, targets])
    clients, currency = bare_clients(ids), raw.currency
    contracts = None
    known = np.zeros(len(ids), bool)
    known[sources] = known[targets] = True
    for entry, positions in zip(lists, listed, strict=True):
        note_unmatched(entry, positions, known, ids)
        with blamed_on(entry.job):
            joined = join_columns(clients, entry, positions)
        currency = joined.currency or currency
        contracts = joined.contracts or contracts
        known[positions] = True
    real = (sources != targets) & (weights > TINY_WEIGHT)
    job.tally(max((sources == targets).sum() - raw.placeholders, 0), "Dropped {} from a client to itself.", "tie")
    job.tally(((sources != targets) & (np.abs(weights) <= TINY_WEIGHT)).sum(), "Dropped {} with weight 0.", "tie")
    example = (int(sources[cells.first(real)]), int(targets[cells.first(real)])) if real.any() else None
    two_way = np.broadcast_to(False if raw.two_way is None else raw.two_way, real.shape)
    ties = _ties(len(ids), sources[real], targets[real], weights[real], two_way[real], job)
    if (
        raw.two_way is None
        and job.report.direction == "forward"
        and job.direction != "both"
        and ties.nnz > 1
        and _never_returned(ties)
    ):
        job.guess("No pair appears both ways. If these ties are mutual, make them two-way (--direction both).")
    loners = (np.diff(ties.indptr) == 0) & (np.bincount(ties.indices, minlength=len(ids)) == 0)
    job.tally(loners.sum() * bool(len(sources)), "Kept {} with no ties.", "client")
    roles = {role: name for entry in lists for role, name in chosen_columns(entry).items()}
    return Network(clients, ties, currency=currency[:8], contracts=contracts).with_roles(roles), example


def _spelt_alike(ids: pa.Array, lists: list[RawClients], mentions: list[Indices]) -> tuple[pa.Array, list[Indices]]:
    """The ids and their mentions, once near matches between the client table and the ties are one client."""
    if not lists or not lists[-1].listed:
        return ids, mentions
    in_ties, in_table = np.zeros((2, len(ids)), bool)
    for index, positions in enumerate(mentions):
        if not (lists[-1].gave_ties and index == len(lists)):
            (in_table if index == len(lists) - 1 else in_ties)[positions] = True
    if (same := near_matches(ids, in_ties, in_table, lists[-1].job)) is None:
        return ids, mentions
    kept, codes = np.unique(same, return_inverse=True)
    return ids.take(kept), [codes[positions] for positions in mentions]


def _sound_rows(raw: RawGraph, job: Job) -> tuple[RawGraph, Vector]:
    """Refuse or skip broken rows, and read the weights."""
    no_source, no_target = (
        ~cells.filled(ends) | (raw.from_table and are_errors(ends)) for ends in (raw.sources, raw.targets)
    )
    weights: Vector = np.ones(len(raw.sources))
    bad: Mask = np.zeros(len(raw.sources), bool)
    if raw.weights is not None:
        parsed = numbers.parse(grades.as_numbers(raw.weights, job), raw.places, job)
        weights, bad = parsed.values, parsed.bad | (np.abs(parsed.values) > checks.LARGEST)
    overfull = np.zeros(len(bad), bool) if raw.overfull is None else raw.overfull
    broken = no_source | no_target | bad | overfull
    if broken.any():
        row = cells.first(broken)
        if overfull[row]:
            fault = "has more cells than the table has columns. Put any cell that contains the separator in quotes"
        elif no_source[row] or no_target[row]:
            fault = f"has no {'source' if no_source[row] else 'target'}. Fill it in"
        else:
            text = raw.weights[row].as_py() if raw.weights is not None else ""
            fault = f"has the weight {words.quoted(text)}, which is not a finite number of a usable size. Correct it"
        _refuse_or_skip(broken, fault, raw, job)
        raw, weights = raw.take(np.flatnonzero(~broken)), weights[~broken]
    job.tally(np.isnan(weights).sum(), "Gave weight 1 to {} with an empty weight.", "tie")
    weights = np.nan_to_num(weights, nan=1.0, copy=False)
    negative = weights < -TINY_WEIGHT
    if negative.any():  # a self-tie is dropped whatever its weight
        negative &= cells.mask(pc.not_equal(raw.sources, raw.targets))
    if negative.any():
        found = f"{words.count(int(negative.sum()), 'tie has', 'ties have')} a negative weight"
        if job.options.negative != "drop":
            raise InputError(
                f"{found}, first on {raw.places.at(cells.first(negative))}. In this model protection can only help a "
                "contact. Correct the weights, or drop those ties (--negative drop).",
                Remedy("Drop the negative ties", {"negative": "drop"}),
            )
        job.tally(negative.sum(), "Dropped {} with a negative weight.", "tie")
    return raw, weights


def _refuse_or_skip(broken: Mask, fault: str, raw: RawGraph, job: Job) -> None:
    place, total = raw.places.at(cells.first(broken)), words.count(int(broken.sum()), "broken row")
    if not job.options.skip_broken:
        raise InputError(
            f"{place.capitalize()} {fault}, or skip {total} (--skip-broken).",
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
        sources, targets = np.concatenate([sources, targets[two_way]]), np.concatenate([targets, sources[two_way]])
        weights = np.concatenate([weights, weights[two_way]])
    ties = tie_matrix(size, sources, targets, weights)
    job.tally(len(sources) - ties.nnz, "Added {} to an earlier tie between the same clients.", "repeat")
    job.limits.check_size(ties=ties.nnz)
    return ties


def _never_returned(ties: sparse.csr_array) -> bool:
    return not ties.multiply(ties.T).nnz
