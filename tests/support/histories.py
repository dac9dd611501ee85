"""Generated billing histories with a known truth, by dense algebra that shares nothing with the code under test."""

import numpy as np
import pandas as pd

import core
from tests.support.books import book_network


def dense_weights(network, usage):
    weights = network.ties.toarray().T * usage
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)


def history(seed=0, size=120, periods=5, elasticity=1.2, share=0.2, missing=0.0, noise=0.05, change=0.08):
    """A network and its history. Errors last from one period to the next, and differ in size between clients."""
    rng = np.random.default_rng(seed)
    network = book_network(rng, size, 0.8)
    usual, shape = network.figure("usage"), (size, periods)
    prices, staff = rng.normal(0, change, shape), rng.normal(0, 0.1, shape)
    errors = np.cumsum(rng.normal(0, noise, shape) * rng.uniform(0.5, 1.5, (size, 1)), axis=1) / np.sqrt(periods)
    pushes = -np.reshape(elasticity, (-1, 1)) * prices + errors + rng.normal(0, 0.03, periods)
    usage = np.linalg.solve(
        np.eye(size) - share * np.mean(elasticity) * dense_weights(network, usual), pushes + 0.1 * staff
    )
    table = pd.DataFrame(
        {
            "client": np.repeat(network.ids, periods),
            "period": np.tile(np.arange(1, periods + 1), size),
            "price": (network.figure("price")[:, None] * np.exp(prices)).ravel(),
            "usage": (usual[:, None] * np.exp(usage)).ravel(),
            "staff": staff.ravel(),
        }
    )
    return network, table[rng.random(len(table)) >= missing].reset_index(drop=True)


def renewal_steps(rng, size, months, spread=0.08):
    """Log prices that change once a year, in a month of each client's own."""
    renews = (np.arange(months) + rng.integers(12, size=(size, 1))) % 12 == 0
    return np.cumsum(renews * rng.normal(0.02, spread, (size, months)), axis=1)


def lasting_noise(rng, size, months, spread, memory):
    noise = rng.normal(0, spread, (size, months))
    for month in range(1, months):
        noise[:, month] = memory * noise[:, month - 1] + np.sqrt(1 - memory**2) * noise[:, month]
    return noise


def provider_history(seed, elasticity=1.2, share=0.2, speed=1.0, shared_shock=0.0, providers=25):
    """400 clients over 36 months, each of which depends on one of the first few.

    Each month closes the share `speed` of the gap to the wanted usage. A provider's customers share a lasting shock.
    """
    rng = np.random.default_rng(seed)
    size = 400
    months = 36
    ids = np.array([f"c{number}" for number in range(size)])
    customers = np.arange(providers, size)
    provider = rng.integers(providers, size=len(customers))
    network = core.read(pd.DataFrame({"source": ids[provider], "target": ids[customers]}))

    prices = renewal_steps(rng, size, months)
    wanted = -elasticity * prices + lasting_noise(rng, size, months, 0.03, 0.5)
    wanted[customers] += lasting_noise(rng, providers, months, shared_shock, 0.9)[provider]
    wanted[customers] += share * elasticity * wanted[provider]
    usage = wanted.copy()
    for month in range(1, months):
        usage[:, month] = usage[:, month - 1] + speed * (wanted[:, month] - usage[:, month - 1])
    table = pd.DataFrame(
        {
            "client": np.repeat(ids, months),
            "month": np.tile(np.arange(1, months + 1), size),
            "price": (rng.uniform(20, 60, (size, 1)) * np.exp(prices)).ravel(),
            "usage": (rng.lognormal(4, 1, (size, 1)) * np.exp(usage)).ravel(),
        }
    )
    return network, table


PRODUCTS = {"Firewall": 12.0, "Filter": 2.5, "Vault": 30.0}
FIRST_MONTH = pd.Timestamp("2023-01-01")


def invoice_history(seed=0, size=150, elasticity=0.5, lag=0, leaving=0.008):
    """A network, 24 months of invoice lines, and the clients that left.

    A third pay by the year. Clients join, add a product, and pay a fee at the start. A bill comes `lag` days after its
    service starts, and the file is exported on the 28th of the last month.
    """
    rng = np.random.default_rng(seed)
    network = core.generate("star", 3)
    exported = FIRST_MONTH + pd.DateOffset(months=23, days=27)
    steps = renewal_steps(rng, size, 26)
    lines = []
    leavers = set()
    for number in range(size):
        client = f"Firm {number}"
        term = 12 if number % 3 == 0 else 1
        joined = int(rng.integers(12))
        day = int(rng.integers(28))
        seats = rng.lognormal(5, 0.7)
        bought_from = {"Firewall": 0, "Filter": rng.choice([0, 99]), "Vault": rng.integers(-20, 40)}
        months = range(joined, 26, term)
        for month in months:
            start = FIRST_MONTH + pd.DateOffset(months=month, days=day)
            billed = start + pd.Timedelta(days=lag)
            if billed > exported:
                break
            if month > joined + 1 and rng.random() > (1 - leaving) ** term:
                leavers.add(client)
                break
            end = start + pd.DateOffset(months=term, days=-1)
            for product, list_price in PRODUCTS.items():
                if month >= bought_from[product]:
                    price = list_price * np.exp(steps[number, month])
                    units = round(seats * np.exp(rng.normal(0, 0.02) - elasticity * steps[number, month]))
                    lines.append((client, billed, product, start, end, term, units, round(price * units * term, 2)))
            if month == joined:
                lines.append((client, billed, "Kick-off workshop", start, start, None, 1, 900.0))
    columns = ["client", "billed", "product", "start", "end", "months", "units", "amount"]
    return network, pd.DataFrame(lines, columns=columns), leavers
