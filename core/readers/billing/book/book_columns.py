"""A client table read as a ledger: each customer's figures and contract, and the role of each column."""

from dataclasses import replace

import numpy as np

from ....base import words
from ....base.arrays import Mask, Vector
from ....base.columns import names
from ....base.columns.group_index import GroupIndex
from ....networks.network import FIGURES
from ...clients.client_columns import Columns, JoinedColumns, check_repeats, chosen_columns, listed_once, row_values
from ...raw import RawClients
from ...report import Report
from ..ledger import spans
from ..ledger.doubts import checked_ledger
from ..ledger.exclusions import are_repeats
from ..ledger.intervals import MONTHS, period_in_heading
from ..ledger.ledger import Ledger
from ..ledger.line_revenue import LineRevenue, read_line_revenue
from ..ledger.lines import Lines
from ..ledger.matching import with_matching_reading
from ..ledger.questions import ask_what_is_open
from ..ledger.roles import Roles
from .contracts import contract_columns, read_contracts, with_billing_periods
from .customers import added_up, as_figures
from .letter_roles import letter_roles
from .own_rows import user_rows
from .partners import customers_partners, partner_columns
from .typed_prices import mean_prices, with_proposed

_MONEY_ROLES = ("cost", "total_cost", "floor", "cap", "proposed")


def book_columns(table: RawClients, owners: GroupIndex) -> JoinedColumns:
    """Return what a client table says of each client. It is a ledger, even if it has one line a client."""
    lines = Lines(table, owners)
    if lines.options.expect_revenue is not None:
        lines = with_matching_reading(lines, lines.options.expect_revenue)
    line_revenue = read_line_revenue(lines)
    ledger = checked_ledger(line_revenue)
    about_contracts = with_billing_periods(lines, contract_columns(lines.table, line_revenue.counted))
    for_letters = letter_roles(lines, line_revenue.counted, {*lines.table.roles.values(), *ledger.roles()})
    report = _report(ledger, about_contracts, for_letters)
    sizes = np.ones(len(lines)) if line_revenue.revenue is None else np.nan_to_num(line_revenue.revenue)
    with table.context.knowing(report):
        ask_what_is_open(line_revenue)
        chosen = chosen_columns(lines.table)
        by_row = _row_columns(ledger, chosen)
        columns = _customer_columns(ledger, by_row, chosen, about_contracts)
        revenue = np.where(line_revenue.counted, sizes, np.nan)
        contracts, renewals = read_contracts(lines, about_contracts, revenue, ledger.former)
        rows = user_rows(ledger, for_letters, renewals)
        price, usage = ledger.figures
        name = chosen.get("proposed")
        if name and name not in FIGURES and rows is not None and price is not None and usage is not None:
            rows = with_proposed(rows, ledger, lines.table.roles["proposed"], by_row[name])
            columns[name] = mean_prices(rows, price)
    return JoinedColumns(columns, line_revenue.currency, report, contracts, None if table.whole is None else rows)


def _row_columns(ledger: Ledger, chosen: dict[str, str]) -> Columns:
    """Return each line's columns, without those that gave ties."""
    lines = ledger.lines
    tie_columns = lines.roles.get("depends_on", []) if lines.table.gave_ties else []
    by_row = row_values(lines, list(filter(names.says_depends, tie_columns)))
    return _in_books_period(ledger.line_revenue, by_row, chosen)


