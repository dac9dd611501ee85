"""The everyday names of columns. They match whatever their case, spacing, accents and punctuation."""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from .. import words
from ..errors import InputError
from . import cells
from .cells import Column
from .currencies import DIGITS
from .vocabulary import ANSWERS, CLIENT_NOUNS, HEADING, PERIOD_UNITS, ROLES

# A column plays one of these roles only once the user has chosen it. All but the YES_NO_ROLES hold numbers.
OPT_IN_ROLES = {
    "cost": "Cost of a unit",
    "total_cost": "Cost in total",
    "floor": "Floor",
    "cap": "Cap",
    "ceiling": "Usage ceiling",
    "locked": "Lock",
    "proposed": "Proposed price",
    "claim": "Mean claim",
    "answered": "Named its providers",
}
YES_NO_ROLES = ("locked", "answered")
_NUMBERED_NOUNS = ("vertex", "node", "client", "firm", "company", "actor", "person", "user", "id")
# The names of a tie's source, and those of its target that go with them. The first pair that fits is used.
_END_NAMES = [
    ("source src origin quelle origen", "target tgt dst dest destination ziel cible destino"),
    ("from von de van", "to nach an zu a vers naar para"),
    ("from sender absender emetteur", "recipient recipients receiver to empfanger destinataire"),
    ("ego", "alter"),
    *((f"{noun}1 {noun}a", f"{noun}2 {noun}b") for noun in _NUMBERED_NOUNS),
    ("influencer", "influenced influencee"),
    ("supplier provider seller", "customer buyer client"),
    ("parent", "child"),
    ("caller", "callee"),
    ("start", "end"),
    ("u", "v"),
]
_END_PAIRS = [(set(sources.split()), set(targets.split())) for sources, targets in _END_NAMES]
_END_FILLER = {"id", "node", "name", "client", "vertex", "user", "firm", "company", "label", "email", "address"}
_END_FILLER |= {"line", "edge"}
_WEIGHTS = ("weight", "gewicht", "poids", "peso", "strength", "value", "count", "frequency", "wert")
_NOT_WEIGHTS = {"id", "index", "key", "no", "nr", "row", "unnamed", "suid", "date", "time", "timestamp", "datetime"}
_NOT_WEIGHTS |= {"hour", "year", "month", "day", "week", "ts", "datum", "created", "since", "start", "end", "type"}
_NOT_WEIGHTS |= {"period", "quarter", "code", "zip", "zipcode", "postcode", "postal", "plz", "naics", "sic", "nace"}
_NOT_WEIGHTS |= {"industry", "phone", "duns", "ref", "outline"}
_DEPENDS = re.compile(
    r"\b(?:(?:depends?|dependent|relies|rely|reliant|hosted|runs) (?:on|upon)|(?:buys|sources) from|outsourced to"
    r"|(?:hosted|managed|supplied|served|serviced|provided|supported|protected) by"
    r"|(?:dependencies|providers|suppliers|vendors|third parties)$)"
)
_PROVIDER = re.compile(r"\b(?:dependency|provider|supplier|vendor|third party|msp|uses)(?: name| id)?$")
# Words in the heading of a column that is already known to be an end.
_OF_PROVIDERS = re.compile(
    r"\b(?:provider|supplier|vendor|dependency|upstream|referenced|predecessors?|prerequisites?|producer|server)\b"
    r"|^(?:depends|deps|requires|requirements|needs|uses|imports|calls|consumes|blocked by)$"
)
_OF_DEPENDANTS = re.compile(
    r"\b(?:depend[ae]nts?|consumers?|downstream|referencing|successors?|(?:used|required|needed|called) by)\b"
)
_CLIENT_WORDS = {*CLIENT_NOUNS, "insured", "policyholder", "holder", "member", "business", "entity", "tenant"}
_ATTRIBUTES = {"name", "id", "type", "key", "ref", "status", "version", "description", "owner", "category", "number"}
_HEADING_NOUNS = {"application", "app", "service", "system", "component", "package", "module", "library", "project"}
_HEADING_NOUNS |= {"asset", "resource", "item", "object", "subject", "predicate", "relation", "relationship", "task"}
_HEADING_NOUNS |= {"sector", "industry", "region", "country", "city", "department", "team", "environment", "class"}
TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")
_TIMES = ("period", "month", "date", "quarter", "week", "year", "time", "monat", "datum", "jahr", "created", "day")
_TIME_QUALIFIERS = re.compile(
    "^(?:fiscal|financial|calendar|accounting|billing|invoice|posting|order)|(?:number|no|id)$"
)
_PARTS_OF_A_YEAR = ("month", "monat", "quarter", "qtr", "quartal", "period", "week")
_OTHER_DATES = {"due", "renewal", "ship", "signup", "contract", "price", "revenue", "expiry", "birth"}
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
TOTAL_WORDS = r"(?i)^(?:sum|summe|gesamt|total (?:of|for) .*|(?:.* )?(?:sub-?)?totals?):?$"
LEGAL_FORMS = (
    r"inc|incorporated|ltd|limited|llc|l\.l\.c|llp|lp|l\.p|plc|corp|corporation|co|gmbh|ag|s\.?a|n\.?[av]|b\.?v|pbc"
)
_GENERIC = {*CLIENT_NOUNS, "name", "id", "partner", "contact", "column", "col", "v", "x", "var", "person", "user"}
_GENERIC |= {"vendor", "friend", "follower", "followed", "employee", "manager", "adviser", "advisor", "neighbour"}
_GENERIC |= {word for pair in _END_PAIRS for side in pair for word in side if len(word) > 3}

