"""The public names, which `core` hands out when the first is asked for."""

from ..base.errors import InputError, ModelError, SpilloverError
from ..business.estimation.churn.churn_evidence import ChurnEvidence
from ..business.estimation.churn.offer_pilot import OfferPilot
from ..business.estimation.usage.evidence import Evidence
from ..business.estimation.usage.pilot import Pilot
from ..business.insurance.outlook import Insurance
from ..business.renewals.calendar import Calendar
from ..markets.market import Market
from ..networks.network import Network
from ..pricing.plans.plan import Plan
from ..studies.competition.contest import Contest
from ..studies.curves.curve import Curve
from ..studies.partial.results import Survey
from .business import insure, report
from .comparing import Curves, curves
from .evidence import estimate, estimate_churn, pilot
from .experiments import compete, sweep, sweep_generated
from .markets import build_market, calibrate
from .networks import example, generate, read
from .partial import survey
from .plans import calendar, compare, price
from .sending import billing_file, letters

__all__ = [
    "Calendar",
    "ChurnEvidence",
    "Contest",
    "Curve",
    "Curves",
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
    "Survey",
    "billing_file",
    "build_market",
    "calendar",
    "calibrate",
    "compare",
    "compete",
    "curves",
    "estimate",
    "estimate_churn",
    "example",
    "generate",
    "insure",
    "letters",
    "pilot",
    "price",
    "read",
    "report",
    "survey",
    "sweep",
    "sweep_generated",
]
