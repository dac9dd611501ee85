"""A renewal log read from any table: the decided offers, each with its change of price."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask, Vector, digest, read_only
from ....base.columns import cells, names
from ....base.columns.cells import Column
from ....base.errors import InputError
from ....base.hints import with_option
from ....base.limits import LOCAL, Limits
from ...context import ReadContext
from ...options import ReadOptions
from ...report import Kind, Report
from ...sources import Source, table_grid
from ...tables import dates
from ...tables.grid import Places
from ...tables.header import Table, split_header
from . import columns as headings
from .changes import OfferCells, read_changes
from .outcomes import (
    OfferOutcome,
    OutcomeWord,
    are_renewals,
    classify_outcomes,
    find_outcome,
    offer_outcomes,
    outcome_words,
    read_outcomes,
)
from .pilot_sheet import one_row_an_offer, pilot_roles
from .traits import MAX_CATEGORIES, Category, Trait, read_trait

MAX_TRAITS = 30
# A customer's offers that are fewer days apart than this are not yearly renewals.
SHORTEST_YEAR = 270
# From this share of rows on, what was left out, or is not yearly, is said beside the answer.
NOTABLE_SHARE = 0.2


@dataclass(frozen=True)
class LogOptions:
    """How to read a renewal log.

    `columns` pairs each of ROLES with a column. `table` says how the file itself is read. `outcomes` pairs a text
    of the outcome column with one of MEANINGS.
    """

    columns: tuple[tuple[str, str], ...] = ()
    controls: tuple[str, ...] = ()
    table: ReadOptions = field(default_factory=ReadOptions)
    outcomes: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, eq=False)
class RenewalLog:
    """The decided offers of a log. Arrays have one entry for each.

    `customers` numbers them from 0, if the log names them. `traits` are its other columns, `controls` among them.
    """

    change: Vector = field(repr=False)
    left: Mask = field(repr=False)
    customers: Indices | None = field(default=None, repr=False)
    traits: Mapping[str, Trait] = field(default_factory=dict, repr=False)
    controls: tuple[str, ...] = ()
    report: Report = field(default_factory=Report, repr=False)

    def __post_init__(self) -> None:
        read_only(self.change)
        read_only(self.left)

    def __len__(self) -> int:
        return len(self.change)

    @cached_property
    def digest(self) -> str:
        """A hash of the contents."""
        parts: list[object] = [self.change, self.left, self.customers, self.controls, list(self.report.notes)]
        for name, trait in self.traits.items():
            parts += [name, trait.names, trait.codes] if isinstance(trait, Category) else [name, trait]
        return digest(*parts)


def read_log(source: Source, options: LogOptions, limits: Limits = LOCAL) -> RenewalLog:
    """Read a renewal log, and keep the decided offers that have a usable change of price."""
    context = ReadContext(options.table, limits, prefix="renewals_")
    with context.reading_alone("renewal log", "Use fewer rows or fewer columns"):
        table = _table(source, context)
        with context.knowing(Report(table.body.file, table.layout)):
            roles = _roles(table.columns, options)
        report = Report(table.body.file, replace(table.layout, taken=roles))
        with context.knowing(report):
            _check_roles(roles, context)
            return replace(_log(table, roles, options, context), report=context.report(report))


def read_outcome_words(source: Source, options: LogOptions, limits: Limits = LOCAL) -> list[OutcomeWord]:
    """Return the texts of a log's outcome column, each with the meaning that `read_log` gives it."""
    context = ReadContext(options.table, limits, prefix="renewals_")
    table = _table(source, context)
    heading = _roles(table.columns, options).get("outcome")
    if heading is None:
        return []
    columns = _rows(table.columns, _wanted_rows(table, context))
    return outcome_words(columns[heading], offer_outcomes(columns, heading, options.outcomes))


def is_log(table: Table) -> bool:
    """Return whether a table has a change of price on each row, and offers that were both won and lost.

    A customer list may have a proposed price and a status too, but that says active, and not won or renewed.
    """
    if not len(table.body):
        return False
    if pilot_roles(table.names):
        return True
    columns = table.columns
    outcome = find_outcome(columns)
    roles = headings.find_roles(table.names)
    if outcome is None or not _has_changes(roles):
        return False
    is_customer_list = names.has_figures(table.names) and "churn" in names.key(outcome)
    if is_customer_list:
        return False
    outcomes = classify_outcomes(outcome, columns[outcome])
    won = (outcomes == OfferOutcome.STAYED) & ~cells.among(columns[outcome], ["active"])
    return bool(won.any()) or names.key(outcome) == "outcome"