_FOUND_BY_NAME = ("id", "label", "alpha", "beta", "vendor", "price", "usage")
_RANKS = {role: {word: rank for rank, word in enumerate(known)} for role, known in ROLES.items()}
_TAX = r"(?:sales )?(?:tax|taxes|vat|gst|mwst)\b"
_WITH_TAX = re.compile(rf"\b(?:(?:incl?|inkl|including|with|after|plus) {_TAX}|gross\b|brutto|ttc\b)")
_WITHOUT_TAX = re.compile(rf"\b(?:excl?|exkl|ex|excluding|without|before|pre|net of|less) {_TAX}")
_BEFORE = "|".join(HEADING["before"])
_AFTER = "|".join(HEADING["after"])
# A stem with up to three qualifiers before it and one after. A qualifier that would leave no stem is the stem.
_AROUND = re.compile(f"(?:(?:{_BEFORE})(?!(?:{_AFTER})?$)){{0,3}}+(?P<stem>.+?)(?:{_AFTER})?")
_CAMEL_CASE_JOINT = re.compile(r"(?<=[a-z])(?=[A-Z])")
_LETTERS_OR_DIGITS = re.compile(r"[^\W\d_]+|\d+")
_MEANS_PER = re.compile(
    rf"(?i)(?:\s*/\s*|[ _](?:{'|'.join(HEADING['per'])})[ _])"
    rf"(?=(?:{'|'.join([*HEADING['per_what'], *PERIOD_UNITS])})(?![^\W_]))"
)
_PER_YEAR = re.compile(r"(?i) p\. ?a\b\.?")
_PER_MONTH = re.compile(r"(?i) (?:pcm|p\. ?m)\b\.?")
_TABLE = re.compile(r"\w+\.(?=\w\w)|[\w ]+: ")
_DECORATION = re.compile(
    r"(?i)[(\[].*"  # Price (USD)
    r"|[ _]per[ _].*"  # Price per seat
    r"|^(?:n(?:umber|o\.?)|sum) of "  # Number of seats
    r"|^\w+\.(?=\w\w)"  # orders.quantity
    r"|^[\w ]+: "  # Account: Name
    r"|__c$"  # Seats__c, a custom field in Salesforce
)


@lru_cache(maxsize=4096)
def tokens(name: str) -> tuple[str, ...]:
    """Return a name's words in lower case: 'FromNodeId (2024)' gives ('from', 'node', 'id', '2024')."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(letter))
    spaced = _CAMEL_CASE_JOINT.sub(" ", plain)
    return tuple(_LETTERS_OR_DIGITS.findall(spaced.casefold()))


def key(name: str) -> str:
    """Return a name without case, spacing, accents or punctuation."""
    return "".join(tokens(name))


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """Return the positions of the source and target columns, if their names say so."""
    exact = [key(name) for name in names]
    without_suffix = [re.sub("^(.{2,}?)(nodeid|id|name|node)$", r"\1", name) for name in exact]
    without_filler = ["".join(token for token in tokens(name) if token not in _END_FILLER) for name in names]
    for sources, targets in _END_PAIRS:
        for keys in (exact, without_suffix, without_filler):
            source = next((index for index, name in enumerate(keys) if name in sources), None)
            target = next((index for index, name in enumerate(keys) if name in targets), None)
            if source is not None and target is not None and source != target:
                return source, target
    return None


def says_depends(name: str) -> bool:
    """Return whether a name is like 'Depends On' or 'Key suppliers', which no firm is called."""
    plain = " ".join(tokens(name))
    is_about_them = re.search(r"\b(?:number|count|no|how many|(?<!which )(?<!any )(?<!names )(?<!list )of)\b", plain)
    return bool(_DEPENDS.search(plain)) and not is_about_them


def says_provider(name: str) -> bool:
    """Return whether a name is like 'Supplier' or 'Hosting provider'."""
    return bool(_PROVIDER.search(" ".join(tokens(name))))


def leaning(name: str) -> int:
    """Return 1 if the heading of a tie's end suggests the firm that is depended on, −1 if the other, and else 0."""
    if says_depends(name):
        return 1
    plain = " ".join(tokens(name))
    return -1 if _OF_DEPENDANTS.search(plain) else int(says_provider(name) or bool(_OF_PROVIDERS.search(plain)))


