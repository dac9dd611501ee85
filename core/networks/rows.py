"""The user's own rows, which give costs by product and go back to the billing system with new prices."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..base import words
from ..base.arrays import Indices, Mask, Vector, digest, read_only
from .contracts import Renewals

# The figures of a row that a scenario keeps, beside its cells, its client and its currency.
ROW_FIGURES = ("price", "units", "revenue", "billed", "months")
# Those that only some books have.
OPTIONAL_FIGURES = ("amount_off", "share_credited", "typed_price", "typed_change")
# What the billing file adds to each row.
ADDED_COLUMNS = ("new_price", "change", "effective", "notify_by")


@dataclass(frozen=True, eq=False)
class Rows:
    """Every row of the client table below its header, in the file's order. Figures are NaN where a row does not count.

    Attributes:
        cells: As they were typed, under the file's headings.
        client: Each row's position in the network, or −1 for a row such as a total.
        price: The figure that a change applies to, as written: the row's price, or else its amount. NaN in a credit.
        units: Its quantity, which is negative in a credit.
        revenue: What it brings in the book's period and currency.
        billed: What it comes to on a bill, in its own currency, for so many `months`.
        currencies: Its own currency's code, or an empty text.
        columns: The heading of each role's column.
        scale: What 1 in `price` is in whole units of its currency, such as 0.01 for cents. It has an entry a row
            where currencies have different minor units.
        separator, decimal: The marks that the file uses.
        address: The headings that make up each line of a postal address.
        chosen_columns, left_out: The (role, column) and (column, value) pairs that the user gave in reading them.
        renewals: Each row's own renewal and term, if the table has dates.
        amount_off: The discount of a fixed amount that was taken off `billed`.
        share_credited: The share of its customer's bill that fixed discounts on lines of their own take off.
        typed_price, typed_change: What the user proposed for the row, and NaN where nothing. Such a price is sent as it
            is, and a change in what is paid is turned into a rounded price.
    """

    cells: pa.Table = field(repr=False)
    client: Indices = field(repr=False)
    price: Vector = field(repr=False)
    units: Vector = field(repr=False)
    revenue: Vector = field(repr=False)
    billed: Vector = field(repr=False)
    months: Vector = field(repr=False)
    currencies: pa.Array = field(repr=False)
    columns: Mapping[str, str] = field(default_factory=dict)
    scale: Vector | float = 1.0
    separator: str = ","
    decimal: str = "."
    address: tuple[tuple[str, ...], ...] = ()
    chosen_columns: tuple[tuple[str, str], ...] = ()
    left_out: tuple[tuple[str, str], ...] = ()
    renewals: Renewals | None = field(default=None, repr=False)
    amount_off: Vector | None = field(default=None, repr=False)
    share_credited: Vector | None = field(default=None, repr=False)
    typed_price: Vector | None = field(default=None, repr=False)
    typed_change: Vector | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        for name in ("client", "scale", *ROW_FIGURES, *OPTIONAL_FIGURES):
            read_only(getattr(self, name))

    def __len__(self) -> int:
        return len(self.client)

    @cached_property
    def digest(self) -> str:
        figures = [getattr(self, name) for name in (*ROW_FIGURES, *OPTIONAL_FIGURES)]
        about = sorted(self.columns.items()), self.separator, self.decimal, self.address
        choices = self.chosen_columns, self.left_out
        currencies = pa.table({"currency": self.currencies})
        renewals = self.renewals and self.renewals.digest
        return digest(self.cells, self.client, *figures, self.scale, currencies, renewals, about, choices)

    @property
    def counted(self) -> Mask:
        """The rows that count: those with a client and a revenue."""
        return (self.client >= 0) & ~np.isnan(self.revenue)

    @cached_property
    def priced(self) -> Mask:
        """The rows that can get a new price."""
        return read_only((self.client >= 0) & ~np.isnan(self.price))

    @cached_property
    def fixed_part(self) -> Vector:
        """The part of each row's price that discounts of a fixed amount cover. What is paid follows the rest."""
        share = np.zeros(len(self))
        if self.amount_off is not None:
            share = self.amount_off / np.where(self.amount_off > 0, self.billed + self.amount_off, 1)
        if self.share_credited is not None:
            share += (1 - share) * self.share_credited
        return read_only(np.nan_to_num(self.price * share))

    @property
    def has_unit_prices(self) -> bool:
        """Whether `price` is for a unit, and not for the whole row."""
        return "price" in self.columns or "list_price" in self.columns

    def column(self, role: str) -> pa.ChunkedArray | None:
        """Return the cells of a role's column, or None if no column has that role."""
        return self.cells[self.columns[role]] if role in self.columns else None

    def name(self, row: int) -> list[str]:
        """Return what a user knows a row by: its customer, and its product and subscription if it has them."""
        labels = self.column("label")
        roles = ("label" if labels is not None and labels[row].as_py() else "id", "product", "subscription")
        parts = [self.cells[self.columns[role]][row].as_py() for role in roles if role in self.columns]
        return list(dict.fromkeys(filter(None, parts)))

    def named(self, rows: Indices, at_most: int = 3) -> str:
        """List the first few of these rows, and count the rest: '“Ash” / “Vault” and 4 more'."""
        shown = [" / ".join(map(words.quoted, self.name(row))) for row in rows[:at_most].tolist()]
        if len(rows) > at_most:
            shown.append(f"{len(rows) - at_most:,} more")
        return words.joined(shown)

    @cached_property
    def products(self) -> tuple[list[str], Indices]:
        """The products that count, and each row's position among them, which is −1 for any other row."""
        names = self.column("product")
        counted = self.counted
        codes = np.full(len(self), -1)
        if names is None or not counted.any():
            return [], codes
        encoded = pc.dictionary_encode(names.filter(counted).combine_chunks())
        codes[counted] = encoded.indices.to_numpy()
        return encoded.dictionary.to_pylist(), read_only(codes)

    @cached_property
    def has_several_products(self) -> bool:
        """Whether any customer buys more than one product."""
        _, codes = self.products
        row_clients = self.client[codes >= 0]
        row_products = codes[codes >= 0]
        any_product = np.zeros(self.client.max(initial=0) + 1, int)
        any_product[row_clients] = row_products
        return bool(np.any(any_product[row_clients] != row_products))

    def renumbered(self, positions: Indices) -> "Rows":
        """Return the rows for another network, in which each client has this position, or −1 if it is gone."""
        return replace(self, client=np.append(positions, -1)[self.client])


@dataclass(frozen=True)
class WithheldRows:
    """What is known of rows that were left out of a link or a demo."""

    has_several_products: bool
