"""A client table that is the only file. A column of providers gives its ties, if it has one."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...errors import InputError
from ..book.client_table import read_client_table, recognise_roles
from ..book.report_rows import without_report_rows
from ..cells import cells, names
from ..cells.grid import Grid
from ..cells.header import Table, split_header
from ..cells.numbers import looks_numeric
from ..options import BOOK
from ..raw import RawClients, RawGraph
from ..report import Holds, Job, Report
from .edge_list import with_providers
from .ends import find_dependency

NO_TIES = (
    "This file names no ties, so each client is priced alone. To find whose protection is worth a discount, add a "
    "column named Depends On with each client's providers, or a second file with the columns Client and Depends On."
)


def _peek(grid: Grid, job: Job) -> Table:
    return split_header(grid, replace(job, report=Report()), recognise_roles, two_rows=True)


def _are_figures(table: Table) -> bool:
    return all(not cell or looks_numeric(cell) for row in table.body.head for cell in row[1:])


def is_book(grid: Grid, job: Job) -> bool:
    """Whether the rows are about clients: they have figures, and no pair of columns that are the ends of ties."""
    if job.options.shape or job.options.source or job.options.target or job.options.weight:
        return job.options.shape == BOOK
    table = _peek(grid, job)
    header = (table.header or [])[:200]
    names_clients = not "".join(header[:1]) or not names.find_roles(header).keys().isdisjoint(("id", "label"))
    revenue = names.find_billing(header).get("revenue")
    # A Total after columns of figures is the margin of a matrix or a pivot table.
    is_margin = names.key(revenue or "") in names.TOTALS and len(header) > 3 and _are_figures(table)
    has_revenue = names_clients and bool(revenue) and not is_margin
    if names.find_ends(header) or not (names.has_figures(header) or has_revenue) or len(header) < 2:
        return False
    if find_dependency(table, job):
        # Beside a plain amount, the rows may as well be ties with their size.
        return not job.has_client_table and (names.has_figures(header) or names.states_revenue(header))
    first, second = (set(table.sample(index)) for index in (0, 1))
    roles = names.find_roles(header)
    is_figure = header[1] in (*roles.values(), *names.find_billing(header).values()) and header[1] != roles.get("id")
    if job.has_client_table:
        return is_figure
    if not names.has_figures(header) and not names.states_revenue(header) and not is_figure and "usage" not in roles:
        return not first & second and not (names.is_generic(header[1]) and len(header) == 3)
    return is_figure or len(first & second) <= len(second) / 4


def read_book(grid: Grid, job: Job, client_job: Job) -> RawGraph:
    if job.has_client_table:
        job.report.holds = Holds.CLIENTS
        raise InputError("The file of ties is a client table, and names no ties. Swap the two files, or give it alone.")
    table = _peek(grid, job)
    dependency = find_dependency(table, job)
    report, own = job.report, replace(client_job, options=job.options)
    report.shape, report.holds = BOOK, Holds.BOTH if dependency else Holds.CLIENTS
    report.header_row = own.report.header_row = table.header_row
    id_column, providers = (table.names[index] for index in dependency) if dependency else (None, None)
    clients = without_report_rows(read_client_table(grid, own, id_column), [])
    if providers not in clients.columns:
        job.note(NO_TIES)
        nobody = cells.column([])
        return RawGraph(nobody, nobody, None, clients.places.select(slice(0)), clients=[clients], from_table=True)
    report.taken = {"source": str(id_column), "target": str(providers)}
    return _ties_of(clients, str(providers), job)


def _ties_of(clients: RawClients, providers: str, job: Job) -> RawGraph:
    """A provider that several of a client's rows name is one tie."""
    listed = RawGraph(clients.ids, clients.columns[providers], None, clients.places, from_table=True)
    raw = with_providers(listed.take(np.flatnonzero(cells.filled(clients.ids))), job)
    pairs = pc.binary_join_element_wise(raw.sources, raw.targets, "\0").combine_chunks()
    raw = raw.take(np.unique(pc.dictionary_encode(pairs).indices.to_numpy(), return_index=True)[1])
    raw = raw.take(np.flatnonzero(cells.mask(pc.not_equal(raw.sources, raw.targets))))
    if job.options.direction is None:
        job.report.direction = "reverse"
        job.guess(f"Took each firm under {words.quoted(providers)} to protect the client on its row.")
    columns = {name: column for name, column in clients.columns.items() if name != providers}
    roles = {role: name for role, name in clients.roles.items() if name != providers}
    return replace(raw, placeholders=0, clients=[replace(clients, columns=columns, roles=roles, gave_ties=True)])
