"""The roles of a ledger's columns, such as status, discount and revenue."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.columns.currencies import DIGITS
from ....base.columns.vocabulary import ANSWERS, HEADING
from ...clients.roles import picked_column, revenue_column
from ...options import NO_COLUMN
from ...raw import RawClients
from ...roles import LINE_ROLES, SHARED_ROLES
from ...tables import dates, numbers
from ...tables.numbers import looks_numeric
from .counts import count_columns
from .intervals import is_one_time, months_in_interval
from .meanings import Meaning, flag_of, keys_of, read_meanings

SAMPLE_ROWS = 200
Roles = dict[str, list[str]]
_STATUSES = (Meaning.ENDED, Meaning.ENDING, Meaning.VOID)
_ODD_KINDS = (Meaning.CREDIT, Meaning.REBATE, Meaning.PRORATION, Meaning.ONE_TIME, Meaning.TAX, Meaning.UNBILLED)
_UNMISTAKABLE = "one(time|off)|nonrecurring|prorat|(unused|remaining)time|credit(note|memo)|refund|fee|donotbill"
_NUMBERS = ("list_price", "discount", "discount_amount", "tax", "interval_count")
_NAMING_WORDS = ("id", "name", "number", "no")
MAX_STATUSES = 12
# No card or feature is ever in such a state.
_ONLY_OF_CUSTOMERS = "^(?:churn|cancel|terminat|former|gekundigt|resilie|nonrenew|notrenew)"
_DATES = ("service_start", "service_end", "date", "discount_end")
# “Invoice unit” or “Contract date” would be something else.
_EXACT = ("list_price", "date", "invoice", "service_start", "service_end", "discount_end", "parent", "payer")


def line_roles(table: RawClients) -> Roles:
    """Return the columns of each of LINE_ROLES that has any."""
    chosen = [pair for pair in table.context.chosen_columns if pair[0] in LINE_ROLES]
    picked = [picked_column(*pair, list(table.columns), table.context) for pair in chosen if pair[1] != NO_COLUMN]
    taken = {*table.roles.values(), *picked, revenue_column(table)}
    roles: Roles = {}
    for role in LINE_ROLES:
        spare = {name: column for name, column in table.columns.items() if name not in taken}
        roles[role] = _detect_columns(role, spare, table.ids)
        taken.update(roles[role])
    spare = {name: column for name, column in table.columns.items() if name not in taken}
    if not roles["interval_count"] and roles["interval"]:
        roles["interval_count"] = count_columns(roles["interval"][0], spare, table)[:1]
    if not roles["status"]:
        roles["status"] = [name for name, column in spare.items() if _holds_statuses(name, column)][:1]
    if not _are_bills(table, roles):
        roles["service_start"] = []
        roles["service_end"] = []
    price = table.roles.get("price")
    if price and names.named_for("list_price", [price]) and "price" not in dict(table.context.chosen_columns):
        roles["list_price"] = [price]
    return with_line_choices(roles, LINE_ROLES, table)


def with_line_choices(detected: Roles, among: Collection[str], table: RawClients) -> Roles:
    """Return the detected roles, changed by what the user chose for those `among` them.

    One with no column is dropped.
    """
    roles = dict(detected)
    for role, wanted in table.context.chosen_columns:
        if role not in among:
            continue
        if wanted == NO_COLUMN:
            roles[role] = []
            continue
        name = picked_column(role, wanted, list(table.columns), table.context)
        kept = roles[role] if role in SHARED_ROLES else []
        roles[role] = list(dict.fromkeys([*kept, name]))
    return {role: columns for role, columns in roles.items() if columns}


def _detect_columns(role: str, spare: dict[str, Column], ids: Column) -> list[str]:
    """Return the spare columns whose names and cells suggest a role."""
    if role == "depends_on":
        return [name for name, column in spare.items() if _lists_providers(name, column, ids)]
    if role == "status":
        return [name for name, column in spare.items() if _is_status(name, column)]
    if role == "kind":
        return [name for name, column in spare.items() if _is_kind(name, column)]
    if role == "subscription":
        return list(filter(_names_subscriptions, spare))[:1]
    named = names.named_for(role, list(spare), loosely=role not in _EXACT)
    if role == "currency" and not named:
        named = [name for name, column in spare.items() if _holds_currency_codes(column)]
    if role == "interval":
        named += [name for name, column in spare.items() if _sounds_like_intervals(name, column)]
    if role == "payer":
        named = [name for name in named if _is_shared(spare[name], ids)]
    fitting = [name for name in named if _fits(role, name, spare[name])]
    if role == "interval":
        fitting.sort(key=lambda name: not _has_an_interval(name, spare[name]))
    return fitting[:1]


def _names_subscriptions(heading: str) -> bool:
    """Return whether a heading names subscriptions, as Subscription ID does and Subscription Owner does not."""
    tokens = names.tokens(heading)
    return names.has_word(heading, "subscriptions") and (len(tokens) == 1 or tokens[-1] in _NAMING_WORDS)


def _is_shared(column: Column, ids: Column) -> bool:
    """Return whether several customers have the same value. Bill To may also hold each one's own address."""
    pairs = pa.table({"value": pc.utf8_lower(column), "id": ids}).filter(cells.filled(column))[: 100 * SAMPLE_ROWS]
    distinct = pairs.group_by(["value", "id"]).aggregate([])
    return len(distinct["value"].unique()) < len(distinct)


