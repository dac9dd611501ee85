"""A generated vendor's subscriptions, with products, partners and contracts. Its firms are invented.

A contract is given by the day on which it began. Its renewals follow from its term, so they lie after any start.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...networks.network import Network
from ...readers import ReadOptions, Upload, read
from .supply_chain import STEMS

TITLE = "Subscriptions (generated)"
CUSTOMERS = 200
# A seat's price and cost for a month, and the share of customers that buy it.
_PRODUCTS = {
    "Endpoint protection": (7.0, 1.3, 0.85),
    "Mail filtering": (3.5, 0.4, 0.6),
    "Backup": (5.0, 2.2, 0.4),
    "Night watch": (12.0, 8.0, 0.2),
}
_TRADES = {
    "Clinic": "Healthcare",
    "Advisers": "Professional services",
    "Works": "Manufacturing",
    "Stores": "Retail",
    "Freight": "Logistics",
}
_PARTNERS = [f"{stem} IT" for stem in STEMS[3::6]]
# This one looks after some customers, and buys nothing itself.
_OUTSIDE_PARTNER = _PARTNERS[4]


def subscriptions() -> Network:
    """Return the example's network, read from its lines as an upload would be."""
    upload = Upload("subscriptions.csv", subscription_lines().to_csv(index=False).encode())
    columns = (("depends_on", "Partner"), ("renewal", "Contract start"), ("cost", "Unit cost"))
    network = read(upload, options=ReadOptions(client_columns=columns, period="month")).network
    return replace(network, name=TITLE, notes=())


def subscription_lines() -> pd.DataFrame:
    """Return the example's billing export, with a row for each product that a customer buys."""
    rng = np.random.default_rng(5)
    lines = []
    for partner in _PARTNERS:
        if partner != _OUTSIDE_PARTNER:
            lines += _lines_of(partner, "IT services", "", int(rng.integers(6, 16)), rng)
    popularity = np.arange(1, len(_PARTNERS) + 1) ** -0.5
    firms = [(f"{stem} {trade}", sector) for stem in STEMS for trade, sector in _TRADES.items()]
    for position in rng.permutation(len(firms))[: CUSTOMERS - len(_PARTNERS) + 1]:
        name, sector = firms[position]
        partner = str(rng.choice(_PARTNERS, p=popularity / popularity.sum())) if rng.random() < 0.85 else ""
        lines += _lines_of(name, sector, partner, int(np.ceil(24 * rng.lognormal(0, 0.7))), rng)
    return pd.DataFrame(lines)


def _lines_of(name: str, sector: str, partner: str, seats: int, rng: np.random.Generator) -> list[dict[str, object]]:
    contract = {
        "Contract start": str(np.datetime64("2022-01-01") + rng.integers(0, 3 * 365)),
        "Term (months)": int(rng.choice([1, 12, 24], p=[0.2, 0.65, 0.15])),
    }
    negotiated = rng.uniform(0.8, 1.15)
    bought = [product for product, (_, _, share) in _PRODUCTS.items() if rng.random() < share]
    lines = []
    for product in bought or list(_PRODUCTS)[:1]:
        price, cost, _ = _PRODUCTS[product]
        line = {"Customer": name, "Sector": sector, "Partner": partner, "Product": product, "Seats": seats}
        money = {"Unit price": f"{price * negotiated:.2f}", "Unit cost": f"{cost:.2f}", "Currency": "USD"}
        lines.append({**line, **money, **contract})
    return lines