def says_client(name: str) -> bool:
    """Return whether a heading is like 'Insured Name' or 'Customer', and not like 'Customer Type'."""
    parts = [token for token in tokens(name) if token not in ("name", "id", "no", "number")]
    return bool(parts) and parts[-1] in _CLIENT_WORDS


def says_id(name: str) -> bool:
    """Return whether a heading ends in a word like id, key or number."""
    return not {"id", "suid", "uuid", "guid", "key", "no", "nr", "number", "ref", "index"}.isdisjoint(tokens(name)[-1:])


def is_of_time(name: str) -> bool:
    """Return whether a heading ends in a word like year or date."""
    return not {*_TIMES, "timestamp", "since"}.isdisjoint(tokens(name)[-1:])


def is_of_states(name: str) -> bool:
    """Return whether a heading ends in a word like type or version, and so says what a thing is like, not which."""
    return not {"type", "kind", "version", "scope", "protocol", "criticality", "duration"}.isdisjoint(tokens(name)[-1:])


def heading_clues(cell: str) -> int:
    """Return 2 for a cell like 'Package' or 'part_name', 1 for one like 'IT Provider' that a firm may be, else 0."""
    parts = [token for token in tokens(cell) if len(token) > 1]
    if not parts:
        return 0
    if parts[-1] in _ATTRIBUTES or says_depends(cell):
        return 2
    is_noun = parts[-1] in _HEADING_NOUNS or parts[-1] in _CLIENT_WORDS or leaning(cell) != 0
    return is_noun * (2 if len(tokens(cell)) == 1 or "_" in cell else 1)


def find_providers(names: Sequence[str]) -> int | None:
    """Return the position of a column of firms that are depended on, where no pair of names gives the ends."""
    if find_ends(names):
        return None
    matches = [index for index, name in enumerate(names) if says_depends(name)]
    alone = [index for index, name in enumerate(names) if says_provider(name)]
    # Beside prices, a provider is the client's own vendor. Two generic names, as in Client, Vendor, go by position.
    if not matches and len(alone) == 1 and not has_figures(names) and not all(map(is_generic, names[:2])):
        matches = alone
    return matches[0] if matches else None


def has_figures(names: Sequence[str]) -> bool:
    """Return whether these are the columns of a client table."""
    roles = find_roles(names).keys()
    return {"price", "usage"} <= roles or "alpha" in roles


def states_revenue(names: Sequence[str]) -> bool:
    """Return whether a column holds revenue by its very name, unlike Amount."""
    return not {"revenue", "mrr", "arr", "umsatz"}.isdisjoint(tokens(find_revenue(names) or ""))


def find_weight(names: Sequence[str]) -> str | None:
    """Return the name most like 'weight'."""
    usable = [name for name in names if is_like_weight(name)]
    for word in _WEIGHTS:
        exact = [name for name in usable if key(name) == word]
        containing = [name for name in usable if word in _singulars(name)]
        if matches := exact or containing:
            return matches[0]
    return None


def is_like_weight(name: str) -> bool:
    """Return whether a name has a word such as weight, strength or count, and is not an id or a p-value."""
    return not _singulars(name).isdisjoint(_WEIGHTS) and {"id", "p", "q"}.isdisjoint(tokens(name))


def _singulars(name: str) -> set[str]:
    return {token.removeprefix("edge") for word in tokens(name) for token in (word, word.removesuffix("s"))}


def is_id_or_date(name: str) -> bool:
    """Return whether a name is empty or has a word such as id, date or code, and so suggests no weight."""
    parts = tokens(name)
    if not parts:
        return True
    return "per" not in parts and not _NOT_WEIGHTS.isdisjoint(parts)


