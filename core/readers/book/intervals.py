"""The period that each row is billed for."""

import re
from collections import Counter

import numpy as np
import pyarrow.compute as pc

from ... import words
from ...arrays import Mask, Vector
from ...networks.network import PERIODS
from ..cells import cells, names, numbers
from ..cells.cells import Column
from ..raw import RawClients

MONTHS = {"week": 12 / 52, "month": 1, "quarter": 3, "half": 6, "year": 12}
_PERIOD_OF = {
    word: period
    for period, listed in {
        "week": "week weeks weekly",
        "month": "month months monthly mo mrr monatlich mensuel 1month",
        "quarter": "quarter quarterly 3months vierteljahrlich quartalsweise trimestriel",
        "half": "semiannual semiannually halfyearly 6months halbjahrlich",
        "year": "year years yearly yr annual annually annum arr acv jahrlich annuel 1year 12months",
    }.items()
    for word in listed.split()
}
_TERMS = {"monthtomonth": 1, "mtm": 1, "m2m": 1, "rolling": 1, "biennial": 24, "triennial": 36, "twoyears": 24}
_TERMS |= {"oneyear": 12, "twoyear": 24, "threeyear": 36, "threeyears": 36, "0": 1}
_TERM_UNITS = dict.fromkeys(("m", "mos", "mth", "mths", "monate", "monat", "mois", "meses"), "month")
_TERM_UNITS |= dict.fromkeys(("y", "yrs", "jahr", "jahre", "an", "ans", "anos"), "year")
LONGEST_TERM = 600
_PER = r"\s*(?:/|per )\s*"
# What follows the amount in "$20/seat/mo" or "240 per year".
PER = rf"(?i)(?:{_PER}(?:seat|user|licen[cs]e|unit|device))?(?:{_PER}(?P<period>{'|'.join(_PERIOD_OF)}))?$"


def own_period(name: str) -> str:
    """The period that a column's name states, if any."""
    return next((_PERIOD_OF[token] for token in names.tokens(name) if token in _PERIOD_OF), "")


def period_in(cell: str) -> str:
    return _PERIOD_OF.get(names.key(cell).removeprefix("per").removeprefix("every"), "")


def months_in_term(cell: str, heading: str) -> float:
    """A term such as '24', '3 years' or 'Annual' in whole months, or NaN. The heading may give the unit."""
    named = names.key(cell)
    if named in _TERMS:
        return _TERMS[named]
    found = re.fullmatch(r"(\d{1,4}(?:[.,]\d{1,4})?)?[ -]?([^\d]{0,20})", cell)
    if not found:
        return np.nan
    unit = names.key(found[2]).removesuffix("term").removesuffix("contract")
    period = _TERM_UNITS.get(unit) or period_in(unit)
    if not unit and found[1]:
        period = own_period(heading) or "month"
    months = float((found[1] or "1").replace(",", ".")) * MONTHS.get(period, np.nan)
    return months if 1 <= months <= LONGEST_TERM and months % 1 == 0 else np.nan


def _written_periods(table: RawClients, source: str) -> Column | None:
    """The period after each amount, if any amount has one."""
    column = table.columns.get(source)
    if column is None or numbers.is_bare(column) or not cells.matching(column, "(?i)/|per ").any():
        return None
    written = pc.fill_null(pc.struct_field(pc.extract_regex(column, PER), "period"), "")
    return written if cells.filled(written).any() else None


def period_factors(table: RawClients, source: str, found: dict[str, str], live: Mask) -> Vector | float:
    """A period in the column's own name, such as MRR, holds for every row however it is billed."""
    job, interval = table.job, found.get("interval")
    times: Vector | float = 1.0
    if own := own_period(source):
        periods, codes = [own], np.zeros(len(live), int)
    elif (written := _written_periods(table, source)) is not None:
        interval, (periods, codes) = source, cells.coded(written, period_in)
    elif interval is None:
        return 1.0
    else:
        periods, codes = cells.coded(table.columns[interval], period_in)
        if (
            "interval_count" in found
            and (given := numbers.plain_numbers(table.columns[found["interval_count"]])) is not None
        ):
            times = np.where(given > 0, given, 1)
    counts = Counter(dict(zip(periods, np.bincount(codes[live], minlength=len(periods)).tolist(), strict=True)))
    if counts.total() == counts[""]:
        return 1.0
    wanted = job.report.period = job.options.period or max(PERIODS, key=counts.__getitem__)
    factors = np.array([MONTHS[wanted] / MONTHS[period or wanted] for period in periods])[codes] / times
    converted = int((factors[live] != 1).sum())
    job.note(f"Prices are for a {wanted}" + f": converted {words.count(converted, 'row')}" * bool(converted) + ".")
    if counts[""]:
        job.warn(
            f"{words.quoted(interval)} names no known period on {words.count(counts[''], 'row')}, first on "
            f"{table.places.at(cells.first(live & (codes == 0)))}. They are taken to be for a {wanted}."
        )
    return factors
