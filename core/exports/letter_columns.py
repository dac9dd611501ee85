"""What a letter takes from the user's other columns: who gets it, and what the customer calls a product."""

from ..networks.rows import Rows
from ..readers.cells import names


def cell(rows: Rows, row: int, role: str) -> str:
    """Empty if no column has the role."""
    column = rows.column(role)
    return "" if column is None else str(column[row].as_py())


def other_payer(rows: Rows, row: int, customer: str) -> str:
    """The firm that gets a row's bill, such as a reseller. Empty if that is the customer itself."""
    payer = cell(rows, row, "payer")
    own_names = {names.key(customer), names.key(cell(rows, row, "id"))}
    return "" if names.key(payer) in own_names else payer


def address(rows: Rows, row: int) -> list[str]:
    """Its lines, or none if the first is empty."""
    lines = []
    for headings in rows.address:
        parts = [rows.cells[heading][row].as_py() for heading in headings]
        lines.append(" ".join(filter(None, parts)))
    return list(filter(None, lines)) if lines and lines[0] else []


def product_name(rows: Rows, row: int) -> str:
    return cell(rows, row, "product_name") or cell(rows, row, "product")
