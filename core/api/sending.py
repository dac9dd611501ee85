"""The files that go to the billing system and to customers."""

import os
from datetime import date
from pathlib import Path

import pandas as pd

from ..business.renewals.new_prices import new_prices
from ..business.renewals.sheet import billing_sheet
from ..business.settings import DEFAULT_WORDING, CustomerSelection
from ..output.business import billing_file as files
from ..output.business.letters import letters_page
from ..output.files.writing import write_by_ending
from ..pricing.plans.plan import Plan
from .plans import as_day


def billing_file(
    plan: Plan,
    path: "str | os.PathLike[str] | None" = None,
    *,
    first: str | date | None = None,
    last: str | date | None = None,
    group: str | None = None,
) -> pd.DataFrame:
    """Give your own rows back, each with its new price.

    Args:
        plan: A plan for a market that is fitted to today's prices.
        path: Also write the file, as .csv or .xlsx.
        first, last: Only the rows whose price changes in this range of days.
        group: Only one customer, or those in a group written "COLUMN=VALUE".

    Returns:
        Your cells as text, then `new_price`, `change` as a fraction, `effective` and `notify_by`. Those are empty for
        a row that is ended, left out, held or locked. If any row breaks a rule, `breaks_rule` follows and names it.

    Raises:
        InputError: The market is not fitted, nobody is in the group, or the file cannot be written.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> plan = core.price(core.calibrate(network, cost=18), max_rise=0.05, max_cut=0.1)
        >>> core.billing_file(plan, group="sector=Retail")["new_price"].tolist()
        [49.35, 51.45]
    """
    new = new_prices(plan, CustomerSelection(as_day(first), as_day(last), group or ""))
    if path is not None:
        makers = {".csv": lambda: files.billing_csv(new), ".xlsx": lambda: files.billing_workbook(new)}
        write_by_ending(Path(path), makers)
    return billing_sheet(new).table()


def letters(
    plan: Plan,
    *,
    wording: str | None = None,
    first: str | date | None = None,
    last: str | date | None = None,
    group: str | None = None,
) -> str:
    """Write a printable page for each customer whose price changes, in the order of their dates.

    Args:
        plan: A plan for a market that is fitted to today's prices.
        wording: Plain text, in which {name}, {date}, {direction}, {change} and {prices} are filled in.
        first, last: Only the rows whose price changes in this range of days.
        group: Only one customer, or those in a group written "COLUMN=VALUE".

    Returns:
        One HTML file's text.

    Raises:
        InputError: The market is not fitted, or nobody is in the group.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> plan = core.price(core.calibrate(network, cost=18), max_rise=0.05, max_cut=0.1)
        >>> "Dear Clinic," in core.letters(plan)
        True
    """
    new = new_prices(plan, CustomerSelection(as_day(first), as_day(last), group or ""))
    return letters_page(new, DEFAULT_WORDING if wording is None else wording)
