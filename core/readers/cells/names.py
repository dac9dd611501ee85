"""The everyday names of columns. They match whatever their case, spacing, accents and punctuation."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ... import words
from ...errors import InputError
from .synonyms import BILLING, CLIENT_NOUNS, CONTRACTS, FILLER, ROLES, SUGGESTED

_END_PAIRS = [
    tuple(set(side.split("|")) for side in pair.split(">"))
    for pair in (
        "source|src|origin|quelle|origen>target|tgt|dst|dest|destination|ziel|cible|destino",
        "from|von|de|van>to|nach|an|zu|a|vers|naar|para",
        "from|sender|absender|emetteur>recipient|recipients|receiver|to|empfanger|destinataire",
        "ego>alter",
        *(
            f"{noun}1|{noun}a>{noun}2|{noun}b"
            for noun in ("vertex", "node", "client", "firm", "company", "actor", "person", "user", "id")
        ),
        "influencer>influenced|influencee",
        "supplier|provider|seller>customer|buyer|client",
        "parent>child",
        "caller>callee",
        "start>end",
        "u>v",
    )
]
_END_FILLER = {"id", "node", "name", "client", "vertex", "user", "firm", "company", "label", "email"}
_WEIGHTS = ("weight", "gewicht", "poids", "peso", "strength", "value", "count", "frequency", "wert")
_NOT_WEIGHTS = {"id", "index", "key", "no", "nr", "row", "unnamed", "suid", "date", "time", "timestamp", "datetime"}
_NOT_WEIGHTS |= {"hour", "year", "month", "day", "week", "ts", "datum", "created", "since", "start", "end", "type"}
_NOT_WEIGHTS |= {"period", "quarter", "code", "zip", "zipcode", "postcode", "postal", "plz", "naics", "sic", "nace"}
_NOT_WEIGHTS |= {"industry", "phone", "duns", "ref"}
_DEPENDS = re.compile(
    r"\b(?:(?:depends?|dependent|relies|rely|reliant|hosted|runs) (?:on|upon)|(?:buys|sources) from|outsourced to"
    r"|(?:hosted|managed|supplied|served|serviced|provided|supported|protected) by"
    r"|(?:dependencies|providers|suppliers|vendors|third parties)$)"
)
_PROVIDER = re.compile(r"\b(?:dependency|provider|supplier|vendor|third party|msp|uses)(?: name| id)?$")
TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "gesamt")
_TIMES = ("period", "month", "date", "quarter", "week", "year", "time", "monat", "datum", "jahr", "created", "day")
_OTHER_DATES = {"due", "renewal", "ship", "signup", "contract", "price", "revenue", "expiry", "birth"}
_YEAR = re.compile(r"(?<!\d)20\d\d(?!\d)")
TOTAL_WORDS = r"(?i)^(?:sum|summe|gesamt|total (?:of|for) .*|(?:.* )?(?:sub-?)?totals?):?$"
LEGAL_FORMS = (
    r"inc|incorporated|ltd|limited|llc|l\.l\.c|llp|lp|l\.p|plc|corp|corporation|co|gmbh|ag|s\.?a|n\.?[av]|b\.?v|pbc"
)
_GENERIC = {*CLIENT_NOUNS, "name", "id", "partner", "contact", "column", "col", "v", "x", "var", "person", "user"}
_GENERIC |= {"vendor", "friend", "follower", "followed", "employee", "manager", "adviser", "advisor", "neighbour"}
_GENERIC |= {word for pair in _END_PAIRS for side in pair for word in side if len(word) > 3}


@lru_cache(maxsize=1024)
def tokens(name: str) -> tuple[str, ...]:
    """'FromNodeId (2024)' gives ('from', 'node', 'id', '2024')."""
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name[:200]) if not unicodedata.combining(letter))
    return tuple(re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).casefold()))


def key(name: str) -> str:
    """A name without case, spacing, accents or punctuation."""
    return "".join(tokens(name))


def find_ends(names: Sequence[str]) -> tuple[int, int] | None:
    """The positions of the source and target columns, if their names say so."""
    exact = [key(name) for name in names]
    loose = [re.sub("^(.{2,}?)(nodeid|id|name|node)$", r"\1", name) for name in exact]
    looser = ["".join(token for token in tokens(name) if token not in _END_FILLER) for name in names]
    for sources, targets in _END_PAIRS:
        for keys in (exact, loose, looser):
            source = next((index for index, name in enumerate(keys) if name in sources), None)
            target = next((index for index, name in enumerate(keys) if name in targets), None)
            if source is not None and target is not None and source != target:
                return source, target
    return None


def says_depends(name: str) -> bool:
    """Whether a name is like 'Depends On' or 'Key suppliers', which no firm is called."""
    plain = " ".join(tokens(name))
    return bool(_DEPENDS.search(plain)) and not re.search(r"\b(?:number|count|no|of)\b", plain)


def says_provider(name: str) -> bool:
    """Whether a name is like 'Supplier' or 'Hosting provider'."""
    return bool(_PROVIDER.search(" ".join(tokens(name))))


def find_providers(names: Sequence[str]) -> int | None:
    """The position of a column of firms that are depended on, where no pair of names gives the ends."""
    if find_ends(names):
        return None
    found = [index for index, name in enumerate(names) if says_depends(name)]
    alone = [index for index, name in enumerate(names) if says_provider(name)]
    # Beside prices, a provider is the client's own vendor. Two generic names, as in Client, Vendor, go by position.
    if not found and len(alone) == 1 and not has_figures(names) and not all(map(is_generic, names[:2])):
        found = alone
    return found[0] if found else None


def has_figures(names: Sequence[str]) -> bool:
    """Whether these are the columns of a client table."""
    roles = find_roles(names).keys()
    return {"price", "usage"} <= roles or "alpha" in roles


def states_revenue(names: Sequence[str]) -> bool:
    """Whether a column holds revenue by its very name, unlike Amount."""
    return not {"revenue", "mrr", "arr", "umsatz"}.isdisjoint(tokens(find_billing(names).get("revenue", "")))


def find_weight(names: Sequence[str]) -> str | None:
    """The name most like 'weight'."""
    usable = [name for name in names if is_like_weight(name)]
    for word in _WEIGHTS:
        if matches := [name for name in usable if key(name) == word] or [n for n in usable if word in _singulars(n)]:
            return matches[0]
    return None


def is_like_weight(name: str) -> bool:
    return not _singulars(name).isdisjoint(_WEIGHTS) and {"id", "p", "q"}.isdisjoint(tokens(name))


def _singulars(name: str) -> set[str]:
    return {token.removeprefix("edge") for word in tokens(name) for token in (word, word.removesuffix("s"))}


def is_id_or_date(name: str) -> bool:
    return not tokens(name) or ("per" not in tokens(name) and not _NOT_WEIGHTS.isdisjoint(tokens(name)))


def is_generic(name: str) -> bool:
    """Whether a cell reads like a column's name and not like a client's."""
    return bool(tokens(name)) and all(token in _GENERIC for token in tokens(name))


def is_plain_header(row: Sequence[str]) -> bool:
    """Whether a row has end names that no client would have, unlike 'Client A' or 'Supplier'."""
    ends = find_ends(row)
    return ends is not None and tokens(row[ends[0]])[0] in ("source", "from", "sender")


def is_default_header(row: Sequence[str]) -> bool:
    """The names that R and pandas give to unnamed columns: V1, V2, … or 0, 1, …"""
    named = [cell for cell in row[:100] if cell]
    series = [(prefix, 1) for prefix in ("V", "X", "Var", "Column", "Column ")] + [("", 0)]
    return len(named) > 1 and any(
        named == [f"{prefix}{first + i}" for i in range(len(named))] for prefix, first in series
    )


def find_roles(names: Sequence[str], *, with_id: bool = True) -> dict[str, str]:
    """Which of a client table's columns plays each known role."""
    return _match(names, {role: synonyms for role, synonyms in ROLES.items() if role != "id" or with_id})