def is_of_ids(name: str) -> bool:
    """Return whether a heading ends in a word like id, number or date. 'Paid last month' does not count."""
    parts = tokens(name)
    if not parts:
        return False
    last = parts[-1]
    is_time_unit = last in ("month", "year", "quarter") and len(parts) > 1
    if is_time_unit or last in ("type", "industry"):
        return False
    return last in _NOT_WEIGHTS or last in ("number", "num", "uuid")


def is_generic(name: str) -> bool:
    """Return whether a cell reads like a column's name and not like a client's."""
    return bool(tokens(name)) and all(token in _GENERIC for token in tokens(name))


def is_plain_header(row: Sequence[str]) -> bool:
    """Return whether a row has end names that no client would have, unlike 'Client A' or 'Supplier'."""
    ends = find_ends(row)
    return ends is not None and tokens(row[ends[0]])[0] in ("source", "from", "sender")


def is_default_header(row: Sequence[str]) -> bool:
    """Return whether a row has the names that R and pandas give to unnamed columns: V1, V2, … or 0, 1, …"""
    named = [cell for cell in row[:100] if cell]
    if len(named) < 2:
        return False
    for prefix in ("V", "X", "Var", "Column", "Column "):
        if named == [f"{prefix}{number}" for number in range(1, len(named) + 1)]:
            return True
    return named == [str(number) for number in range(len(named))]


def find_roles(names: Sequence[str], *, with_id: bool = True, loosely: bool = True) -> dict[str, str]:
    """Return which of a client table's columns plays each role in the model.

    A name like 'Item quantity' counts only if the table then has two of a price, a usage and a revenue.
    """
    wanted = [role for role in _FOUND_BY_NAME if with_id or role != "id"]
    roles = _match(names, wanted)
    if not loosely or "alpha" in roles or {"price", "usage"} <= roles.keys():
        return roles
    spare = [name for name in names if name not in roles.values() and not named_for("revenue", [name])]
    completed = _match(spare, ("price", "usage"), loosely=True) | roles
    figures = len(completed.keys() & {"price", "usage"})
    has_revenue = figures == 1 and find_revenue([name for name in names if name not in completed.values()])
    if figures == 2 or has_revenue:
        return roles | completed
    return roles


def suggest_roles(names: Sequence[str]) -> dict[str, str]:
    """Return the columns whose names suggest a cost, a rule or a proposed price."""
    return _match(names, (role for role in OPT_IN_ROLES if role != "answered"))


def revenue_columns(names: Sequence[str]) -> list[str]:
    """Return the columns that could hold a row's revenue, the best first.

    In a CRM, Annual Revenue is the client's own.
    """
    return sorted(named_for("revenue", names, loosely=True), key=lambda name: key(name) == "annualrevenue")


def find_revenue(names: Sequence[str]) -> str | None:
    """Return the best name for a column of revenue, if there is one."""
    return next(iter(revenue_columns(names)), None)


def named_for(role: str, names: Sequence[str], *, loosely: bool = False) -> list[str]:
    """Return the columns whose names suggest a role: those without tax, the better name and the latest year first."""
    ranks = _RANKS[role]
    order = {}
    for name in names:
        whole = key(name) if key(name) in HEADING["often_cents"] else bare(name)
        is_exact = whole in ranks
        stem = whole if is_exact or not loosely else _stem(name)
        if stem in ranks:
            written_year = _YEAR.search(name[:200])
            year = int(written_year[0]) if written_year else 9999  # a name without a year counts as the latest
            is_foreign = role == "label" and is_of_other_table(name)
            fit = (not is_exact, ranks[stem], not excludes_tax(name), -year)
            order[name] = (name != role, is_foreign, includes_tax(name), *fit)
    return sorted(order, key=order.__getitem__)


def table_of(name: str) -> str:
    """Return the table that a joined report takes a column from: 'plan' for 'Plan: Name' or 'plans.name'. Or empty."""
    prefix = _TABLE.match(name[:200])
    return key(prefix[0]).removesuffix("s") if prefix else ""


def is_of_other_table(name: str) -> bool:
    """Return whether a column comes from a table of something else than customers, as 'Subscription: Name' does."""
    table = table_of(name)
    return bool(table) and not table.endswith((*CLIENT_NOUNS, "companie"))


def includes_tax(name: str) -> bool:
    """Return whether a heading says that its amounts include tax."""
    return bool(_WITH_TAX.search(" ".join(tokens(name))))


def excludes_tax(name: str) -> bool:
    """Return whether a heading says that its amounts exclude tax."""
    return bool(_WITHOUT_TAX.search(" ".join(tokens(name))))


def has_word(name: str, kind: str) -> bool:
    """Return whether a heading has one of the vocabulary's words of that kind."""
    return not set(tokens(name)).isdisjoint(HEADING[kind])


