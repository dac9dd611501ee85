"""The pilot of renewal offers and its files, found again from a snapshot."""

from core.business.estimation.churn.offer_pilot import OfferPilot, offer_pilot
from core.business.settings import PilotDesign
from core.output.files.csv_file import to_csv
from core.workspace import settings

from ..server.cache import cached
from .compute import Snapshot


def offers(snapshot: Snapshot) -> OfferPilot:
    plan, _ = snapshot.plans()
    return cached(offer_pilot, "Drawing the pilot")(plan, settings.pick(PilotDesign, snapshot.values))


def offer_sheet(snapshot: Snapshot) -> bytes:
    return to_csv(offers(snapshot).log())
