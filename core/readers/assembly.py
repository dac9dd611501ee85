"""The rules that follow every format: broken rows, weights, direction, repeats and the client table."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from scipy import sparse

from ..base import checks, words
from ..base.arrays import Indices, Mask, Vector
from ..base.columns import cells
from ..base.columns.group_index import GroupIndex
from ..base.errors import InputError, Remedy
from ..base.hints import with_option
from ..networks.network import Network, bare_clients, tie_matrix
from .clients.client_columns import JoinedColumns, add_columns, chosen_columns, may_state_contracts, node_columns
from .clients.client_lists import note_unmatched, usable_rows
from .clients.spellings import near_matches
from .context import ReadContext
from .graphs.shapes.question import NEEDED
from .merging import added_graphs, under_ids_of, with_attributes
from .raw import AddedTies, RawClients, RawGraph
from .report import NameMatches, Report
from .tables import grades, numbers
from .tables.ids import are_errors, index_ids

# Smaller weights would overflow when a row is scaled to sum to 1.
TINY_WEIGHT = 1e-200
MANY_ROWS = 10


@dataclass(frozen=True, eq=False)
class Assembly:
    """A network, the ends of its first tie in the file's order, and what joining its lists of clients showed."""

    network: Network
    first_tie: tuple[int, int] | None
    report: Report
    client_report: Report


def build_network(
    raw: RawGraph, context: ReadContext, networks: Sequence[Network], tables: Sequence[RawClients]
) -> Assembly:
    """Return the network of a file's ties and clients. Further `networks` and `tables` add to it."""
    context.limits.check_size(ties=len(raw.sources) + sum(network.tie_count for network in networks))
    raw, weights = _valid_rows(raw, context)
    lists = _client_lists(raw, tables)
    more = added_graphs(networks, raw, lists, context)
    added = list(more)
    if lists and lists[-1].listed and not lists[-1].gave_ties:
        lists[-1], from_columns = _ties_in_columns(lists[-1])
        added += from_columns
    # Each column that names firms, in an order that the steps below rely on: the lists, the ends, then what is added.
    columns = [clients.ids for clients in lists]
    columns += [raw.sources, raw.targets]
    for each in added:
        columns += [each.providers, each.dependants, each.ids]
    moved = int(bool(lists) and lists[0].only_describes)  # its ids are counted last
    columns = columns[moved:] + columns[:moved]
    ids, mentions = index_ids(columns, context, from_table=raw.from_table, from_csv=bool(raw.file.separator))
    mentions = mentions[-moved:] + mentions[:-moved]
    if not len(ids):
        raise InputError("The file is empty: it has no ties and no clients. Add a row such as A,B for each tie.")
    has_column_ties = len(added) > len(more)
    ids, mentions, spellings = _merge_spellings(ids, lists, mentions, has_column_ties=has_column_ties)
    sources, targets, *added_ends = mentions[len(lists) :]
    network, reports = _with_lists(ids, lists, mentions, spellings, raw)
    ties, first_tie = _main_ties(raw, len(ids), sources, targets, weights, context)
    for index, each in enumerate(added):
        providers, dependants, firms = added_ends[3 * index : 3 * index + 3]
        ties = _add_ties(ties, each, providers, dependants, context)
        if len(each.attributes.columns):
            in_tables = [positions for clients, positions in zip(lists, mentions, strict=False) if clients.listed]
            network = with_attributes(network, each.attributes, firms, _marked(in_tables, len(ids)))
    has_dependants = np.diff(ties.indptr) > 0
    has_providers = np.bincount(ties.indices, minlength=len(ids)) > 0
    if len(sources):
        context.tally((~has_dependants & ~has_providers).sum(), "Kept {} with no ties.", "client")
    report = raw.report
    client_report = raw.client_report
    for clients, joined in zip(lists, reports, strict=True):
        if not clients.listed:
            report = replace(report, names=joined.names)
        elif not clients.context.origin:
            client_report = joined.over(client_report)
    return Assembly(replace(network, ties=ties), first_tie, report, client_report)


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


def _ties_in_columns(table: RawClients) -> tuple[RawClients, list[AddedTies]]:
    """Return a client table, and the ties that its columns of providers give."""
    from .billing.book.column_ties import column_ties, provider_columns

    with table.context.blamed():
        columns = provider_columns(table)
    if not columns:
        return table, []
    ties, table = column_ties(table, columns, table.context)
    origin = words.listing(columns, len(columns))
    weights = np.ones(len(ties.sources))
    return table, [AddedTies(ties.targets, ties.sources, weights, origin, cells.column([]), pd.DataFrame())]


