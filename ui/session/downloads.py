"""The files that pages offer, made from a snapshot when their button is pressed.

Streamlit keeps a button's function for as long as the visitor's tab is open. One that closed over a plan, or was
defined in a page script, would keep the whole market in memory for every visitor, outside the cache's limit.
"""

from core.business.estimation.usage.pilot import pilot_rows
from core.business.renewals.sheet import pilot_sheet
from core.business.renewals.upcoming import upcoming
from core.business.settings import DealTerms, InsuranceAssumptions
from core.output.business.billing_file import billing_csv, billing_workbook, sheet_csv
from core.output.business.letters import letters_page
from core.output.business.report import report
from core.output.dashboard.style import dashboard_picture
from core.output.files.csv_file import to_rounded_csv
from core.output.files.network_files import FORMATS, to_gexf, to_graphml
from core.output.files.price_workbook import price_workbook
from core.pricing.plans.price_list import without_blended_price
from core.studies.competition.structure import MarketStructure
from core.workspace import settings
from core.workspace.doubts import doubts
from core.workspace.sharing.open_edits import Start
from core.workspace.sharing.page import page_for

from . import compute
from .compute import Snapshot


def price_list(snapshot: Snapshot) -> bytes:
    """Return the price list as CSV."""
    plan, _ = snapshot.plans()
    return to_rounded_csv(without_blended_price(plan, plan.table()))


def page(snapshot: Snapshot, with_costs: bool, with_numbers: bool, start: Start | None = None) -> bytes:
    """Return the first screen as one HTML file."""
    snapshot.rulebook()  # refuses what the server's limits do not allow
    return page_for(snapshot.scene(), snapshot.values, with_costs, with_numbers, start)


def billing_file(snapshot: Snapshot) -> bytes:
    """Return the billing file as CSV."""
    return billing_csv(snapshot.new_prices())


def billing_sheet(snapshot: Snapshot) -> bytes:
    """Return the billing file as an Excel workbook."""
    return billing_workbook(snapshot.new_prices())


def letters(snapshot: Snapshot) -> bytes:
    """Return the customers' letters as one HTML page."""
    return letters_page(snapshot.new_prices(), snapshot.values["letter_wording"]).encode()


def price_book(snapshot: Snapshot) -> bytes:
    """Return the price list as an Excel workbook."""
    return price_workbook(*snapshot.plans())


def renewals(snapshot: Snapshot) -> bytes:
    """Return the upcoming renewals as CSV."""
    return to_rounded_csv(upcoming(snapshot.plans()[0]))


def months(snapshot: Snapshot) -> bytes:
    """Return the renewal calendar's months as CSV."""
    return to_rounded_csv(snapshot.calendar().table())


def priced_network(snapshot: Snapshot, ending: str) -> bytes:
    """Return the network with its prices, in the format that has this file ending."""
    plan, _ = snapshot.plans()
    if ending == "gexf":
        return to_gexf(plan, dashboard_picture(snapshot.scene(), plan))
    if ending == "graphml":
        return to_graphml(plan, snapshot.scene().positions())
    return FORMATS[ending][1](plan)


def competition(snapshot: Snapshot) -> bytes:
    """Return the competing vendors and their prices as CSV."""
    return to_rounded_csv(
        compute.contest(snapshot.market(), settings.pick(MarketStructure, snapshot.values), snapshot.rules()).table()
    )


def changes(snapshot: Snapshot) -> bytes:
    """Return each client's changes from the baseline as CSV."""
    return to_rounded_csv(compute.business_case(*snapshot.plans()).fairness.changes())


def cautious_prices(snapshot: Snapshot) -> bytes:
    """Return the cautious plan's price list as CSV."""
    return to_rounded_csv(snapshot.stress().cautious.plan.table())


def joint_prices(snapshot: Snapshot) -> bytes:
    """Return the joint plan's price list as CSV, or the chosen plan's if there is no joint plan."""
    trade = compute.joint_plans(snapshot.insurance())
    return to_rounded_csv((trade.joint if trade else snapshot.plans()[0]).table())


def pilot_prices(snapshot: Snapshot) -> bytes:
    """Return the usage pilot's price list as CSV."""
    return to_rounded_csv(snapshot.pilot().table())


def pilot_billing_file(snapshot: Snapshot) -> bytes:
    """Return the billing file with the usage pilot's prices, as CSV."""
    return billing_csv(pilot_rows(snapshot.pilot()))


def pilot_offers(snapshot: Snapshot) -> bytes:
    """Return the churn pilot's offers as a CSV renewal log to fill in."""
    pilot = snapshot.offer_pilot()
    return sheet_csv(pilot_sheet(pilot.plan, pilot.prices, pilot.offered))


def pilot_history(snapshot: Snapshot) -> bytes:
    """Return the usage pilot's billing history to fill in, as CSV."""
    return to_rounded_csv(snapshot.pilot().history())


def claims(snapshot: Snapshot) -> bytes:
    """Return each customer's risk of claims as CSV."""
    return to_rounded_csv(snapshot.insurance().table())


def business_report(snapshot: Snapshot, group_by: str | None) -> bytes:
    """Return the business case as an HTML report."""
    case = compute.business_case(*snapshot.plans())
    scene = snapshot.scene()
    terms = settings.pick(DealTerms, snapshot.values)
    cover = settings.pick(InsuranceAssumptions, snapshot.values)
    warnings = doubts(snapshot.network, snapshot.values)
    has_deal = terms.share > 0
    return report(
        case, snapshot.stress(), terms, cover, scene, group_by, with_claims=has_deal, doubts=warnings
    ).encode()
