"""Books that are small enough to work out on paper."""

import core
from core.readers import Upload


def network_in(text, **options):
    return core.read(Upload("book.csv", text.encode()), **options)


def risen(text, rise=0.1, reading=None, **rules):
    """A plan that raises every price as far as it may. A rise of 10% costs 2% of usage, and nothing has a cost."""
    market = core.calibrate(network_in(text, **reading or {}), cost=0, elasticity=0.2, peer_share=0)
    return core.price(market, **{"max_rise": rise, "max_cut": 0.5} | rules)


def proposed(text, fit=None, reading=None, **rules):
    """The plan in the column Mine, in the same market unless `fit` says otherwise."""
    network = network_in(text, client_columns={"proposed": "Mine"}, **reading or {})
    market = core.calibrate(network, **{"cost": 0, "elasticity": 0.2, "peer_share": 0} | (fit or {}))
    return core.price(market, "proposed", **{"max_cut": 0.5} | rules)
