"""What a letter takes from the user's other columns: who gets it, and what the customer calls a product."""

import pyarrow as pa

from ..networks.rows import Rows
from ..readers.cells import cells, names
from ..readers.cells.vocabulary import CONTACTS

_CODE_WORDS = {"id", "sku", "code", "number", "no"}
_PRODUCT_NAMES = ("productname", "itemname", "skuname", "planname", "productdescription", "description")
_ADDRESS_LINES = (("street",), ("more_street",), ("city", "region", "postcode"), ("country",))


def other_payer(rows: Rows, row: int, customer: str) -> str:
    """The firm that gets a row's bill, such as a reseller. Empty if that is the customer itself."""
    payers = rows.column("payer")
    if payers is None:
        return ""
    payer: str = payers[row].as_py()
    ids = rows.column("id")
    own_names = {names.key(customer), names.key(ids[row].as_py()) if ids is not None else ""}
    return "" if names.key(payer) in own_names else payer


def emails(rows: Rows) -> pa.ChunkedArray | None:
    for whose in CONTACTS["whose"]:
        if heading := _contact_column(rows, whose, "email"):
            return rows.cells[heading]
    return None


def address_columns(rows: Rows) -> list[list[str]]:
    """The headings that make up each line of a postal address. All are of one address, and it has a street."""
    for whose in CONTACTS["whose"]:
        if _contact_column(rows, whose, "street"):
            lines = [[_contact_column(rows, whose, part) for part in parts] for parts in _ADDRESS_LINES]
            return [[heading for heading in line if heading] for line in lines]
    return []


def address(rows: Rows, row: int, columns: list[list[str]]) -> list[str]:
    """Its lines, or none if the row has no street."""
    lines = [" ".join(filter(None, (rows.cells[heading][row].as_py() for heading in line))) for line in columns]
    return list(filter(None, lines)) if lines and lines[0] else []


def _contact_column(rows: Rows, whose: str, part: str) -> str:
    """A column with a role, such as a State that is a status, is no part of an address."""
    headings = _named(rows, tuple(whose + word for word in CONTACTS[part]))
    return next((heading for heading in headings if heading not in rows.columns.values()), "")


def product_names(rows: Rows) -> pa.ChunkedArray | None:
    """Names in place of codes, if each code has one name. A text that differs between rows may be a private note."""
    codes = rows.column("product")
    if codes is None or _CODE_WORDS.isdisjoint(names.tokens(rows.columns["product"])):
        return codes
    for heading in _named(rows, _PRODUCT_NAMES):
        pairs = pa.table({"code": codes, "name": rows.cells[heading]}).filter(rows.counted)
        distinct = pairs.group_by(["code", "name"]).aggregate([])
        is_one_to_one = len(distinct) == len(distinct["code"].unique()) == len(distinct["name"].unique())
        if is_one_to_one and cells.filled(distinct["name"]).all():
            return rows.cells[heading]
    return codes


def _named(rows: Rows, keys: tuple[str, ...]) -> list[str]:
    """The headings with these names, in their order."""
    by_key = {names.key(heading): heading for heading in rows.cells.column_names}
    return [by_key[key] for key in keys if key in by_key]
