"""Pricing a market, and comparing plans."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

import pandas as pd

from ..business.renewals import calendar as calendars
from ..business.renewals.calendar import Calendar
from ..markets.market import Market
from ..markets.rules.rules import Rules
from ..markets.rules.schedule import Schedule
from ..pricing.plans import planning
from ..pricing.plans.plan import Plan
from ..pricing.plans.request import Request
from ..pricing.summaries.compare import comparison
from ..readers import Source
from .markets import as_market


def price(
    market: "Market | Source",
    scheme: str = Request.scheme,
    *,
    low: float | None = None,
    high: float | None = None,
    tiers: int = Request.tiers,
    floor: float | None = None,
    cap: float | None = None,
    method: str = Request.method,
    seed: int = Request.seed,
    relative: bool = False,
    max_rise: float | None = None,
    max_cut: float | None = None,
    headroom: float | None = None,
    customers_only: bool = False,
    lock: str | Iterable[str] = (),
    override: Mapping[str, float] | None = None,
    ceiling: float | None = None,
    step: float | None = None,
    keep: float | None = None,
    start: str | date | None = None,
    until: str | date | None = None,
    notice: int = Schedule.notice,
    year_start: int = Schedule.year_start,
    same_change: str | None = None,
) -> Plan:
    """Find the best prices of a scheme under the given rules. Prices are in money a unit, and shares are fractions.

    Args:
        market: A market, or a network at the default market.
        scheme: "individual", "uniform", "blind", "two-price" or "tiers"; or "current" or "proposed" to value a list.
        low, high: The two prices of "two-price", by default 15% from the best single price. Changes if `relative`.
        tiers: The number of prices of "tiers", up to 10.
        floor, cap: The lowest and highest price.
        method: For two prices: "auto", "exact", "low-rank", "sdp" or "search".
        seed: For the rounding of two prices.
        relative: Let "uniform", "two-price" and "tiers" announce changes from today's prices.
        max_rise, max_cut: The largest change from today's price, such as 0.08.
        headroom: The share by which a client's usage may exceed today's.
        customers_only: A firm with no usage today buys nothing, and is not in the price list.
        lock: Clients that keep today's price, by id, by name, or as "COLUMN=VALUE".
        override: Prices set by hand, by client. The rest are priced around them.
        ceiling: The most units that any client uses.
        step: New prices are multiples of this.
        keep: The least share of today's business to keep, with usage counted at today's prices.
        start: The first day on which a price may change, such as "2027-01-01". Each then changes at its renewal.
        until: A customer that renews only after this day keeps today's price.
        notice: How many days before its renewal a customer must be told.
        year_start: The month in which the calendar's years begin, from 1.
        same_change: A column of the client table. Individual prices give one percentage change to each of its values.

    Returns:
        The plan.

    Raises:
        InputError: An argument is out of range, or rules contradict each other or name no client.
        ModelError: The rules leave profit without a bound.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> plan = core.price(core.calibrate(network, cost=18), max_rise=0.08, lock=["Clinic"], step=0.5)
        >>> plan.prices.tolist()
        [45.5, 47.0, 49.5, 56.0, 55.0, 50.5, 52.5]
    """
    rules = as_rules(max_rise, max_cut, headroom, customers_only, lock, override, floor, cap, ceiling, step)
    schedule = Schedule(as_day(start), notice, year_start)
    rules = replace(rules, keep=keep, until=as_day(until), same_change=same_change or "", schedule=schedule)
    market = as_market(market)
    request = Request(scheme, low, high, tiers, relative, method, seed, rules)
    return planning.make_plan(market, request)


def as_rules(
    max_rise: float | None,
    max_cut: float | None,
    headroom: float | None,
    customers_only: bool,
    lock: str | Iterable[str],
    override: Mapping[str, float] | None,
    floor: float | None,
    cap: float | None,
    ceiling: float | None,
    step: float | None,
) -> Rules:
    """The arguments of `price` as rules."""
    locked = (lock,) if isinstance(lock, str) else tuple(map(str, lock))
    by_hand = tuple(f"{client}={amount}" for client, amount in (override or {}).items())
    return Rules(max_rise, max_cut, headroom, customers_only, locked, by_hand, floor, cap, ceiling, step)


def as_day(value: str | date | None) -> str | None:
    """Return a date as YYYY-MM-DD. Text and None stay as they are."""
    return f"{value:%Y-%m-%d}" if isinstance(value, date) else value


def calendar(plan: Plan) -> Calendar:
    """Value a plan month by month for 36 months, as its customers' contracts renew.

    Args:
        plan: A plan that was made with a `start`.

    Returns:
        The gains by month and by year, and the renewals that are coming.

    Raises:
        InputError: The plan has no start.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> market = core.calibrate(network, cost=18, elasticity=0.4, churn=0.1)
        >>> months = core.calendar(core.price(market, max_rise=0.05, max_cut=0.1, start="2027-01-01"))
        >>> months.renewals().columns[:4].tolist()
        ['client', 'effective', 'notify_by', 'change']
    """
    return calendars.calendar(plan)


def compare(*plans: Plan) -> pd.DataFrame:
    """Set plans side by side.

    Args:
        plans: Any number, of the same or of different markets.

    Returns:
        A row a plan: `scheme`, `plan` (its title), `profit`, clients' `surplus`, `protection` (total usage), the
        `lowest` and `highest` price paid, and `buyers`. `gain` is a fraction over today's prices if those are known,
        and else over the best single price under the plan's own rules. A fitted market adds `revenue` and `kept`,
        and churn `leavers`.

    Raises:
        ModelError: The baseline has no equilibrium.

    Example:
        >>> star = core.generate("star", 4)
        >>> core.compare(core.price(star, "uniform"), core.price(star))["gain"].round(3).tolist()
        [0.0, 0.049]
    """
    rows = [comparison([plan], planning.baseline(plan.rulebook)) for plan in plans]
    return pd.concat(rows, ignore_index=True) if rows else pd.DataFrame()
