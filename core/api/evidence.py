"""Measuring the elasticity and the peer share."""

from collections.abc import Iterable, Mapping

from ..estimation import evidence
from ..estimation import pilot as pilots
from ..estimation.evidence import Evidence
from ..estimation.pilot import Design, Pilot
from ..markets.market import Market
from ..markets.rulebook import rulebook
from ..readers import ReadOptions, Source
from ..readers.history import HistoryOptions, read_history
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


def pilot(
    market: Market,
    *,
    change: float = Design.change,
    periods: int = Design.periods,
    noise: float = Design.noise,
    seed: int = Design.seed,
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
) -> Pilot:
    """Draw random price changes within the rules, from which `estimate` can then measure. Shares are fractions.

    Args:
        market: A market from `calibrate`.
        change: Each price goes up or down by this share, as far as the rules allow.
        periods: For how many periods the pilot's prices hold.
        noise: By what share a client's usage varies from period to period for other reasons.
        seed: The same seed always gives the same list.
        floor, cap, max_rise, max_cut, headroom, customers_only, lock, override, ceiling, step: As for `price`.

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
    return pilots.pilot(rulebook(market, rules), Design(change, periods, noise, seed))