def _customer_columns(
    ledger: Ledger, by_row: Columns, chosen: dict[str, str], about_contracts: dict[str, str]
) -> Columns:
    """Return each customer's columns, with its price and usage from the ledger."""
    lines = ledger.lines
    line_revenue = ledger.line_revenue
    in_order = list(by_row)
    partners = customers_partners(line_revenue, by_row)
    by_row = {name: values for name, values in by_row.items() if name not in partners}
    if lines.owners.count < len(lines) and line_revenue.has_usage and not are_repeats(lines):
        columns = added_up(line_revenue, by_row, chosen, about_contracts.values())
        limits = [chosen[role] for role in ("floor", "cap", "ceiling", "claim") if role in chosen]
        check_repeats(lines, by_row, {"alpha", "beta", *limits} - {"price", "usage"})
    else:
        columns = listed_once(lines, by_row)
    columns |= partners
    columns = {name: columns[name] for name in in_order if name in columns}
    price, usage = ledger.figures
    if price is not None:
        columns["price"] = price
    if usage is not None:
        columns["usage"] = usage
    return columns


def _report(ledger: Ledger, about_contracts: dict[str, str], for_letters: Roles) -> Report:
    """Return a report with the ledger and the role of each column."""
    table = ledger.lines.table
    roles = {name: role for role, name in (about_contracts | table.roles).items()} | ledger.roles()
    roles[table.id_column] = "id"
    for role, headings in for_letters.items():
        for name in headings:
            roles.setdefault(name, role)
    taken = {"id": table.id_column} | ledger.taken() | table.roles | about_contracts
    partners = [name for name in partner_columns(table) if name not in ledger.lines.roles.get("depends_on", ())]
    layout = replace(table.layout, taken=taken, roles=roles, partners=partners)
    return Report(layout=layout, ledger=ledger, currencies=ledger.line_revenue.currencies)


def _in_books_period(line_revenue: LineRevenue, by_row: Columns, chosen: dict[str, str]) -> Columns:
    """Convert a column of costs that is for each line's own billing interval, and warn of other money.

    `chosen` gives each role's name in `by_row`. A column that only sounds like a cost may yet be chosen.
    """
    suggested = names.suggest_roles(list(by_row)) | chosen
    converted: Columns = {}
    for role, paid in (("cost", line_revenue.price), ("total_cost", line_revenue.revenue)):
        name = suggested.get(role)
        if name is None or paid is None or period_in_heading(name):
            continue
        costs = as_figures(by_row[name])
        if costs is not None and (factors := _cost_factors(line_revenue, costs, paid)) is not None:
            converted[name] = costs * factors
            line_revenue.lines.context.note(
                f"{words.quoted(name)} follows each row's billing interval, and was converted too."
            )
    _warn_of_unconverted(line_revenue, [role for role, name in chosen.items() if name not in converted])
    return by_row | converted


def _cost_factors(line_revenue: LineRevenue, costs: Vector, paid: Vector) -> Vector | None:
    """Return each line's factor to the book's period, if that brings other intervals' margins nearer the rest's."""
    period = line_revenue.period
    span = spans.stated_span(line_revenue.lines)
    if not period or span is None:
        return None
    factors = np.nan_to_num(MONTHS[period] / span.months, nan=1.0)
    known = (costs > 0) & (paid > 0)
    as_written = known & (factors == 1)
    others = known & (factors != 1)
    if not as_written.any() or not others.any():
        return None
    shares = np.divide(costs, paid, out=np.ones(len(costs)), where=known)
    typical = float(np.median(shares[as_written]))
    is_nearer = _distance(shares * factors, typical, others) < _distance(shares, typical, others)
    return factors if is_nearer else None


def _distance(shares: Vector, typical: float, rows: Mask) -> float:
    """Return the median distance of these rows' shares from the typical one, in logarithms."""
    return float(np.median(np.abs(np.log(shares[rows] / typical))))


def _warn_of_unconverted(line_revenue: LineRevenue, roles: list[str]) -> None:
    """Warn of the columns of money that were not converted with the prices."""
    headings = [line_revenue.lines.table.roles[role] for role in roles if role in _MONEY_ROLES]
    revenue = line_revenue.revenue
    if headings and revenue is not None and np.any(np.isfinite(revenue) & (line_revenue.factors != 1)):
        line_revenue.lines.context.warn(
            f"Prices were converted, but not {words.listing(headings, len(headings))}. Give those in the same units."
        )