def suggest_roles(names: Sequence[str]) -> dict[str, str]:
    """The columns whose names suggest a cost, a rule or a proposed price."""
    return _match(names, SUGGESTED)


def find_billing(names: Sequence[str]) -> dict[str, str]:
    """The columns that say what a row's price is, in which period and currency, and whether it still runs."""
    # In a CRM, Annual Revenue is the client's own turnover.
    return _match(sorted(names, key=lambda name: key(name) == "annualrevenue"), BILLING)


def contract_columns(names: Sequence[str], role: str) -> list[str]:
    """The columns whose names suggest a role in contracts, the likeliest first."""
    keys = {name: _bare(name) for name in names}
    return [name for synonym in CONTRACTS[role] for name in names if keys[name] == synonym]


def find_time(names: Sequence[str], samples: Mapping[str, str] | None = None) -> list[str]:
    """The column of a history's periods, or a column of years and one of months or quarters."""

    def is_dated(name: str) -> bool:
        """Unlike a billing period of 'Monthly'."""
        sample = (samples or {}).get(name, "")
        return not re.fullmatch(r"(?i)\D*(?:ly|annual|month|year|quarter)", sample) and _OTHER_DATES.isdisjoint(
            tokens(name)
        )

    usable = [name for name in names if is_dated(name)]
    exact = {key(name): name for name in reversed(usable)}
    if (
        "year" in exact
        and (part := exact.get("month") or exact.get("quarter"))
        and not re.search(r"\d{4}", (samples or {}).get(part, ""))
    ):
        return [exact["year"], part]
    loose = [name for word in _TIMES for name in usable if word in tokens(name) and "per" not in tokens(name)]
    return [*(exact[word] for word in _TIMES if word in exact), *loose][:1]


@lru_cache(maxsize=1024)
def _bare(name: str) -> str:
    """A name without its unit, its year, the table that it comes from, and words like 'Sum of'."""
    name = re.sub(
        r"(?i)[(\[].*|[ _]per[ _].*|^(?:n(?:umber|o\.?)|sum) of |^\w+\.(?=\w\w)|^[\w ]+: |__c$", "", name[:200]
    )
    return "".join(token for token in tokens(_YEAR.sub("", name)) if token not in FILLER)


def forget() -> None:
    """Drop the remembered names. A file's first row is tried as a header, so clients' names can be among them."""
    tokens.cache_clear()
    _bare.cache_clear()


def _match(names: Sequence[str], known: Mapping[str, Sequence[str]]) -> dict[str, str]:
    keys = {name: _bare(name) for name in names}
    latest_first = sorted(names, key=lambda name: -int("".join(_YEAR.findall(name[:200])[:1]) or 9999))
    roles: dict[str, str] = {}
    for role, synonyms in known.items():
        free = [name for name in latest_first if name not in roles.values()]
        matches = [name for name in free if name == role] or [n for s in synonyms for n in free if keys[n] == s]
        if matches:
            roles[role] = matches[0]
    return roles


def pick(wanted: str, names: Sequence[str], what: str = "column") -> int:
    """The position of a column or sheet that the user gave by name or number."""
    for same in (str, str.casefold, key):
        for index, name in enumerate(names):
            if same(name) == same(wanted.strip()) != "":
                return index
    if re.fullmatch("[0-9]{1,6}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    there = f"Choose one of {words.listing(names, len(names), most=12)}." if names else "The file has none to choose."
    raise InputError(f"There is no {what} {words.quoted(wanted)}. {there}")
