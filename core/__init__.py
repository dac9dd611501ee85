"""Spillover's computation: file or recipe → Network → Market → Plan → table or figure.

The names below are the public API. Everything else in this package may change.
"""

from .api.business import insure, report
from .api.evidence import estimate, pilot
from .api.experiments import compete, sweep, sweep_generated
from .api.markets import build_market, calibrate
from .api.networks import generate, read
from .api.plans import compare, price
from .competition.contest import Contest
from .errors import InputError, ModelError, SpilloverError
from .estimation.evidence import Evidence
from .estimation.pilot import Pilot
from .experiments.curve import Curve
from .insurance.outlook import Insurance
from .markets.market import Market
from .networks.network import Network
from .pricing.plan import Plan

__all__ = [
    "Contest",
    "Curve",
    "Evidence",
    "InputError",
    "Insurance",
    "Market",
    "ModelError",
    "Network",
    "Pilot",
    "Plan",
    "SpilloverError",
    "build_market",
    "calibrate",
    "compare",
    "compete",
    "estimate",
    "generate",
    "insure",
    "pilot",
    "price",
    "read",
    "report",
    "sweep",
    "sweep_generated",
]
