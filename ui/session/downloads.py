"""The files that pages offer, made from a snapshot when their button is pressed.

Streamlit keeps a button's function for as long as the visitor's tab is open. One that closed over a plan, or was
defined in a page script, would keep the whole market in memory for every visitor, outside the cache's limit.
"""

from core import settings
from core.business.insurer import Terms
from core.business.uncertainty import Uncertainty
from core.competition.structure import MarketStructure
from core.exports.csv_file import to_csv
from core.exports.network_files import FORMATS
from core.exports.report import report
from core.exports.workbook import price_workbook

from . import compute
from .compute import Snapshot


def price_list(snapshot: Snapshot) -> bytes:
    return to_csv(snapshot.plans()[0].table())


def price_book(snapshot: Snapshot) -> bytes:
    return price_workbook(*snapshot.plans())


def priced_network(snapshot: Snapshot, ending: str) -> bytes:
    return FORMATS[ending][1](snapshot.plans()[0])


def competition(snapshot: Snapshot) -> bytes:
    return to_csv(
        compute.contest(snapshot.market(), settings.pick(MarketStructure, snapshot.values), snapshot.rules()).table()
    )


def changes(snapshot: Snapshot) -> bytes:
    return to_csv(compute.business_case(*snapshot.plans()).fairness.changes())


def cautious_prices(snapshot: Snapshot) -> bytes:
    return to_csv(compute.stress_test(*snapshot.plans(), settings.pick(Uncertainty, snapshot.values)).cautious.table())


def business_report(snapshot: Snapshot, group_by: str | None) -> bytes:
    case = compute.business_case(*snapshot.plans())
    tested = compute.stress_test(case.plan, case.baseline, settings.pick(Uncertainty, snapshot.values))
    return report(
        case, tested, settings.pick(Terms, snapshot.values), compute.scene(snapshot.network), group_by
    ).encode()
