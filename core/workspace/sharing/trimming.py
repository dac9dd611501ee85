"""A network with no more in it than its prices and its maps need, for people who may not see the user's files."""

from dataclasses import replace

import numpy as np

from ...markets.costs import unit_costs
from ...markets.silence import answered_column
from ...networks.network import KNOWN_COLUMNS, Network
from ...networks.rows import WithheldRows
from ...output.maps.measures import COLUMN, GROUP
from .. import settings
from ..settings import DEFAULTS, SETTINGS, Values

COST_COLUMN = "Unit cost, from products"
NAME_A_COLUMN = ("same_change", "group_by", "measured_churn_by", "summary_by", "colour", "size_by", "filter")
# They are about the billing file and the letters, or check a reading of the files.
_ABOUT_THE_FILES = ("send_group", "own_revenue")


def trimmed(network: Network, values: Values) -> tuple[Network, Values]:
    """Return the network without a customer list's rows, notes or unused columns, and settings for the same prices."""
    network, values = _with_costs_in_a_column(network, values)
    unshared = [name for name, setting in SETTINGS.items() if not setting.in_links or name in _ABOUT_THE_FILES]
    values = {**values, **{name: DEFAULTS[name] for name in unshared}}
    in_use = columns_in_use(network, values)
    clients = network.clients[[name for name in network.clients if name in in_use]]
    withheld = network.withheld_rows if network.rows is None else WithheldRows(network.rows.has_several_products)
    return replace(network, clients=clients, rows=None, withheld_rows=withheld, notes=()), values


def columns_in_use(network: Network, values: Values) -> set[str]:
    """Return the client columns that have a meaning in the model, a role, or a setting that names them."""
    named = {values[name].removeprefix(COLUMN).removeprefix(GROUP) for name in NAME_A_COLUMN}
    named |= {entry.partition("=")[0].strip() for entry in values["lock"] if "=" in entry}
    spellings = {name.casefold() for name in named}
    in_use = {name for name in network.clients if name.casefold() in spellings}
    return in_use | {*KNOWN_COLUMNS, *network.roles.values(), answered_column(network) or ""}


def _with_costs_in_a_column(network: Network, values: Values) -> tuple[Network, Values]:
    """Costs by product need the rows, so each customer's own cost takes their place."""
    without_products = {**values, "product_costs": ()}
    if not (values["product_costs"] and values["calibrate"] and network.rows is not None):
        return network, without_products
    costs, _ = unit_costs(network, settings.assumptions(values))
    roles = {role: column for role, column in network.roles.items() if role != "total_cost"}
    network = network.with_clients(**{COST_COLUMN: np.broadcast_to(costs, network.size).astype(float)})
    return network.with_roles(roles | {"cost": COST_COLUMN}), without_products | {"cost_periods": 1.0}
