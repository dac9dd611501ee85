"""The public names, which `core` hands out when the first is asked for."""

from ..competition.contest import Contest
from ..errors import InputError, ModelError, SpilloverError
from ..estimation.churn_evidence import ChurnEvidence
from ..estimation.evidence import Evidence
from ..estimation.offer_pilot import OfferPilot
from ..estimation.pilot import Pilot
from ..experiments.curve import Curve
from ..insurance.outlook import Insurance
from ..markets.market import Market
from ..networks.network import Network
from ..pricing.plan import Plan
from ..renewals.calendar import Calendar
from .business import insure, report
from .evidence import estimate, estimate_churn, pilot
from .experiments import compete, sweep, sweep_generated
from .markets import build_market, calibrate
from .networks import generate, read
from .plans import calendar, compare, price
from .sending import billing_file, letters

__all__ = [
    "Calendar",
    "ChurnEvidence",
    "Contest",
    "Curve",
    "Evidence",
    "InputError",
    "Insurance",
    "Market",
    "ModelError",
    "Network",
    "OfferPilot",
    "Pilot",
    "Plan",
    "SpilloverError",
    "billing_file",
    "build_market",
    "calendar",
    "calibrate",
    "compare",
    "compete",
    "estimate",
    "estimate_churn",
    "generate",
    "insure",
    "letters",
    "pilot",
    "price",
    "read",
    "report",
    "sweep",
    "sweep_generated",
]
