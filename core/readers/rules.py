"""The rules that follow every format: broken rows, weights, direction, repeats and the client table."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from .. import checks, words
from ..arrays import Indices, Mask, Vector
from ..errors import InputError, Remedy
from ..networks.network import Network, bare_clients, tie_matrix
from . import cells, numbers
from .client_columns import join_columns
from .ids import SPREADSHEET_ERRORS, index_ids
from .raw import RawClients, RawGraph
from .report import Job

# Smaller weights would overflow when a row is scaled to sum to 1.
TINY_WEIGHT = 1e-200
MOST_LISTED = 1000


def build_network(raw: RawGraph, job: Job) -> tuple[Network, tuple[int, int] | None]:
    """The network, and the ends of its first tie in the order that the file gives them."""
    job.limits.check_size(ties=len(raw.sources))
    raw, weights = _sound_rows(raw, job)
    lists = [_by_label(_with_ids(clients), raw) for clients in raw.clients]
    ids, (*listed, sources, targets) = index_ids(
        [*(clients.ids for clients in lists), raw.sources, raw.targets], job, from_table=raw.from_table
    )
    if not len(ids):
        raise InputError("The file is empty: it has no ties and no clients. Add a row such as A,B for each tie.")
    clients, currency = bare_clients(ids), raw.currency
    known = np.zeros(len(ids), bool)
    known[sources] = known[targets] = True
    for entry, positions in zip(lists, listed, strict=True):
        _note_unmatched(entry, positions, known, ids)
        with blamed_on(entry.job):
            currency = join_columns(clients, entry, positions) or currency
        known[positions] = True
    real = (sources != targets) & (weights > TINY_WEIGHT)
    job.tally((sources == targets).sum(), "Dropped {} from a client to itself.", "tie")
    job.tally(((sources != targets) & (np.abs(weights) <= TINY_WEIGHT)).sum(), "Dropped {} with weight 0.", "tie")
    example = (int(sources[cells.first(real)]), int(targets[cells.first(real)])) if real.any() else None
    two_way = np.broadcast_to(False if raw.two_way is None else raw.two_way, real.shape)
    ties = _ties(len(ids), sources[real], targets[real], weights[real], two_way[real], job)
    if raw.two_way is None and job.options.direction != "both" and ties.nnz > 1 and _never_returned(ties):
        job.note("No pair appears both ways. If these ties are mutual, make them two-way (--direction both).")
    loners = (np.diff(ties.indptr) == 0) & (np.bincount(ties.indices, minlength=len(ids)) == 0)
    job.tally(loners.sum(), "Kept {} with no ties.", "client")
    return Network(clients, ties, currency=currency[:8]), example


@contextmanager
def blamed_on(job: Job) -> Iterator[None]:
    """Say in any refusal that it is about the client table, if it is."""
    try:
        yield
    except InputError as error:
        if not job.prefix:
            raise
        raise InputError(f"In the client table: {error}", *error.remedies) from error


def _sound_rows(raw: RawGraph, job: Job) -> tuple[RawGraph, Vector]:
    """Refuse or skip broken rows, and read the weights."""
    errors = pa.array(["", *(SPREADSHEET_ERRORS if raw.from_table else ())])
    no_source, no_target = (cells.mask(pc.is_in(ends, errors)) for ends in (raw.sources, raw.targets))
    weights: Vector = np.ones(len(raw.sources))
    bad: Mask = np.zeros(len(raw.sources), bool)
    if raw.weights is not None:
        parsed = numbers.parse(raw.weights, raw.places, job)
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
        raw, weights = _select(raw, ~broken), weights[~broken]
    job.tally(np.isnan(weights).sum(), "Gave weight 1 to {} with an empty weight.", "tie")
    weights = np.nan_to_num(weights, nan=1.0, copy=False)
    if (negative := weights < -TINY_WEIGHT).any():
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


def _select(raw: RawGraph, rows: Mask) -> RawGraph:
    return replace(
        raw,
        sources=raw.sources.filter(rows),
        targets=raw.targets.filter(rows),
        places=raw.places.select(rows),
        two_way=raw.two_way[rows] if isinstance(raw.two_way, np.ndarray) else raw.two_way,
    )


def _ties(size: int, sources: Indices, targets: Indices, weights: Vector, two_way: Mask, job: Job) -> sparse.csr_array:
    if job.options.direction == "reverse":
        sources, targets = targets, sources
    if job.options.direction == "both":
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


def _with_ids(clients: RawClients) -> RawClients:
    has_id = cells.filled(clients.ids)
    if has_id.all():
        return clients
    place = clients.places.at(cells.first(~has_id))
    if not clients.job.options.skip_broken:
        with blamed_on(clients.job):
            raise InputError(
                f"{place.capitalize()} has a client with no id. Fill it in, or skip such rows (--skip-broken).",
                Remedy("Skip broken rows", {"skip_broken": True}),
            )
    clients.job.tally((~has_id).sum(), f"Skipped {{}} with no id, first on {place}.", "client")
    columns = {name: column.filter(has_id) for name, column in clients.columns.items()}
    return replace(clients, ids=clients.ids.filter(has_id), columns=columns, places=clients.places.select(has_id))


def _by_label(table: RawClients, raw: RawGraph) -> RawClients:
    """Join by label where no id matches, as when a graph file numbers its nodes and the table names them."""
    own = raw.clients[0]
    if (
        not table.listed
        or own.listed
        or "label" not in own.roles
        or pc.any(pc.is_in(table.ids, own.ids.combine_chunks())).as_py()
    ):
        return table
    labels = own.columns[own.roles["label"]].combine_chunks()
    found = pc.index_in(table.ids, labels)
    if found.null_count == len(found) or len(pc.unique(labels)) < len(labels):
        return table
    table.job.note("No id matches the network's, so clients were matched by their labels.")
    return replace(table, ids=pc.coalesce(own.ids.take(found), table.ids))


def _note_unmatched(clients: RawClients, positions: Indices, known: Mask, ids: pa.Array) -> None:
    here = np.zeros(len(known), bool)
    here[positions] = True
    findings = {"Only in the network": (known & ~here, "Found {} in the ties but not in the list of clients")}
    if clients.listed:
        findings["Only in the client table"] = (here & ~known, "Added {} found here but not in the network")
    for side, (which, template) in findings.items():
        if which.any() and (clients.listed or len(positions)):
            shown = ids.take(np.flatnonzero(which)[:MOST_LISTED]).to_pylist()
            clients.job.report.unmatched[side] = shown
            clients.job.tally(which.sum(), f"{template}: {words.listing(shown, int(which.sum()))}.", "client")
    if clients.listed and known.any() and not (here & known).any():
        clients.job.note("No id matches the network's. Check that the right column was taken as the id.")
