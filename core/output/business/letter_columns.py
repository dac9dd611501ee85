"""What a letter takes from the user's other columns: who gets it, and what the customer calls a product."""

from ...base import words
from ...base.columns import names
from ...markets.rules.selection import group_columns
from ...networks.network import Network
from ...networks.rows import Rows


def cell(rows: Rows, row: int, role: str) -> str:
    """Return a row's text in the column with this role. It is empty if no column has the role."""
    column = rows.column(role)
    return "" if column is None else str(column[row].as_py())


def reseller_warning(network: Network) -> str | None:
    """Return a warning if a column names partners and none names who pays.

    A letter may then show a customer its partner's price.
    """
    if network.rows is None or "payer" in network.rows.columns:
        return None
    partners = [name for name in group_columns(network) if names.has_word(name, "partner")]
    if not partners:
        return None
    return (
        f"Letters go to the customers. If the firm under {words.quoted(partners[0])} pays these prices, mark that "
        "column “Who gets the bill” on the Network page, and the letters go to that firm."
    )


def other_payer(rows: Rows, row: int, customer: str) -> str:
    """Return the firm that gets a row's bill, such as a reseller. It is empty if that is the customer itself."""
    payer = cell(rows, row, "payer")
    customer_names = {names.key(customer), names.key(cell(rows, row, "id"))}
    return "" if names.key(payer) in customer_names else payer


def address(rows: Rows, row: int) -> list[str]:
    """Return the lines of a row's postal address, or none if the first is empty."""
    lines = []
    for headings in rows.address:
        parts = [rows.cells[heading][row].as_py() for heading in headings]
        lines.append(" ".join(filter(None, parts)))
    return list(filter(None, lines)) if lines and lines[0] else []


def product_name(rows: Rows, row: int) -> str:
    """Return what the customer calls a row's product: its name, or else the cell of the product column."""
    return cell(rows, row, "product_name") or cell(rows, row, "product")