def _merge_spellings(
    ids: pa.Array, lists: list[RawClients], mentions: list[Indices], *, has_column_ties: bool
) -> tuple[pa.Array, list[Indices], NameMatches]:
    """Return the ids and their mentions once near matches between the client table and the ties are one client."""
    if not lists or not lists[-1].listed:
        return ids, mentions, NameMatches()
    table = len(lists) - 1
    from_table = {table}
    if lists[-1].gave_ties:
        from_table.add(table + 1)
    if has_column_ties:
        from_table.add(len(mentions) - 2)
    in_ties = _marked([each for index, each in enumerate(mentions) if index not in from_table], len(ids))
    in_table = _marked([mentions[index] for index in from_table], len(ids))
    same, spellings = near_matches(ids, in_ties, in_table, lists[-1].context)
    if not spellings.joined:
        return ids, mentions, spellings
    kept, codes = np.unique(same, return_inverse=True)
    return ids.take(kept), [codes[positions] for positions in mentions], spellings


def _with_lists(
    ids: pa.Array, lists: list[RawClients], mentions: list[Indices], spellings: NameMatches, raw: RawGraph
) -> tuple[Network, list[Report]]:
    """Return the clients with all that the lists say of them and no ties yet, and a report on each list."""
    ends = mentions[len(lists) :]
    known = _marked(ends, len(ids))
    clients = bare_clients(ids)
    no_ties = sparse.csr_array((len(ids), len(ids)))
    network = Network(clients, no_ties, currency=raw.currency, period=raw.period, usage_is_revenue=raw.usage_is_revenue)
    reports = []
    for entry, positions in zip(lists, mentions, strict=False):
        # A graph's nodes are compared with its own ties alone.
        matches = note_unmatched(entry, positions, known if entry.listed else _marked(ends[:2], len(ids)), ids)
        if entry.listed:
            matches = replace(matches, joined=[*entry.respelt, *spellings.joined], suggested=spellings.suggested)
        findings = Report(layout=entry.layout, names=matches) if entry.listed else Report(names=matches)
        with entry.context.blamed(), entry.context.knowing(findings):
            joined = _joined_columns(entry, GroupIndex(positions, len(ids)))
        add_columns(clients, joined.columns)
        network = _with_terms(network, joined)
        reports.append(joined.report.over(findings))
        known[positions] = True
    roles = {role: name for entry in lists for role, name in chosen_columns(entry).items()}
    return replace(network, clients=clients, currency=network.currency[:8]).with_roles(roles), reports


def _joined_columns(clients: RawClients, owners: GroupIndex) -> JoinedColumns:
    """Return what a list says of each client. The billing code is imported only for a list that needs it."""
    if clients.listed:
        from .billing.book.book_columns import book_columns

        return book_columns(clients, owners)
    joined = node_columns(clients, owners)
    if not may_state_contracts(clients) or (clients.only_describes and not clients.context.chosen_columns):
        return joined
    from .billing.book.contracts import node_contracts

    return replace(joined, contracts=node_contracts(clients, owners))


def _with_terms(network: Network, joined: JoinedColumns) -> Network:
    """Return the network with what a list says of its currency, contracts, rows, period and unit of usage."""
    network = replace(
        network, currency=joined.currency or network.currency, contracts=joined.contracts or network.contracts
    )
    if joined.rows is not None:
        network = replace(network, rows=joined.rows)
    if ledger := joined.report.ledger:
        usage_is_revenue = ledger.line_revenue.by_revenue if ledger.line_revenue.has_usage else network.usage_is_revenue
        network = replace(
            network, period=ledger.line_revenue.period or network.period, usage_is_revenue=usage_is_revenue
        )
    return network


def _main_ties(
    raw: RawGraph, size: int, sources: Indices, targets: Indices, weights: Vector, context: ReadContext
) -> tuple[sparse.csr_array, tuple[int, int] | None]:
    """Return the matrix of the main file's ties, and the ends of the first of them."""
    is_self_tie = sources == targets
    is_weightless = ~is_self_tie & (np.abs(weights) <= TINY_WEIGHT)
    real = ~is_self_tie & (weights > TINY_WEIGHT)
    context.tally(max(is_self_tie.sum() - raw.placeholders, 0), "Dropped {} from a client to itself.", "tie")
    context.tally(is_weightless.sum(), "Dropped {} with weight 0.", "tie")
    example = None
    if real.any():
        first = cells.first(real)
        example = (int(sources[first]), int(targets[first]))
    two_way = np.broadcast_to(False if raw.two_way is None else raw.two_way, real.shape)
    direction = context.options.direction or raw.layout.direction
    ties = _directed_ties(size, sources[real], targets[real], weights[real], two_way[real], direction, context)
    is_unstated = raw.two_way is None and raw.layout.direction == "forward" and direction != "both"
    if is_unstated and ties.nnz > 1 and not ties.multiply(ties.T).nnz:
        context.guess(
            with_option("No pair appears both ways. If these ties are mutual, make them two-way", "--direction both")
        )
    return ties, example