def _table(source: Source, context: ReadContext) -> Table:
    grid = table_grid(source, context, headings.recognise)
    if len(grid) < 2:
        raise InputError("It has no offers. Give a header, and a row for each offer.")
    context.limits.check("ties", len(grid), f"It has {len(grid):,} rows", "Use fewer years")
    table = split_header(grid, context, headings.recognise)
    if not len(table.body):
        raise InputError("It has no offers below its header. Give a row for each offer.")
    return table


def _log(table: Table, roles: dict[str, str], options: LogOptions, context: ReadContext) -> RenewalLog:
    columns = table.columns
    controls = [table.names[names.pick(name, table.names)] for name in options.controls]
    controls += [name for name in table.names if name == headings.PLANNED]
    wanted = _wanted_rows(table, context)
    columns = _rows(columns, wanted)
    outcomes = read_outcomes(columns, roles["outcome"], options.outcomes, context)
    decided = outcomes >= OfferOutcome.LEFT
    if not decided.any():
        raise InputError(
            f"No offer has an outcome yet. Fill in {words.quoted(roles['outcome'])} with “renewed” or “churned”."
        )
    columns = _rows(columns, decided)
    places = table.body.places.select(wanted).select(decided)
    left = outcomes[decided] == OfferOutcome.LEFT
    change = read_changes(OfferCells(columns, places, context), roles)
    known = ~np.isnan(change)
    _check_usable(known, left, context)
    columns = _rows(columns, known)
    customers = _customers(columns[roles["id"]]) if "id" in roles else None
    if customers is not None and "date" in roles:
        _check_yearly(customers, columns[roles["date"]], context)
    traits = _traits(columns, roles, controls, places.select(known), context)
    return RenewalLog(change[known], left[known], customers, traits, tuple(dict.fromkeys(controls)))


def _wanted_rows(table: Table, context: ReadContext) -> Mask:
    if pilot_roles(table.names):
        return one_row_an_offer(table.columns, _not_left_out(table.columns, context))
    return are_renewals(table.columns, len(table.body), context) & _not_left_out(table.columns, context)


def _roles(columns: Mapping[str, Column], options: LogOptions) -> dict[str, str]:
    chosen = headings.chosen_roles(options.columns, list(columns))
    if of_pilot := pilot_roles(list(columns)):
        if chosen.keys() & {"old", "new"}:
            of_pilot |= {"old": "previous price", "new": "offered price"}
        return headings.with_chosen(of_pilot, chosen)
    detected = headings.find_roles([name for name in columns if name not in chosen.values()])
    detected = headings.find_terms(list(columns)) | headings.find_roles(list(columns)) | detected
    if "outcome" not in chosen and (outcome := find_outcome(columns)):
        detected["outcome"] = outcome
    return headings.with_chosen(detected, chosen)


def _check_roles(roles: dict[str, str], context: ReadContext) -> None:
    """Refuse a log without an outcome or a change of price, and note where both were found."""
    if "outcome" not in roles:
        raise InputError(
            with_option("No column says which offers were won and lost. Choose it", "--renewals-column outcome=COLUMN")
        )
    if not _has_changes(roles):
        raise InputError(
            with_option(
                "The old and the offered price are needed, or the change in percent, and were not found. Choose their "
                "columns",
                "--renewals-column old=COLUMN --renewals-column new=COLUMN",
            )
        )
    if "change" in roles:
        source = words.quoted(roles["change"])
    else:
        source = f"{words.quoted(roles['old'])} and {words.quoted(roles['new'])}"
    context.guess(f"Took the change of price from {source}, and the outcome from {words.quoted(roles['outcome'])}.")


def _has_changes(roles: Mapping[str, str]) -> bool:
    return "change" in roles or ("old" in roles and "new" in roles)


def _rows(columns: dict[str, Column], kept: Mask) -> dict[str, Column]:
    if kept.all():
        return columns
    return {name: column.filter(kept) for name, column in columns.items()}


