"""Each offer's change of price, as a fraction of the old price."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Vector
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.errors import InputError
from ....base.hints import with_option
from ...context import ReadContext
from ...report import Kind
from ...tables import numbers
from ...tables.grid import Places
from ..ledger.intervals import MONTHS, months_in_terms, period_in_heading

# An offer of over so many times the old price, or of as small a part, is for something else.
LARGEST_FACTOR = 10
# Bare changes that are typically above this are money.
LARGEST_PERCENTAGE = 50
# In logarithms, how much nearer to the old price offers must come when they are divided by their terms.
CLEARLY = 0.15
# Offers of this many times the old price, on over this share of rows, are probably for several years.
DOUBLED = 1.8
OFTEN = 0.05


@dataclass(frozen=True, eq=False)
class OfferCells:
    """The decided offers' cells, to be read as numbers."""

    columns: Mapping[str, Column]
    places: Places
    context: ReadContext

    def parse(self, name: str) -> numbers.Numbers:
        """Return a column as numbers. A broken cell raises InputError, unless the user skips such rows."""
        texts = self.columns[name]
        parsed = numbers.parse(texts, self.places, self.context)
        if parsed.bad.any() and (broken := parsed.bad & ~cells.among(texts, cells.NO_VALUE)).any():
            row = cells.first(broken)
            if not self.context.options.skip_broken:
                raise InputError(
                    with_option(
                        f"{self.places.at(row).capitalize()}: {words.quoted(name)} is "
                        f"{words.quoted(texts[row].as_py())}, which is not a number. Correct it, or skip "
                        f"{words.count(int(broken.sum()), 'such row')}",
                        "--skip-broken",
                    ),
                    self.context.remedy("Skip such rows", "skip_broken", True),
                )
            self.context.tally(broken.sum(), f"Read {{}} of {words.quoted(name)} as empty.", "broken cell")
        return parsed

    def positive(self, name: str) -> Vector:
        """Return a column's numbers, with NaN for any that is not above zero."""
        values = self.parse(name).values
        return np.where(values > 0, values, np.nan)


def read_changes(figures: OfferCells, roles: Mapping[str, str]) -> Vector:
    """Return each offer's change of price, or NaN where it has none that can be used."""
    with np.errstate(over="ignore", invalid="ignore", divide="ignore"):
        if "change" in roles:
            changes = _stated_changes(figures, roles)
        else:
            changes = _price_changes(figures, roles)
    is_wild = (changes > LARGEST_FACTOR - 1) | (changes < 1 / LARGEST_FACTOR - 1)
    template = f"Left out {{}} of over {LARGEST_FACTOR} times the old price, or under a tenth of it."
    figures.context.tally(is_wild.sum(), template, "offer", kind=Kind.WARNING)
    return np.where(is_wild, np.nan, changes)


def _price_changes(figures: OfferCells, roles: Mapping[str, str]) -> Vector:
    """Return the changes from the old to the new prices, for the same period, currency and units."""
    old = roles["old"]
    new = roles["new"]
    context = figures.context
    factors: Vector = figures.positive(new) / figures.positive(old)
    old_period = period_in_heading(old)
    new_period = period_in_heading(new)
    if {old_period, new_period} == {"month", "year"} and "last" not in names.tokens(old):
        factors *= MONTHS[old_period] / MONTHS[new_period]
        context.guess(f"Took {words.quoted(old)} to be for a {old_period}, and {words.quoted(new)} for a {new_period}.")
    factors *= _unit(new) / _unit(old)
    if "old_usage" in roles and "new_usage" in roles:
        factors *= figures.positive(roles["old_usage"]) / figures.positive(roles["new_usage"])
        context.guess("Divided each amount by its units, so that more units do not count as a higher price.")
    factors = _for_equal_terms(factors, figures, roles)
    if (doubled := int((factors > DOUBLED).sum())) > OFTEN * len(factors):
        context.warn(
            with_option(
                f"The price about doubles, or more, in {words.count(doubled, 'offer')}. If {words.quoted(new)} is for "
                "several years, the response to price comes out far too low. Then choose the column of terms",
                "--renewals-column term=COLUMN",
            )
        )
    old_signs = numbers.signs(figures.columns[old])
    new_signs = numbers.signs(figures.columns[new])
    mixed = cells.mask(pc.not_equal(old_signs, new_signs)) & cells.filled(old_signs) & cells.filled(new_signs)
    context.tally(mixed.sum(), "Left out {} in another currency than the old price.", "offer", kind=Kind.WARNING)
    return np.where(mixed, np.nan, factors - 1)


