"""What a unit costs to supply: one number, or each client's own from a column."""

import numpy as np

from .. import checks, words
from ..arrays import Vector
from ..errors import InputError, Remedy
from ..networks.network import PERIODS, Network
from .assumptions import Assumptions
from .product_costs import WITHOUT, customer_costs

_PERIODS = {12: "a year, and prices for a month", 4: "a year, and prices for a quarter"}


def cost_column(network: Network) -> str | None:
    """The column that is chosen for costs, of a unit or in total."""
    return network.roles.get("cost") or network.roles.get("total_cost")


def unit_costs(network: Network, assumptions: Assumptions) -> tuple[float | Vector, tuple[str, ...]]:
    """By product where that is given, else from a column, else the market's. Notes name what had none."""
    cost, notes = _from_a_column(network, assumptions)
    if not assumptions.product_costs or not assumptions.calibrate:
        return cost, notes
    return customer_costs(network, assumptions.product_costs, cost, assumptions.period or network.period)


def _from_a_column(network: Network, assumptions: Assumptions) -> tuple[float | Vector, tuple[str, ...]]:
    each, total = network.chosen("cost"), network.chosen("total_cost")
    if each is not None and total is not None:
        raise InputError("Columns are chosen for both the cost of a unit and the cost in total. Keep one of them.")
    if (given := total if each is None else each) is None:
        return assumptions.cost, ()
    if (wrong := (given < 0) | (given > checks.LARGEST)).any():
        raise InputError(
            f"The cost is negative or too large for {network.named(wrong)}. Correct it in the client table."
        )
    usage = network.figure("usage")
    if total is not None:
        if not network.has("usage"):
            raise InputError(
                "A cost in total needs each client's usage. Add a usage column, or give the cost of a unit."
            )
        given = np.divide(total, usage, out=np.full(network.size, np.nan), where=usage >= checks.SMALLEST)
    empty = np.isnan(given)
    missed = empty & (usage > 0) if network.has("usage") else empty
    note = f"No cost for {network.counted(missed)}: used {assumptions.cost:g}."
    return np.where(empty, assumptions.cost, given / assumptions.cost_periods), (note,) * bool(missed.any())


def cost_readings(network: Network, column: str) -> list[Remedy]:
    """The ways to read a column of costs at which today's prices leave a believable margin, each with its result."""
    values = network.figure(column) if column in network.clients and network.clients[column].dtype.kind == "f" else None
    ways = [("cost", "A unit's cost", 1), ("total_cost", "A client's total", 1)]
    if (a_year := PERIODS[network.period or "month"]) > 1:
        ways += [("total_cost", "A client's total for a year", a_year), ("cost", "A unit's cost for a year", a_year)]
    usage, prices, found = network.figure("usage"), network.figure("price"), []
    for role, label, periods in ways:
        changes = {"columns": {role: column}, "cost_periods": float(periods)}
        if values is None:
            found.append(Remedy(label, changes))
        elif (known := (usage > 0) & (prices > 0) & (values >= 0)).any():
            total = float((values * (usage if role == "cost" else 1))[known].sum()) / periods
            if 0.03 < total / float(usage[known] @ prices[known]) < 1:
                each = words.amount(round(total / float(usage[known].sum()), 2), network.currency or " ").strip()
                found.append(Remedy(f"{label}: on average {each} a unit{words.per(network.period)}", changes))
    return found


def check_costs(network: Network, assumptions: Assumptions, cost: float | Vector, alpha: Vector) -> None:
    """Refuse costs at which no sale makes a profit."""
    if isinstance(cost, np.ndarray):
        _check_column(network, assumptions, cost, alpha)
    elif cost >= alpha.max():
        cheaper = words.round_down(alpha.max() / 4) if alpha.max() > 0 else None
        name = "unit_cost" if assumptions.calibrate else "cost"
        most = words.amount(alpha.max())
        raise InputError(
            f"The unit cost is {cost:g}, and no client would pay more than {most}, so no sale makes a profit. Lower it."
            if assumptions.calibrate
            else f"Unit cost (c) is {cost:g}, and no client's base demand (α) is above {most}, so no sale makes a "
            "profit. Lower the cost or raise base demand.",
            *([Remedy(f"Set the cost to {cheaper:g}", {name: cheaper})] if cheaper else []),
        )


def _check_column(network: Network, assumptions: Assumptions, cost: Vector, alpha: Vector) -> None:
    """A column of costs that most of today's prices do not cover has most likely been misread."""
    buys = network.figure("usage") > 0 if assumptions.calibrate else np.ones(network.size, bool)
    typical = float(np.median((network.figure("price") if assumptions.calibrate else alpha)[buys]))
    if np.any((cost < alpha)[buys]) and (not assumptions.calibrate or np.median(cost[buys]) < 2 * typical):
        return
    if assumptions.product_costs and assumptions.calibrate:
        raise InputError(
            f"By product, a unit typically costs {words.amount(float(np.median(cost[buys])))}, against a price of "
            f"{words.amount(typical)}. Costs are taken to be for a month. If yours are for a year, say so in their "
            "heading, as in “Cost a year”.",
            WITHOUT,
        )
    column, is_total = cost_column(network), "total_cost" in network.roles
    raise InputError(
        f"By the column {words.quoted(column)}, a unit typically costs {words.amount(float(np.median(cost[buys])))}, "
        f"against {'a price' if assumptions.calibrate else 'a base demand (α)'} of {words.amount(typical)}. "
        "If the costs cover more periods than the prices, say how many (--cost-periods 12)."
        + " If they are totals, choose the column as the cost in total." * (not is_total)
        + " If they are in real money, fit the market to today's prices." * (not assumptions.calibrate),
        *(
            Remedy(f"Costs are for {about}", {"cost_periods": float(count)})
            for count, about in _PERIODS.items()
            if count != assumptions.cost_periods
        ),
        *([] if is_total else [Remedy("They are totals for each client", {"columns": {"total_cost": column}})]),
    )