def _not_left_out(columns: Mapping[str, Column], context: ReadContext) -> Mask | bool:
    """Return the rows that the user does not leave out.

    The same choices serve a client table, so one about a column that the log lacks is passed over.
    """
    kept: Mask | bool = True
    for wanted, value in context.options.leave_out:
        for name in (name for name in columns if names.key(name) == names.key(wanted)):
            fits = cells.mask(pc.equal(pc.utf8_lower(columns[name]), value.strip().lower()))
            context.tally(fits.sum(), f"Left out {{}} whose {words.quoted(name)} is {words.quoted(value)}.", "row")
            kept = kept & ~fits
    return kept


def _check_usable(known: Mask, left: Mask, context: ReadContext) -> None:
    """Note the offers with no usable change, and refuse a log in which far more of the lost ones have none.

    CRMs often set a lost deal's amount to zero, and dropping those would hide the leavers.
    """
    if not known.any():
        raise InputError("No decided offer has a change of price. Fill in the prices, or choose other columns.")
    context.tally((~known).sum(), "Left out {} with no usable change of price.", "decided offer")
    lost = int((left & ~known).sum())
    if lost > 0.05 * left.sum() and lost / left.sum() > 2 * np.mean(~known):
        raise InputError(
            with_option(
                f"{lost:,} of the {left.sum():,} lost offers have no usable price, far more than of those that were "
                "won, so churn would come out too low. Choose the column with the price that was offered",
                "--renewals-column new=COLUMN",
                ", or fill it in.",
            )
        )
    rows = len(known)
    if rows - known.sum() > NOTABLE_SHARE * rows:
        context.note(f"Only {known.sum():,} of {rows:,} offers could be used.", Kind.WARNING)


def _customers(column: Column) -> Indices:
    """Number the customers from 0. An offer with no customer counts as that of a customer of its own."""
    codes = pc.dictionary_encode(column.combine_chunks()).indices.to_numpy()
    apart = np.where(cells.filled(column), codes, len(codes) + np.arange(len(codes)))
    return read_only(np.unique(apart, return_inverse=True)[1])


def _check_yearly(customers: Indices, column: Column, context: ReadContext) -> None:
    """Report offers that follow the same customer's last too soon to be yearly renewals."""
    parsed = dates.parse(column)
    days = parsed.read(context.options.dates or dates.shown_order([parsed]))
    dated = ~np.isnat(days)
    owners = customers[dated]
    numbered = days[dated].astype(int)
    order = np.lexsort((numbered, owners))
    gaps = np.diff(numbered[order])[np.diff(owners[order]) == 0]
    close = int((gaps < SHORTEST_YEAR).sum())
    kind = Kind.WARNING if close > NOTABLE_SHARE * len(gaps) else Kind.FACT
    template = (
        "Each row counts as a yearly renewal, but {} less than nine months after the same customer's last. "
        "If contracts are shorter, or a renewal has several rows, the churn here is not that of a year."
    )
    context.tally(close, template, "offer comes", "offers come", kind)


def _traits(
    columns: Mapping[str, Column], roles: Mapping[str, str], controls: list[str], places: Places, context: ReadContext
) -> dict[str, Trait]:
    """Return the controls, and the other columns that were known before the offer was made."""
    taken = {name for role, name in roles.items() if role not in ("date", "old", "old_usage", "term", "old_term")}
    taken.update(headings.outcome_columns(list(columns)))
    spare = [name for name in columns if name not in taken and not headings.is_hindsight(name)]
    spare = [name for name in spare if name == roles.get("date") or not _is_of_ids(name)]
    traits = {}
    for name in dict.fromkeys([*controls, *spare[:MAX_TRAITS]]):
        trait = read_trait(columns[name], places, context, is_date=name == roles.get("date"))
        if trait is not None:
            traits[name] = trait
        elif name in controls:
            raise InputError(
                f"{words.quoted(name)} has over {MAX_CATEGORIES} different texts, which is too many for a control. "
                "Choose a column of numbers, or one with fewer categories."
            )
    return traits


def _is_of_ids(heading: str) -> bool:
    return names.tokens(heading)[-1:] in (("id",), ("number",), ("no",), ("uuid",))