def _sample(column: Column) -> Column:
    """Return the first cells that have a value."""
    top = column[: 10 * SAMPLE_ROWS]
    known = top.filter(~cells.among(top, cells.NO_VALUE))
    if not len(known):
        known = column.filter(~cells.among(column, cells.NO_VALUE))
    return known[:SAMPLE_ROWS]


def _fits(role: str, name: str, column: Column) -> bool:
    """Return whether a column's cells fit a role.

    A Coupon column may hold codes, and a Billing Period a date or a count.
    """
    sample = _sample(column)
    texts = pc.unique(sample).to_pylist()
    if not texts:
        return False
    if role in _NUMBERS:
        return sum(map(looks_numeric, texts)) > len(texts) / 2
    if role in _DATES:
        return bool(dates.parse(sample).is_date.mean() > 0.5)
    if role == "interval":
        are_other_words = len(texts) > 1 and not cells.matching(sample, r"\d").any()
        return _has_an_interval(name, column) or (are_other_words and names.has_word(name, "only_intervals"))
    if role in ("currency", "unit", "payer"):
        return not all(map(looks_numeric, texts))
    return True


def _has_an_interval(name: str, column: Column) -> bool:
    texts = pc.unique(_sample(column)).to_pylist()
    return any(months_in_interval(text, name) > 0 or is_one_time(text) for text in texts)


def _lists_providers(name: str, column: Column, ids: Column) -> bool:
    """Return whether a column names providers. A column named Dependencies may only count them."""
    if not names.says_depends(name) or not names.holds_names(column):
        return False
    return not numbers.is_bare(column) or numbers.is_bare(ids)


def holds_intervals(column: Column) -> bool:
    """Return whether its first values are all like Monthly or 2 years."""
    texts = set(column[:SAMPLE_ROWS].to_pylist()) - {""}
    return bool(texts) and all(months_in_interval(text) > 0 or is_one_time(text) for text in texts)


def _sounds_like_intervals(name: str, column: Column) -> bool:
    return any(word in names.key(name) for word in HEADING["intervals"]) and holds_intervals(column)


def _are_bills(table: RawClients, roles: Roles) -> bool:
    """Return whether the rows are bills.

    In a plain list, Service Start is when a customer began, and not what its price is for.
    """
    heading = names.tokens(" ".join(roles["service_start"]))
    is_period = "start" not in heading or "period" in heading
    return is_period or bool(revenue_column(table) or roles["invoice"] or roles["date"])


def _holds_currency_codes(column: Column) -> bool:
    if not column[:SAMPLE_ROWS].to_pylist() or not cells.matching(column[:SAMPLE_ROWS], "^(?:[A-Za-z]{3})?$").all():
        return False
    codes = {text.upper() for text in pc.unique(column).to_pylist() if text}
    return bool(codes) and codes <= DIGITS.keys()


def _is_status(name: str, column: Column) -> bool:
    """Return whether a column holds statuses. One named State may hold Ohio."""
    if flag := flag_of(name, column):
        return flag[1] in _STATUSES and _is_answered(column)
    is_named_so = bool(names.named_for("status", [name]))
    may_be = names.key(name).endswith("status") and not names.has_word(name, "not_statuses")
    if not (is_named_so or may_be) or cells.is_empty(column):
        return False
    classified = read_meanings(name, column, "status")
    if not is_named_so:
        return classified.count(Meaning.SALE) > 0 and classified.count(Meaning.UNKNOWN) == 0
    return "status" in names.key(name) or classified.count(Meaning.EMPTY, Meaning.UNKNOWN) < len(classified.values) / 2


def _holds_statuses(name: str, column: Column) -> bool:
    """Return whether a column's values alone show that it tells running lines from ended ones."""
    if names.has_word(name, "not_statuses") or names.has_word(name, "not_lines"):
        return False
    top = column[: 10 * SAMPLE_ROWS]
    if len(top.unique()) > MAX_STATUSES or not read_meanings("", top, "status").count(Meaning.SALE):
        return False
    classified = read_meanings(name, column, "status")
    gone = classified.values.filter(np.isin(classified.meanings, (Meaning.ENDED, Meaning.ENDING)))
    is_plain = cells.matching(keys_of(gone), _ONLY_OF_CUSTOMERS).any() or names.has_word(name, "lifecycles")
    return bool(len(gone) and is_plain and classified.count(Meaning.UNKNOWN) <= len(classified.values) / 2)


def _is_answered(column: Column) -> bool:
    return bool(cells.among(_sample(column), ANSWERS["yes"] + ANSWERS["no"]).any())


def _is_kind(name: str, column: Column) -> bool:
    """Return whether a column tells sales from other kinds of line.

    A column named only Type may hold industries, such as Tax or Credit. Its other values must bear it out.
    """
    if flag_of(name, column) and _is_answered(column):
        return True
    is_named_so = bool(names.named_for("kind", [name]))
    may_be = names.bare(name).endswith(HEADING["kind_endings"] + HEADING["descriptions"])
    if not is_named_so and (not may_be or names.has_word(name, "not_kinds")):
        return False
    classified = read_meanings(name, column, "kind")
    odd = classified.values.filter(np.isin(classified.meanings, _ODD_KINDS))
    has_sales = classified.count(Meaning.SALE) > 0
    if is_named_so:
        return has_sales or len(odd) > 0
    return (has_sales and len(odd) > 0) or bool(cells.matching(keys_of(odd), _UNMISTAKABLE).any())
