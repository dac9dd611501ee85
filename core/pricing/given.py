"""Price lists that are valued as they are: today's, and the user's own."""

import numpy as np

from ..base import checks, words
from ..base.columns.names import suggest_roles
from ..base.errors import InputError, Remedy
from ..base.hints import with_option
from ..markets.rules.price_bounds import direction
from ..markets.rules.rulebook import Rulebook
from .solution import Solution

_USE_INDIVIDUAL = Remedy("Use individual prices", {"scheme": "individual"})


def todays_prices(rulebook: Rulebook) -> Solution:
    """Return the client table's prices."""
    network = rulebook.market.network
    prices = network.figure("price") if rulebook.today is None else rulebook.today
    missing = ~(np.abs(prices) <= checks.LARGEST)
    if missing.any():
        whom = "any client" if missing.all() else network.named(missing)
        raise InputError(
            f"There is no current price for {whom}. Give each client one in the client table's price column.",
            _USE_INDIVIDUAL,
        )
    return Solution(prices, "from the client table", usage=rulebook.todays_usage)


def proposed_prices(rulebook: Rulebook) -> Solution:
    """Return the prices in the column chosen for proposals. A client with an empty cell keeps today's price."""
    network = rulebook.market.network
    prices = network.chosen("proposed")
    if prices is None:
        remedies = []
        if likely := suggest_roles(list(network.clients)).get("proposed"):
            remedies.append(Remedy(f"Use {words.quoted(likely)}", {"columns": {"proposed": likely}}))
        raise InputError(
            with_option(
                "Choose the column of the client table that holds your proposed prices",
                "--client-column proposed=COLUMN",
            ),
            *remedies,
            _USE_INDIVIDUAL,
        )
    empty = ~(np.abs(prices) <= checks.LARGEST)
    missed = empty & rulebook.listed
    if rulebook.today is None and missed.any():
        raise InputError(f"There is no proposed price for {network.named(missed)}. Fill it in.", _USE_INDIVIDUAL)
    notes = []
    if missed.any():
        notes.append(f"No proposed price for {network.counted(missed)}: used today's.")
    prices = np.where(empty, rulebook.market.blind_prices if rulebook.today is None else rulebook.today, prices)
    if rulebook.timetable and rulebook.today is not None:
        held = rulebook.timetable.held
        overruled = held & (direction(prices, rulebook.today) != 0)
        if overruled.any():
            notes.append(f"A contract holds {network.counted(overruled)} at today's price, and not the proposed one.")
        prices = np.where(held, rulebook.today, prices)
    return Solution(prices, "from the client table", notes=tuple(notes))
