"""The renewals of rows that an older scenario saved with a date only for each customer."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from ....base.columns.group_index import GroupIndex
from ....base.errors import InputError
from ....base.limits import Limits
from ....networks.contracts import DATE_ORDERS, Contracts
from ....networks.network import Network
from ....networks.rows import Rows
from ...context import ReadContext
from ...options import ReadOptions
from ...raw import RawClients
from ...roles import MODEL_ROLES
from ...tables.grid import Places
from ..ledger.lines import Lines
from .contracts import contract_columns, read_contracts, with_billing_periods

A_DAY = np.timedelta64(1, "D")


def with_dated_rows(network: Network, contracts: Contracts, rows: Rows, limits: Limits) -> Network:
    """Return the network with its renewals read again from the saved cells, or unchanged if they do not give them.

    The customers' saved dates show whether days or months come first. They may be a day late, and are then corrected.
    """
    counted = np.flatnonzero(rows.counted)
    line_of_row = np.where(rows.counted, np.cumsum(rows.counted) - 1, -1)
    cells = rows.cells.take(counted)
    id_column = rows.columns["id"]
    columns = {name: cells[name] for name in cells.column_names if name != id_column}
    roles = {role: name for role, name in rows.columns.items() if role in MODEL_ROLES and name in columns}
    saved = contracts.renewals.date
    for order in DATE_ORDERS:
        options = ReadOptions(dates=order, client_columns=rows.chosen_columns, skip_broken=True)
        places = Places(counted + 1)
        table = RawClients(cells[id_column], columns, roles, places, ReadContext(options, limits), id_column=id_column)
        lines = Lines(table, GroupIndex(rows.client[counted], network.size))
        with suppress(InputError):
            headings = with_billing_periods(lines, contract_columns(table))
            read, renewals = read_contracts(lines, headings, rows.revenue[counted], contracts.former)
            if read is None or renewals is None:
                break
            agree = (np.abs(read.renewals.date - saved) <= A_DAY) | (np.isnat(saved) & np.isnat(read.renewals.date))
            if agree.all():
                dated = replace(contracts, renewals=read.renewals, columns=read.columns)
                return replace(network, contracts=dated, rows=replace(rows, renewals=renewals.take(line_of_row)))
    return network