def _add_ties(
    ties: sparse.csr_array, added: AddedTies, providers: Indices, dependants: Indices, context: ReadContext
) -> sparse.csr_array:
    """Return the ties with those of a further source. A tie that is already there keeps its weight."""
    real = providers != dependants
    given = tie_matrix(ties.shape[0], providers[real], dependants[real], added.weights[real])
    repeated = given.multiply(ties > 0)
    joined = sparse.csr_array(ties + (given - repeated))
    joined.eliminate_zeros()
    new = joined.nnz - ties.nnz
    text = f"Added {words.count(new, 'tie')} from {added.origin}."
    if new != given.nnz:
        text += f" It repeats {given.nnz - new:,} more, which count once."
    context.note(text)
    context.limits.check_size(ties=joined.nnz)
    return joined


def _valid_rows(raw: RawGraph, context: ReadContext) -> tuple[RawGraph, Vector]:
    """Return the usable rows and their weights. Broken rows are refused or skipped."""
    no_source = ~cells.filled(raw.sources)
    no_target = ~cells.filled(raw.targets)
    if raw.from_table:
        no_source |= are_errors(raw.sources)
        no_target |= are_errors(raw.targets)
    weights: Vector = np.ones(len(raw.sources))
    bad: Mask = np.zeros(len(raw.sources), bool)
    if raw.weights is not None:
        parsed = numbers.parse(grades.as_numbers(raw.weights, context), raw.places, context)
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
        _refuse_or_skip(broken, fault, raw, weights, context)
        raw = raw.take(np.flatnonzero(~broken))
        weights = weights[~broken]
    context.tally(np.isnan(weights).sum(), "Gave weight 1 to {} with an empty weight.", "tie")
    weights = np.nan_to_num(weights, nan=1.0, copy=False)
    _check_negative(raw, weights, context)
    return raw, weights


def _check_negative(raw: RawGraph, weights: Vector, context: ReadContext) -> None:
    negative = weights < -TINY_WEIGHT
    if negative.any():  # a self-tie is dropped whatever its weight
        negative &= cells.mask(pc.not_equal(raw.sources, raw.targets))
    if not negative.any():
        return
    if context.options.negative != "drop":
        problem = f"{words.count(int(negative.sum()), 'tie has', 'ties have')} a negative weight"
        problem += (
            f", first on {raw.places.at(cells.first(negative))}. In this model protection can only help a contact"
        )
        if not _leaves_ties(raw, weights, negative):
            raise InputError(with_option(f"{problem}. Correct the weights, or choose another column", "--weight"))
        raise InputError(
            with_option(f"{problem}. Correct the weights, or drop those ties", "--negative drop"),
            Remedy("Drop the negative ties", {"negative": "drop"}),
        )
    context.tally(negative.sum(), "Dropped {} with a negative weight.", "tie")


def _leaves_ties(raw: RawGraph, weights: Vector, dropped: Mask) -> bool:
    """Return whether any tie is left without these rows. An empty weight is NaN, and counts 1."""
    return bool((~dropped & ~(weights <= TINY_WEIGHT) & cells.mask(pc.not_equal(raw.sources, raw.targets))).any())


def _refuse_or_skip(broken: Mask, fault: str, raw: RawGraph, weights: Vector, context: ReadContext) -> None:
    place = raw.places.at(cells.first(broken))
    total = words.count(int(broken.sum()), "broken row")
    if not context.options.skip_broken:
        if raw.from_table and not raw.layout.header_row and broken.sum() > max(MANY_ROWS, len(broken) / 3):
            raise InputError(f"The file does not look like a table of ties: it has no header, and {total}. {NEEDED}")
        if not _leaves_ties(raw, weights, broken):
            advice = "No other row gives a tie either, so check the columns that were taken"
            raise InputError(with_option(f"{place.capitalize()} {fault}. {advice}", "--source, --target, --weight"))
        raise InputError(
            with_option(f"{place.capitalize()} {fault}, or skip {total}", "--skip-broken"),
            Remedy(f"Skip {total}", {"skip_broken": True}),
        )
    context.note(f"Skipped {total}, first on {place}.")


def _directed_ties(
    size: int, sources: Indices, targets: Indices, weights: Vector, two_way: Mask, direction: str, context: ReadContext
) -> sparse.csr_array:
    """Return the matrix of ties, with the direction applied and repeats added up."""
    if direction == "reverse":
        sources, targets = targets, sources
    if direction == "both":
        two_way = np.ones(len(sources), bool)
    context.tally(two_way.sum(), "Counted {} in both directions.", "two-way tie")
    if two_way.any():
        return_sources = targets[two_way]
        return_targets = sources[two_way]
        sources = np.concatenate([sources, return_sources])
        targets = np.concatenate([targets, return_targets])
        weights = np.concatenate([weights, weights[two_way]])
    ties = tie_matrix(size, sources, targets, weights)
    context.tally(len(sources) - ties.nnz, "Added {} to an earlier tie between the same clients.", "repeat")
    context.limits.check_size(ties=ties.nnz)
    return ties