def holds_names(column: Column) -> bool:
    """Return whether a column holds anything but yes, no and blanks."""
    return not cells.among(column, ("", *ANSWERS["yes"], *ANSWERS["no"])).all()


def says_percent(name: str) -> bool:
    """Return whether a heading says that its figures are percentages."""
    return "%" in name or not {"pct", "percent", "percentage"}.isdisjoint(tokens(name))


def find_time(names: Sequence[str], samples: Mapping[str, str] | None = None) -> list[str]:
    """Return the column of a history's periods, or a column of years and one of their months, quarters or periods."""
    first_cells = samples or {}

    def is_dated(name: str) -> bool:
        """Return whether a column could date its rows, unlike a billing period of 'Monthly'."""
        is_interval = re.fullmatch(r"(?i)\D*(?:ly|annual|month|year|quarter)", first_cells.get(name, ""))
        return not is_interval and _OTHER_DATES.isdisjoint(tokens(name))

    usable = [name for name in names if is_dated(name)]
    plain = {_TIME_QUALIFIERS.sub("", key(name)): name for name in reversed(usable)}
    year = plain.get("year") or plain.get("fy") or plain.get("jahr")
    part = next((plain[word] for word in _PARTS_OF_A_YEAR if word in plain), None)
    if year and part and not re.search(r"\d{4}", first_cells.get(part, "")):
        return [year, part]
    exact = {key(name): name for name in reversed(usable)}
    finer_than_years = [word for word in _TIMES if word not in ("year", "jahr")]
    matches = [exact[word] for word in finer_than_years if word in exact]
    matches += [name for word in _TIMES for name in usable if word in tokens(name) and not per_what(name)]
    return (matches or named_for("date", usable))[:1]


def _with_per(name: str) -> str:
    """Spell out 'per': 'Price/month', 'Price a month' and 'Price pcm' give 'Price per month'."""
    name = _PER_YEAR.sub(" per year", name[:200])
    name = _PER_MONTH.sub(" per month", name)
    return _MEANS_PER.sub(" per ", name)


def per_what(name: str) -> list[str]:
    """Return the units that follow 'per': ['seat', 'month'] for 'Price / seat / month'."""
    return [word for before, word in pairwise(tokens(_with_per(name))) if before == "per"]


@lru_cache(maxsize=4096)
def bare(name: str) -> str:
    """Return a name without its unit, currency, tax, year, the table that it comes from, and words like 'Sum of'."""
    undecorated = _DECORATION.sub("", _with_per(name))
    text = " ".join(tokens(_YEAR.sub("", undecorated)))
    text = re.sub(rf"\b(?:incl?|inkl|including|with|after) {_TAX}", "", text)
    kept = _WITHOUT_TAX.sub("", text).split()
    stem = "".join(word for word in kept if word not in HEADING["filler"] and word.upper() not in DIGITS)
    if stem in _RANKS["revenue"] and not set(per_what(name)).isdisjoint(HEADING["per_what"]):
        return "amountperunit"  # “MRR per seat” is a price
    if stem in ("name", "id", "code") and table_of(name) + stem in _RANKS["product"]:
        return table_of(name) + stem  # “Product: Name” is no customer's name
    return stem


@lru_cache(maxsize=4096)
def _stem(name: str) -> str:
    """Return a name without its qualifiers: 'quantity' for 'Line item quantity' or 'QUANTITYORDERED'."""
    match = _AROUND.fullmatch(bare(name))
    return match["stem"] if match else ""


def forget() -> None:
    """Drop the remembered names. A file's first row is tried as a header, so clients' names can be among them."""
    for function in (tokens, bare, _stem):
        function.cache_clear()


def _match(names: Sequence[str], wanted: Iterable[str], *, loosely: bool = False) -> dict[str, str]:
    roles: dict[str, str] = {}
    for role in wanted:
        free = [name for name in names if name not in roles.values()]
        if matches := named_for(role, free, loosely=loosely):
            roles[role] = matches[0]
    return roles


def pick(wanted: str, names: Sequence[str], what: str = "column") -> int:
    """Return the position of a column or sheet that the user gave by name or number."""
    for spelling in (str, str.casefold, key):
        sought = spelling(wanted.strip())
        for index, name in enumerate(names):
            if sought and spelling(name) == sought:
                return index
    if re.fullmatch("[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    if names:
        advice = f"Choose one of {words.listing(names, len(names), at_most=12)}."
    else:
        advice = "The file has none to choose."
    raise InputError(f"There is no {what} {words.quoted(wanted)}. {advice}")
