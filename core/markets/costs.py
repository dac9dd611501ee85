"""What a unit costs to supply: one number, or each client's own from a column."""

import numpy as np

from ..base import checks, words
from ..base.arrays import Vector
from ..base.errors import InputError, Remedy
from ..base.hints import with_option
from ..networks.network import PERIODS, Network
from .assumptions import Assumptions
from .product_costs import WITHOUT_PRODUCT_COSTS, customer_costs

_PERIODS = {12: "a year, and prices for a month", 4: "a year, and prices for a quarter"}


def cost_column(network: Network) -> str | None:
    """Return the column that is chosen for costs, of a unit or in total."""
    return network.roles.get("cost") or network.roles.get("total_cost")


def unit_costs(network: Network, assumptions: Assumptions) -> tuple[float | Vector, tuple[str, ...]]:
    """Return the cost of a unit, and notes on what had none.

    It is by product where that is given, else from a column, else the market's.
    """
    cost, notes = _costs_from_column(network, assumptions)
    if not assumptions.product_costs or not assumptions.calibrate:
        return cost, notes
    return customer_costs(network, assumptions.product_costs, cost, assumptions.period or network.period)


def _costs_from_column(network: Network, assumptions: Assumptions) -> tuple[float | Vector, tuple[str, ...]]:
    per_unit = network.chosen("cost")
    total = network.chosen("total_cost")
    if per_unit is not None and total is not None:
        raise InputError("Columns are chosen for both the cost of a unit and the cost in total. Keep one of them.")
    given = total if per_unit is None else per_unit
    if given is None:
        return assumptions.cost, ()
    wrong = (given < 0) | (given > checks.LARGEST)
    if wrong.any():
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
    costs = np.where(empty, assumptions.cost, given / assumptions.cost_periods)
    if not missed.any():
        return costs, ()
    return costs, (f"No cost for {network.counted(missed)}: used {assumptions.cost:g}.",)


def cost_readings(network: Network, column: str) -> list[Remedy]:
    """Return the ways to read a column of costs that leave a believable margin today, each with its result."""
    ways = [("cost", "A unit's cost", 1), ("total_cost", "A client's total", 1)]
    a_year = PERIODS[network.period or "month"]
    if a_year > 1:
        ways += [("total_cost", "A client's total for a year", a_year), ("cost", "A unit's cost for a year", a_year)]
    has_numbers = column in network.clients and network.clients[column].dtype.kind == "f"
    readings = []
    for role, label, periods in ways:
        changes = {"columns": {role: column}, "cost_periods": float(periods)}
        if not has_numbers:
            readings.append(Remedy(label, changes))
            continue
        average = _believable_average(network, column, role, periods)
        if average is not None:
            unit_cost = words.amount(round(average, 2), network.currency or " ").strip()
            readings.append(Remedy(f"{label}: on average {unit_cost} a unit{words.per(network.period)}", changes))
    return readings


def _believable_average(network: Network, column: str, role: str, periods: float) -> float | None:
    """Return the mean cost of a unit if the column is read so, provided that costs are then 3% to 100% of revenue."""
    usage = network.figure("usage")
    prices = network.figure("price")
    costs = network.figure(column)
    known = (usage > 0) & (prices > 0) & (costs >= 0)
    if not known.any():
        return None
    if role == "cost":
        costs = costs * usage
    total = float(costs[known].sum()) / periods
    revenue = float(usage[known] @ prices[known])
    if not 0.03 < total / revenue < 1:
        return None
    return total / float(usage[known].sum())


def check_costs(network: Network, assumptions: Assumptions, cost: float | Vector, alpha: Vector) -> None:
    """Refuse costs at which no sale makes a profit."""
    if isinstance(cost, np.ndarray):
        _check_column(network, assumptions, cost, alpha)
    elif cost >= alpha.max():
        raise _cost_too_high_error(cost, float(alpha.max()), is_fitted=assumptions.calibrate)


def _cost_too_high_error(cost: float, highest_alpha: float, *, is_fitted: bool) -> InputError:
    highest = words.amount(highest_alpha)
    if is_fitted:
        setting = "unit_cost"
        message = (
            f"The unit cost is {cost:g}, and no client would pay more than {highest}, so no sale makes a profit. "
            "Lower it."
        )
    else:
        setting = "cost"
        message = (
            f"Unit cost (c) is {cost:g}, and no client's base demand (α) is above {highest}, so no sale makes a "
            "profit. Lower the cost or raise base demand."
        )
    if highest_alpha <= 0:
        return InputError(message)
    cheaper = words.round_down(highest_alpha / 4)
    return InputError(message, Remedy(f"Set the cost to {cheaper:g}", {setting: cheaper}))


def _check_column(network: Network, assumptions: Assumptions, cost: Vector, alpha: Vector) -> None:
    """Refuse a column of costs that most of today's prices do not cover, as it has most likely been misread."""
    is_fitted = assumptions.calibrate
    if is_fitted:
        buys = network.figure("usage") > 0
        prices = network.figure("price")
    else:
        buys = np.ones(network.size, bool)
        prices = alpha
    typical_price = float(np.median(prices[buys]))
    typical_cost = float(np.median(cost[buys]))
    some_sale_pays = np.any((cost < alpha)[buys])
    if some_sale_pays and (not is_fitted or typical_cost < 2 * typical_price):
        return
    if assumptions.product_costs and is_fitted:
        raise InputError(
            f"By product, a unit typically costs {words.amount(typical_cost)}, against a price of "
            f"{words.amount(typical_price)}. Costs are taken to be for a month. If yours are for a year, say so in "
            "their heading, as in “Cost a year”.",
            WITHOUT_PRODUCT_COSTS,
        )
    raise _misread_column_error(network, assumptions, typical_cost, typical_price)


def _misread_column_error(network: Network, assumptions: Assumptions, cost: float, price: float) -> InputError:
    column = cost_column(network)
    yardstick = "a price" if assumptions.calibrate else "a base demand (α)"
    message = with_option(
        f"By the column {words.quoted(column)}, a unit typically costs {words.amount(cost)}, against {yardstick} "
        f"of {words.amount(price)}. If the costs cover more periods than the prices, say how many",
        "--cost-periods 12",
    )
    remedies = [
        Remedy(f"Costs are for {about}", {"cost_periods": float(count)})
        for count, about in _PERIODS.items()
        if count != assumptions.cost_periods
    ]
    if "total_cost" not in network.roles:
        message += " If they are totals, choose the column as the cost in total."
        remedies.append(Remedy("They are totals for each client", {"columns": {"total_cost": column}}))
    if not assumptions.calibrate:
        message += " If they are in real money, fit the market to today's prices."
    return InputError(message, *remedies)
