"""All declared settings in one table, and the dataclasses that their values fill."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, TypeVar

from ...base.declaration import declared_settings
from ...business.settings import (
    CustomerSelection,
    DealTerms,
    InsuranceAssumptions,
    LetterWording,
    PilotDesign,
    Uncertainty,
)
from ...markets.assumptions import Assumptions
from ...markets.rules.rules import Rules
from ...markets.rules.schedule import Schedule
from ...networks.generators import Recipe
from ...pricing.plans.request import Request
from ...pricing.schemes import SCHEMES
from ...studies.competition.structure import MarketStructure
from ...studies.partial.design import SurveyDesign
from .pages import Answers, CasePage, CompetitionPage, CurvesPage, DashboardPage, PaperPage, Sidebar

T = TypeVar("T")
Values = Mapping[str, Any]

_OWNERS = (
    Sidebar,
    Recipe,
    Assumptions,
    Request,
    Rules,
    Schedule,
    MarketStructure,
    Uncertainty,
    DealTerms,
    InsuranceAssumptions,
    PilotDesign,
    SurveyDesign,
)
_SENDING = (CustomerSelection, LetterWording)
_PAGES = (Answers, DashboardPage, CurvesPage, CompetitionPage, CasePage, PaperPage)
SETTINGS = {
    setting.name: setting for owner in (*_OWNERS, *_SENDING, *_PAGES) for setting in declared_settings(owner).values()
}
DEFAULTS: Values = {name: setting.default for name, setting in SETTINGS.items()}
ABOUT_THE_DATA = tuple(name for name, setting in SETTINGS.items() if setting.private)


def pick(owner: type[T], values: Values) -> T:
    """Fill a dataclass from the settings. A field that it does not declare takes the setting of the same name."""
    names = {each.name: each.name for each in fields(owner)}  # type: ignore[arg-type]
    names |= {field: setting.name for field, setting in declared_settings(owner).items()}
    return owner(**{field: values[name] for field, name in names.items()})


def assumptions(values: Values) -> Assumptions:
    """Return the assumptions. A fitted market has its own cost, in the user's currency, and ignores the strength."""
    fitted = {"strength": 1.0, "cost": values["unit_cost"]} if values["calibrate"] else {}
    return pick(Assumptions, {**values, **fitted})


def rules(values: Values) -> Rules:
    """Return the rules, with their calendar."""
    return pick(Rules, {**values, "schedule": pick(Schedule, values)})


def request(values: Values) -> Request:
    """Return the plan that is asked for. The low and high price are checked only when they are used."""
    unused = {} if SCHEMES[values["scheme"]].takes_pair else {"low": None, "high": None}
    return pick(Request, {**values, **unused, "rules": rules(values)})
