"""Measuring churn, the elasticity and the peer share."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from ..business.estimation.churn import churn_evidence
from ..business.estimation.churn.churn_evidence import ChurnEvidence
from ..business.estimation.churn.offer_pilot import OfferPilot, offer_pilot
from ..business.estimation.usage import evidence
from ..business.estimation.usage import pilot as pilots
from ..business.estimation.usage.evidence import Evidence
from ..business.estimation.usage.pilot import Pilot
from ..business.settings import PilotDesign
from ..markets.market import Market
from ..markets.rules.rulebook import apply_rules
from ..markets.rules.schedule import Schedule
from ..pricing.plans import planning
from ..pricing.plans.request import Request
from ..pricing.schemes import INDIVIDUAL
from ..readers import ReadOptions, Source
from ..readers.billing.history import HistoryOptions, read_history
from ..readers.billing.offers import LogOptions, read_log
from .networks import as_network
from .plans import as_rules


def estimate(
    network: "Market | Source",
    history: Source,
    *,
    controls: str | Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    period: str | None = None,
    rates: Mapping[str, float] | None = None,
) -> Evidence:
    """Measure the elasticity and the peer share from a billing history.

    Args:
        network: A network or market, or anything that `read` takes.
        history: A path or a DataFrame with a client, a period or date, a price and a usage on each row. Invoice lines
            and a column for each period are read too.
        controls: Columns of the history with other things that move usage.
        columns: The history's column for any of "id", "period", "price", "usage" and "revenue".
        period: Gather dates into a "month", "quarter" or "year".
        rates: What one unit of each currency is worth, if there are several.

    Returns:
        The estimates, or why the history cannot tell. Give it to `calibrate` to use them.

    Raises:
        InputError: The history is broken, or lacks a column.

    Example:
        >>> history = pd.DataFrame({"client": ["Host", "Clinic"], "period": 1, "price": 40, "usage": 9})
        >>> core.estimate("docs/example/ties.csv", history).summary()
        'This history cannot tell: no client has a price and a usage in two periods. ...'
    """
    table = ReadOptions(period=period, rates=tuple(dict(rates or {}).items()))
    named = (controls,) if isinstance(controls, str) else tuple(controls)
    options = HistoryOptions(tuple(dict(columns or {}).items()), named, table)
    return evidence.estimate(
        read_history(history, network.network if isinstance(network, Market) else as_network(network), options)
    )


def estimate_churn(
    renewals: Source,
    *,
    controls: str | Iterable[str] = (),
    columns: Mapping[str, str] | None = None,
    outcomes: Mapping[str, str] | None = None,
) -> ChurnEvidence:
    """Measure how many customers leave, at today's price and after a rise, from a log of renewal offers.

    Args:
        renewals: A path or a DataFrame with a row an offer: the old and the offered price or the change, and the
            outcome. Open offers are left out.
        controls: Columns with other things that move leaving. A column of text is a category.
        columns: The log's column for any of "old", "new", "change", "outcome", "term", "id" and "date".
        outcomes: What texts of the outcome column mean: "won", "lost" or "open". The text "*" is every unknown one.

    Returns:
        The estimates, or why the log cannot tell. Give it to `calibrate` to use them.

    Raises:
        InputError: The log is broken, lacks a column, or has an outcome that is not known.

    Example:
        >>> outcomes = ["lost"] * 10 + ["won"] * 90 + ["lost"] * 20 + ["won"] * 80
        >>> log = pd.DataFrame({"uplift": ["0%"] * 100 + ["10%"] * 100, "stage": outcomes})
        >>> core.estimate_churn(log).summary()
        "At today's price 10.0% of customers leave at a renewal. After a rise of 10%, 20.0% do..."
    """
    named = (controls,) if isinstance(controls, str) else tuple(controls)
    options = LogOptions(tuple(dict(columns or {}).items()), named, outcomes=tuple(dict(outcomes or {}).items()))
    return churn_evidence.estimate_churn(read_log(renewals, options))


def pilot(
    market: Market,
    *,
    change: float = PilotDesign.change,
    periods: int = PilotDesign.periods,
    noise: float = PilotDesign.noise,
    seed: int = PilotDesign.seed,
    floor: float | None = None,
    cap: float | None = None,
    max_rise: float | None = None,
    max_cut: float | None = None,
    headroom: float | None = None,
    customers_only: bool = False,
    lock: str | Iterable[str] = (),
    override: Mapping[str, float] | None = None,
    ceiling: float | None = None,
    step: float | None = None,
    start: str | None = None,
    months: int = PilotDesign.months,
    measure: str | None = None,
) -> Pilot | OfferPilot:
    """Draw random price changes within the rules, from which `estimate` can then measure. Shares are fractions.

    In a market with churn they are renewal offers around the individual plan's, for `estimate_churn`.

    Args:
        market: A market from `calibrate`.
        change: Each price goes up or down by this share, as far as the rules allow.
        periods: For how many periods the pilot's prices hold.
        noise: By what share a client's usage varies from period to period for other reasons.
        seed: The same seed always gives the same list.
        floor, cap, max_rise, max_cut, headroom, customers_only, lock, override, ceiling, step: As for `price`.
        start: The first day on which a price may change, like "2027-01-31".
        months: With churn and a start, only those who renew within so many months get an offer.
        measure: "usage" gives random prices for all in a market with churn too. By default it is "churn" there.

    Returns:
        The list, with its expected cost and precision.

    Raises:
        InputError: The market is not calibrated, or an argument is out of range.
        ModelError: The rules let no price move.

    Example:
        >>> network = core.read("docs/example/ties.csv", "docs/example/clients.csv")
        >>> table = core.pilot(core.calibrate(network, cost=18), change=0.05, lock="Host").table()
        >>> sorted(table["change"].round(2))
        [-0.05, -0.05, -0.05, 0.0, 0.05, 0.05, 0.05]
    """
    rules = as_rules(max_rise, max_cut, headroom, customers_only, lock, override, floor, cap, ceiling, step)
    rules = replace(rules, schedule=Schedule(start))
    design = PilotDesign(change, periods, noise, seed, months, measure)
    if not design.is_of_offers(has_churn=market.churn is not None):
        return pilots.pilot(apply_rules(market, rules), design)
    return offer_pilot(planning.make_plan(market, Request(INDIVIDUAL.key, rules=rules)), design)
