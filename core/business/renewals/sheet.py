"""The columns of the billing file and of a pilot's sheet: the user's own, and those that are added."""

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
import pandas as pd
import pyarrow as pa

from ...base.arrays import Indices, Mask, Vector
from ...networks.row_prices import BREACH_COLUMN, added_columns, added_heading
from ...networks.rows import Rows
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import as_dates
from ...readers.billing.offers.columns import PLANNED
from .breaches import rules_broken
from .new_prices import NewPrices, offered_prices


class Kind(Enum):
    """What an added column holds."""

    PRICE = auto()
    CHANGE = auto()
    DAY = auto()
    TEXT = auto()


@dataclass(frozen=True, eq=False)
class AddedColumn:
    """A column that is added to the user's. A price has its `digits`, or as few as it takes where they are −1."""

    kind: Kind
    values: np.ndarray
    digits: Indices | None = None


@dataclass(frozen=True, eq=False)
class Sheet:
    """Some of the user's `rows`, as their `cells` and the columns that are `added` to them."""

    title: str
    rows: Rows
    cells: pa.Table
    added: dict[str, AddedColumn]

    def table(self) -> pd.DataFrame:
        """Return the user's cells as text, and then the added columns as numbers, dates and text."""
        added = {
            heading: as_dates(column.values) if column.kind is Kind.DAY else column.values
            for heading, column in self.added.items()
        }
        return self.cells.to_pandas().assign(**added)


def billing_sheet(new: NewPrices) -> Sheet:
    """Return the billing file. The columns that an earlier one added give way to the new ones."""
    cells = new.cells
    cells = cells.drop_columns(list(added_columns(cells.column_names).values()))
    columns = {
        "new_price": AddedColumn(Kind.PRICE, new.price, np.where(new.changed, new.digits, -1)),
        "change": AddedColumn(Kind.CHANGE, new.change),
        "effective": AddedColumn(Kind.DAY, new.effective),
        "notify_by": AddedColumn(Kind.DAY, new.notify_by),
    }
    if new.breaches:
        columns[BREACH_COLUMN] = AddedColumn(Kind.TEXT, rules_broken(new))
    added = {added_heading(name, cells.column_names): column for name, column in columns.items()}
    return Sheet("New prices", new.rows, cells, added)


def pilot_sheet(plan: Plan, prices: Vector, offered: Mask) -> Sheet:
    """Return the billing file of the customers who are offered these prices, with the columns of a renewal log.

    The log's columns keep their names. A column of the user's with such a name is renamed, unless it says the same.
    """
    new = offered_prices(plan, prices, offered)
    sheet = billing_sheet(new)
    network = plan.market.network
    client = new.rows.client[new.kept]
    log = {"client": AddedColumn(Kind.TEXT, network.ids.to_numpy(object)[client])}
    if "label" in network.clients:
        log["label"] = AddedColumn(Kind.TEXT, network.labels.to_numpy(object)[client])
    if plan.rulebook.timetable:
        log["renewal date"] = AddedColumn(Kind.DAY, new.effective)
        log["notify by"] = AddedColumn(Kind.DAY, new.notify_by)
    today = plan.rulebook.today
    assert today is not None
    log["previous price"] = AddedColumn(Kind.PRICE, new.rows.price[new.kept])
    log["offered price"] = next(iter(sheet.added.values()))
    log[PLANNED] = AddedColumn(Kind.CHANGE, np.round(plan.prices[client] / today[client] - 1, 6) + 0.0)
    log["outcome"] = AddedColumn(Kind.TEXT, np.full(len(client), "", object))
    cells = sheet.cells
    for heading in [name for name in cells.column_names if name in log]:
        if heading != "outcome" and cells[heading].to_pylist() == log[heading].values.tolist():
            del log[heading]
    cells = cells.rename_columns([f"{name} (book)" if name in log else name for name in cells.column_names])
    return replace(sheet, title="Pilot", cells=cells, added=sheet.added | log)
