"""What the columns of a client table are called, as `names.key` spells them. The better name of a role comes first."""


def _each(*forms: str, of: tuple[str, ...]) -> str:
    return " ".join(form.format(word) for form in forms for word in of)


def _listed(**roles: str) -> dict[str, tuple[str, ...]]:
    return {role: tuple(text.split()) for role, text in roles.items()}


CLIENT_NOUNS = ("client", "customer", "node", "vertex", "account", "firm", "company", "organisation", "organization")
_UNITS = ("seat", "licence", "license", "user", "endpoint", "device")
ROLES = _listed(
    id=f"id {_each('{}id', '{}number', '{}no', '{}', of=CLIENT_NOUNS)} kunde contactname rowlabels customerdescription "
    "associatedcompany",
    label=f"label name displayname {_each('{}name', '{}', of=CLIENT_NOUNS)}",
    alpha="alpha α alphai basedemand basedemandα willingnesstopay wtp",
    beta="beta β betai saturation saturationβ concavity",
    vendor="vendor provider supplier seller securityvendor anbieter",
    price="netprice netunitprice pricepaid paidprice effectiveprice discountedprice price unitprice priceperunit "
    "priceperseat salesprice sellingprice seatprice preis prix precio unitamount planunitprice einzelpreis stuckpreis "
    "prixunitaire puht listprice",
    usage="usage quantity qty units volume seats licences licenses consumption menge planquantity quantite qte anzahl "
    f"lizenzen anzahllizenzen {_each('licensed{}s', 'paid{}s', '{}count', '{}s', of=_UNITS)}",
)
SUGGESTED = _listed(
    cost="cost unitcost marginalcost variablecost",
    total_cost="totalcost costtoserve cogs costofgoodssold costofsales servicecost",
    floor="floor floorprice pricefloor minprice minimumprice lowestprice",
    cap="cap pricecap maxprice maximumprice highestprice priceceiling ceilingprice",
    ceiling="ceiling usageceiling headcount employees staff maxusage maxseats",
    locked="locked lock pricelock pricelocked frozen pricefreeze islocked",
    claim="claim meanclaim averageclaim claimsize severity",
    proposed="proposed proposedprice newprice plannedprice targetprice renewalprice",
)
BILLING = _listed(
    revenue="mrr mrramount arr arramount recurringrevenue netrevenue netamount netsales totalrevenue revenue acv "
    "contractvalue subtotal amount linetotal lineamount totalprice extendedprice amountpaid invoiceamount sales "
    "totalamount fee charges totalspend total umsatz nettobetrag betrag gesamtpreis montantht montant",
    list="listprice",
    discount="discount discountpct discountpercent discountrate rabatt",
    interval="billingperiodunit intervalunit intervall abrechnung abrechnungsintervall zahlweise periodicite "
    "billingfrequency billinginterval billingperiod billingcycle billingterm interval planinterval paymentfrequency "
    "frequency billed billing period",
    interval_count="intervalcount planintervalcount billingperiod billingintervalcount",
    currency="currency currencycode currencyisocode billingcurrency wahrung devise ccy",
    status="status subscriptionstatus contractstatus accountstatus customerstatus stage dealstage statut state",
    ended=_each("{}", "is{}", "{}flag", of=("churned", "churn", "cancelled", "canceled", "ended")),
    active="active isactive activeflag",
    ending="cancelatperiodend cancelatterm cancelatendofterm nonrenewing willnotrenew donotrenew",
)
_CONTRACTS = ("contract", "subscription", "agreement", "licence", "license", "term")
CONTRACTS = _listed(
    renewal=f"{_each('{}', '{}date', '{}on', '{}at', of=('nextrenewal', 'renewal', 'renews', 'renew'))} "
    f"{_each('{}renewal', '{}renewaldate', of=_CONTRACTS)} dateofrenewal renewaldue renewalduedate renewalmonth "
    "anniversary anniversarydate verlangerung verlangerungsdatum renouvellement datederenouvellement",
    contract_end=f"{_each('{}end', '{}enddate', '{}ends', '{}expiry', '{}expirydate', of=_CONTRACTS)} "
    f"{_each('{}expiration', '{}expirationdate', of=_CONTRACTS)} endofcontract endofterm expiry expirydate expiration "
    "expirationdate expires expireson expiresat validuntil vertragsende laufzeitende findecontrat enddate periodend",
    term=f"{_each('{}', '{}months', '{}years', of=('term', 'contractterm', 'contractlength', 'termlength'))} "
    "renewalterm subscriptionterm contractduration contractmonths commitment laufzeit vertragslaufzeit",
    churn="churn churnrate churnprobability churnchance churnrisk churnpct churnpercent expectedchurn",
)
FILLER = {
    "current",
    "today",
    "todays",
    "s",
    "annual",
    "annually",
    "yearly",
    "monthly",
    "in",
    "usd",
    "eur",
    "gbp",
    "chf",
}
