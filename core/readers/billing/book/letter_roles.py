"""The columns that say where a letter goes, and what the customer calls a product."""

from collections.abc import Collection, Sequence

import pyarrow as pa

from ....base.arrays import Mask
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.vocabulary import CONTACTS
from ...roles import LETTER_ROLES
from ..ledger.lines import Lines
from ..ledger.roles import Roles, with_line_choices

SAMPLE_ROWS = 2000
_CODE_WORDS = {"id", "sku", "code", "number", "no"}
_PRODUCT_NAMES = ("productname", "itemname", "skuname", "planname", "productdescription", "description")
_ADDRESS_LINES = (("street",), ("more_street",), ("city", "region", "postcode"), ("country",))
_ADDRESS_PARTS = tuple(part for line in _ADDRESS_LINES for part in line)


def letter_roles(lines: Lines, counted: Mask, taken: Collection[str]) -> Roles:
    """Return the columns of each of LETTER_ROLES that has any. A State that is `taken` as a status is in no address."""
    spare = [name for name in lines.table.columns if name not in taken]
    roles = contact_roles(spare) | {"product_name": _product_name(lines, counted)}
    return with_line_choices(roles, LETTER_ROLES, lines.table)


def contact_roles(headings: Sequence[str]) -> Roles:
    """Return the customer's e-mail address, and the parts of one postal address that has a street."""
    roles: Roles = {"email": [], "address": []}
    for whose in CONTACTS["whose"]:
        if not roles["email"]:
            roles["email"] = _contact(headings, whose, "email")
        if not roles["address"] and _contact(headings, whose, "street"):
            roles["address"] = [name for part in _ADDRESS_PARTS for name in _contact(headings, whose, part)]
    return roles


def address_lines(headings: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """Return the headings of each line. If any names no part of an address, each has a line, in the file's order."""
    by_part = {name: part for name in headings for part in _ADDRESS_PARTS if _names_part(name, part)}
    if len(by_part) < len(headings):
        return tuple((name,) for name in headings)
    lines = []
    for parts in _ADDRESS_LINES:
        lines.append(tuple(name for part in parts for name in headings if by_part[name] == part))
    return tuple(filter(None, lines))


def _names_part(heading: str, part: str) -> bool:
    return any(_contact([heading], whose, part) for whose in CONTACTS["whose"])


def _contact(headings: Sequence[str], whose: str, part: str) -> list[str]:
    return _named(headings, [whose + word for word in CONTACTS[part]])[:1]


def _product_name(lines: Lines, counted: Mask) -> list[str]:
    """Return the column of names to show in place of product codes, if each code has one name.

    A text that differs between rows may be a private note.
    """
    product = lines.column("product")
    if product is None or _CODE_WORDS.isdisjoint(names.tokens(product)):
        return []
    columns = lines.table.columns
    for heading in _named(list(columns), _PRODUCT_NAMES):
        codes = columns[product].filter(counted)
        texts = columns[heading].filter(counted)
        if _is_one_to_one(codes[:SAMPLE_ROWS], texts[:SAMPLE_ROWS]) and _is_one_to_one(codes, texts):
            return [heading]
    return []


def _is_one_to_one(codes: Column, texts: Column) -> bool:
    pairs = pa.table({"code": codes, "text": texts}).group_by(["code", "text"]).aggregate([])
    is_paired = len(pairs) == len(pairs["code"].unique()) == len(pairs["text"].unique())
    return is_paired and bool(cells.filled(pairs["text"]).all())


def _named(headings: Sequence[str], keys: Sequence[str]) -> list[str]:
    """Return the headings with these names, in the names' order."""
    by_key = {names.key(heading): heading for heading in headings}
    return [by_key[key] for key in keys if key in by_key]
