"""A client table read as a ledger: each customer's figures and contract, and the role of each column."""

from dataclasses import replace

import numpy as np

from ....base.columns import names
from ....base.columns.group_index import GroupIndex
from ....networks.network import FIGURES
from ...clients.client_columns import Columns, JoinedColumns, check_repeats, chosen_columns, listed_once, row_values
from ...raw import RawClients
from ...report import Report
from ..ledger.doubts import checked_ledger
from ..ledger.exclusions import are_repeats
from ..ledger.ledger import Ledger
from ..ledger.lines import Lines
from ..ledger.matching import matched
from ..ledger.roles import Roles
from ..ledger.worth import worth_of
from .column_ties import partner_columns
from .contracts import contract_columns, read_contracts, with_billing_periods
from .customers import added_up, proposed_price
from .letter_roles import letter_roles
from .other_money import in_books_period
from .own_rows import own_rows


def book_columns(table: RawClients, owners: GroupIndex) -> JoinedColumns:
    """Return what a client table says of each client. It is a ledger, even if it has one line a client."""
    lines = Lines(table, owners)
    if lines.options.expect_revenue is not None:
        lines = matched(lines, lines.options.expect_revenue)
    worth = worth_of(lines)
    ledger = checked_ledger(worth)
    about_contracts = with_billing_periods(lines, contract_columns(lines.table, worth.counted))
    for_letters = letter_roles(lines, worth.counted, {*lines.table.roles.values(), *ledger.roles()})
    report = _report(ledger, about_contracts, for_letters)
    sizes = np.ones(len(lines)) if worth.revenue is None else np.nan_to_num(worth.revenue)
    with table.context.knowing(report):
        columns = _customer_columns(ledger, about_contracts)
        contracts = read_contracts(lines, about_contracts, np.where(worth.counted, sizes, np.nan), ledger.former)
    return JoinedColumns(columns, worth.currency, report, contracts, own_rows(ledger, for_letters))


def _customer_columns(ledger: Ledger, about_contracts: dict[str, str]) -> Columns:
    lines = ledger.lines
    worth = ledger.worth
    chosen = chosen_columns(lines.table)
    tie_columns = lines.roles.get("depends_on", []) if lines.table.gave_ties else []
    by_row = in_books_period(worth, row_values(lines, list(filter(names.says_depends, tie_columns))), chosen)
    if lines.owners.count < len(lines) and worth.has_usage and not are_repeats(lines):
        columns = added_up(worth, by_row, chosen, about_contracts.values())
        limits = [chosen[role] for role in ("floor", "cap", "ceiling", "claim") if role in chosen]
        check_repeats(lines, by_row, {"alpha", "beta", *limits} - {"price", "usage"})
    else:
        columns = listed_once(lines, by_row)
    price, usage = ledger.figures
    if price is not None:
        columns["price"] = price
    if usage is not None:
        columns["usage"] = usage
    if "proposed" in chosen and chosen["proposed"] not in FIGURES:
        columns |= proposed_price(ledger, by_row, chosen["proposed"])
    return columns


def _report(ledger: Ledger, about_contracts: dict[str, str], for_letters: Roles) -> Report:
    table = ledger.lines.table
    roles = {name: role for role, name in (about_contracts | table.roles).items()} | ledger.roles()
    roles[table.id_column] = "id"
    for role, headings in for_letters.items():
        for name in headings:
            roles.setdefault(name, role)
    taken = {"id": table.id_column} | ledger.taken() | table.roles | about_contracts
    partners = [name for name in partner_columns(table) if name not in ledger.lines.roles.get("depends_on", ())]
    layout = replace(table.layout, taken=taken, roles=roles, partners=partners)
    return Report(layout=layout, ledger=ledger, currencies=ledger.worth.currencies)
