"""Several rows for one client, such as invoice lines or subscriptions, as that client's figures."""

import numpy as np
import pandas as pd

from ... import words
from ...arrays import Indices
from ...networks.network import KNOWN_COLUMNS
from ..cells import names
from ..raw import RawClients

_TIME_WORDS = {"date", "month", "quarter", "year"}
_LINE_WORDS = {"invoice", "subscription", "order", "sku", "product", "item", "transaction"}


def are_sales(table: RawClients, columns: dict[str, pd.Series], first_of_row: Indices) -> bool:
    """Whether a client's rows add up. Where they only repeat each other in a plain list of clients, they do not."""
    if not table.listed or "usage" not in columns:
        return False
    if table.itemised or any(_LINE_WORDS.intersection(names.tokens(name)) for name in table.columns):
        return True
    figures = [columns[name].to_numpy() for name in ("usage", "price") if name in columns]
    return any(not np.array_equal(values, values[first_of_row], equal_nan=True) for values in figures)


def added_up(table: RawClients, columns: dict[str, pd.Series], positions: Indices, chosen: dict[str, str]) -> None:
    """Give each row its client's total usage and usage-weighted price.

    A total cost adds up too. Any other column stays only where a client's rows agree, or where it has a role.
    """

    def total(values: pd.Series) -> pd.Series:
        return values.groupby(positions).transform("sum", min_count=1)

    usage, summed = columns["usage"], chosen.get("total_cost") or names.suggest_roles(list(columns)).get("total_cost")
    dropped = []
    for name, values in list(columns.items()):
        if name == "price":
            weight = total(usage.where(values.notna()))
            mean = total(values * usage) / weight.where(weight > 0)
            columns[name] = mean.fillna(values.groupby(positions).transform("first"))
        elif name == "usage" or (name == summed and values.dtype == float):
            columns[name] = total(values)
        else:
            first = values.groupby(positions).transform("first")
            if not (values.notna() & (values != first)).any() or name in ("label", "vendor"):
                columns[name] = first
            elif name not in (*KNOWN_COLUMNS, *chosen.values()):
                dropped.append(name)
                del columns[name]
    clients = words.count(len(np.unique(positions)), "client")
    table.job.note(f"Added up {len(positions):,} rows for {clients}. Each price is the mean, weighted by usage.")
    if when := next((name for name in dropped if _TIME_WORDS.intersection(names.tokens(name))), None):
        table.job.warn(
            f"A client's rows differ in {words.quoted(when)}, so usage and profit are for the file's whole span. "
            "For one period's, keep only its rows."
        )
    if dropped:
        table.job.note(f"Left out what differs between a client's rows: {words.listing(dropped, len(dropped), 5)}.")
