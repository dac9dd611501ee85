"""The pilot of renewal offers and its files, found again from a snapshot."""

from core import settings
from core.estimation.offer_pilot import OfferPilot, offer_pilot
from core.estimation.pilot import Design
from core.exports.csv_file import to_csv

from .cache import cached
from .compute import Snapshot


def offers(snapshot: Snapshot) -> OfferPilot:
    plan, _ = snapshot.plans()
    return cached(offer_pilot, "Drawing the pilot")(plan, settings.pick(Design, snapshot.values))


def offer_sheet(snapshot: Snapshot) -> bytes:
    return to_csv(offers(snapshot).log())
