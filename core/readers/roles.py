"""What a column of a client table can be, with the title of each role."""

from ..base.columns.names import OPT_IN_ROLES
from ..networks.contracts import CONTRACT_ROLES

MODEL_ROLES = {
    "id": "Client",
    "label": "Name to show",
    "alpha": "Base demand",
    "beta": "Saturation",
    "vendor": "Its vendor",
    "price": "Today's price",
    "usage": "Today's usage",
    "revenue": "Revenue",
}
# These say what each line of a ledger is worth, whether it counts, and whose it is.
LINE_ROLES = {
    "list_price": "List price",
    "discount": "Discount, as a share",
    "discount_amount": "Discount, as an amount",
    "discount_end": "Discount's end",
    "tax": "Tax in the amount",
    "currency": "Currency",
    "interval": "Billing interval",
    "interval_count": "Intervals a bill",
    "service_start": "Service from",
    "service_end": "Service until",
    "date": "Date of the bill",
    "invoice": "Invoice number",
    "product": "Product",
    "unit": "Unit of usage",
    "status": "Status",
    "kind": "Kind of line",
    "parent": "Parent",
    "depends_on": "Depends on",
    "payer": "Who gets the bill",
    "subscription": "Subscription",
}
LETTER_ROLES = {
    "email": "E-mail, for letters",
    "address": "Address, for letters",
    "product_name": "Product, in letters",
}
ROLE_TITLES = MODEL_ROLES | LINE_ROLES | CONTRACT_ROLES | OPT_IN_ROLES | LETTER_ROLES
# Several columns may have one of these roles, and choosing a column adds to those that were found.
SHARED_ROLES = ("status", "kind", "depends_on", "address")