def _for_equal_terms(factors: Vector, figures: OfferCells, roles: Mapping[str, str]) -> Vector:
    """Return each offer over its old price, with an amount for a whole term divided by that term.

    A heading seldom says what an amount is for, so the reading is taken that brings offers clearly nearest to the old
    prices. The other amount may be for a year, a month, or a term of its own.
    """
    columns = [roles[role] for role in ("term", "old_term") if role in roles]
    terms = {name: months_in_terms(figures.columns[name], name) for name in columns}
    readings = [(factors * terms[columns[1]] / terms[columns[0]], "each amount")] if len(terms) == 2 else []
    for name, months in terms.items():
        for span in (months / MONTHS["year"], months):
            if name == roles.get("term"):
                readings.append((factors / span, words.quoted(roles["new"])))
            readings.append((factors * span, words.quoted(roles["old"])))

    def improvement(reading: Vector) -> float:
        nearer = np.abs(np.log(factors)) - np.abs(np.log(reading))
        moved = np.isfinite(nearer) & ~np.isclose(reading, factors)
        return float(nearer[moved].sum() - CLEARLY * moved.sum())

    best, whose = max(readings, key=lambda reading: improvement(reading[0]), default=(factors, ""))
    if improvement(best) <= 0:
        return factors
    figures.context.guess(
        f"Took {whose} to be for a whole term, and divided it by {words.listing(columns, len(columns))}."
    )
    return best


def _unit(heading: str) -> float:
    return 0.01 if names.has_word(heading, "cents") else 1.0


def _stated_changes(figures: OfferCells, roles: Mapping[str, str]) -> Vector:
    """Read a column of changes, each written as 5%, 5, 0.05 or 1.05, or as an amount of money."""
    name = roles["change"]
    parsed = figures.parse(name)
    values = parsed.values
    has_sign = cells.matching(figures.columns[name], "%$")
    bare = values[~has_sign & ~np.isnan(values)]
    if not bare.any():
        return values
    is_share = names.says_percent(name) or bool(has_sign.any())
    typical = float(np.quantile(np.abs(bare[bare != 0]), 0.75))
    if parsed.currencies or (not is_share and (_says_money(name) or typical > LARGEST_PERCENTAGE)):
        return _as_share_of_old(values, figures, roles)
    if not is_share and np.mean((bare > 0.7) & (bare < 1.5)) > 0.95:
        changes = np.where(has_sign, values, values - 1)
    elif typical >= 1:
        changes = np.where(has_sign, values, values / 100)
    else:
        changes = values
    row = int(np.nanargmax(np.where(has_sign, np.nan, np.abs(values))))
    meant = words.change(float(np.clip(changes[row], -1e6, 1e6)))
    note = f"Took {words.quoted(figures.columns[name][row].as_py())} in {words.quoted(name)} as {meant}."
    if "old" in roles and not is_share:
        figures.context.warn(f"{note} If it is an amount of money, write it with its currency's sign.")
    else:
        figures.context.guess(note)
    return changes


def _says_money(heading: str) -> bool:
    return "$" in heading or not {"amount", "arr", "mrr", "usd", "eur", "gbp"}.isdisjoint(names.tokens(heading))


def _as_share_of_old(amounts: Vector, figures: OfferCells, roles: Mapping[str, str]) -> Vector:
    """Return amounts of money as shares of the old price."""
    name = words.quoted(roles["change"])
    if "old" not in roles:
        raise InputError(
            with_option(
                f"{name} looks like an amount of money, so the old price is needed too. Choose its column",
                "--renewals-column old=COLUMN",
                ", or write percentages with their sign.",
            )
        )
    figures.context.guess(f"Took {name} as an amount that is added to {words.quoted(roles['old'])}.")
    return amounts / figures.positive(roles["old"])
