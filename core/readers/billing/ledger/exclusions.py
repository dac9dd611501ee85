"""The lines that bring no revenue, each with the step that leaves it out.

A line does not end merely because its end date has passed.
"""

import numpy as np
import pyarrow.compute as pc

from ....base import words
from ....base.arrays import Indices, Mask, Vector
from ....base.columns import cells, names
from ....base.columns.group_index import GroupIndex
from ....base.errors import InputError, Remedy
from ....base.hints import with_option
from ...clients.roles import revenue_column, revenue_columns
from . import spans
from .intervals import period_in_heading
from .lines import Lines
from .meanings import Meaning
from .steps import Step

# A parent's sum may differ from its children's by rounding.
CENT = 0.011
_LINE_WORDS = {"invoice", "subscription", "order", "sku", "product", "item", "transaction", "amount"}
_EVENT_WORDS = {"date", "month", "quarter", "year", "created", "charge", "payment", "id"}
_NOTES = {
    Step.PARENT: "Skipped {} in which a parent sums its children",
    Step.ENDED: "Took no price or usage from {} marked as ended",
    Step.UNBILLED: "Left out {} marked as not billed",
    Step.TAX: "Left out {} of tax",
    Step.PRORATED: "Left out {} for part of a period",
    Step.ONE_TIME: "Left out {} with a one-time fee",
}


def exclusions(lines: Lines) -> Indices:
    """Return each line's step, which is AS_WRITTEN for one that counts."""
    as_of = lines.options.as_of
    if as_of and lines.cancellations and spans.first_days(lines) is None:
        lines.context.note(f"Counted the rows that are cancelled only after {words.day(as_of)}.")
        as_of = None
    reasons = {
        Step.LEFT_OUT: left_out(lines),
        Step.REPEATED: _repeats(lines),
        Step.PARENT: _parents_sums(lines),
        Step.OTHER_DAYS: ~spans.covering(lines, as_of) if as_of else np.zeros(len(lines), bool),
        Step.ENDED: _ended(lines),
        Step.UNBILLED: lines.marked(Meaning.UNBILLED),
        Step.TAX: _of_kind(lines, Meaning.TAX),
        Step.PRORATED: _of_kind(lines, Meaning.PRORATION),
        Step.ONE_TIME: _of_kind(lines, Meaning.ONE_TIME) | spans.once_only(lines),
    }
    steps = np.full(len(lines), Step.AS_WRITTEN, np.int8)
    for step, rows in reversed(reasons.items()):
        steps[rows] = step
    for step, template in _NOTES.items():
        if reasons[step].any() and (rows := steps == step).any():
            lines.context.tally(rows.sum(), f"{template}, first on {lines.table.places.at(cells.first(rows))}.", "row")
    if as_of:
        _note_day(lines, as_of, reasons[Step.OTHER_DAYS])
    return steps


def _note_day(lines: Lines, day: str, on_other_days: Mask) -> None:
    """Note how many lines cover the book's day. Raises InputError if none does."""
    if on_other_days.all():
        raise InputError(
            with_option(f"No line's service covers {words.day(day)}. Choose a day within the file's dates", "--as-of"),
            Remedy("Take all lines", {"as_of": None}),
        )
    lines.context.note(
        f"Took the {words.count(int((~on_other_days).sum()), 'row')} whose service covers {words.day(day)}."
    )


def left_out(lines: Lines) -> Mask:
    """Return the lines with a value that the user leaves out. Case does not matter."""
    table = lines.table
    columns = [table.id_column, *table.columns]
    excluded = np.zeros(len(lines), bool)
    for pair in lines.options.leave_out:
        wanted, value = pair
        try:
            name = columns[names.pick(wanted, columns)]
        except InputError as error:
            if lines.history:
                continue
            others = tuple(each for each in lines.options.leave_out if each != pair)
            raise InputError(str(error), Remedy("Do not leave that out", {"leave_out": others})) from error
        rows = lines.having(name, value)
        which = f"whose {words.quoted(name)} is {words.quoted(value) if value else 'empty'}"
        if rows.any():
            lines.context.note(f"Left out {words.count(int(rows.sum()), 'row')} {which}.")
        else:
            lines.context.warn(f"There is no row {which}, so none was left out for that.")
        excluded |= rows
    return excluded


def _repeats(lines: Lines) -> Mask:
    """Return the lines after each customer's first, if they only repeat it."""
    if not are_repeats(lines):
        return np.zeros(len(lines), bool)
    return np.asarray(lines.owners.first_row[lines.owners.of_row] != np.arange(len(lines)))


def are_repeats(lines: Lines) -> bool:
    """Return whether a customer's rows only repeat each other, as in a plain list of clients.

    Two equal sales are two.
    """
    table = lines.table
    owners = lines.owners
    if lines.history or table.itemised or any(_LINE_WORDS.intersection(names.tokens(name)) for name in table.columns):
        return False
    if owners.count == len(lines):
        return False
    telling = {table.roles.get("price"), table.roles.get("usage"), revenue_column(table)}
    telling.update(name for role, headings in lines.roles.items() if role != "depends_on" for name in headings)
    telling.update(names.named_for("service_start", list(table.columns)))
    telling.update(names.named_for("service_end", list(table.columns)))
    telling.update(name for name in table.columns if _EVENT_WORDS.intersection(names.tokens(name)))
    everything = np.arange(len(lines))
    return all(owners.agree(table.columns[name], everything) for name in telling if name)


def _ended(lines: Lines) -> Mask:
    """Return the lines that have ended or are void.

    In a history, a status that all of a subscription's bills share is today's, and does not undo them.
    """
    ended = lines.marked(Meaning.ENDED)
    if lines.history and ended.any():
        product = lines.column("product")
        subscriptions = lines.owners.split_by(lines.groups(product)) if product else lines.owners
        ended &= subscriptions.have(~ended)[subscriptions.of_row]
    return ended | lines.marked(Meaning.VOID)


def _of_kind(lines: Lines, meaning: Meaning) -> Mask:
    """Return the lines of one kind, such as tax.

    A product's name, such as Setup fee, counts too, unless the line says that it recurs.
    """
    marked = lines.marked(meaning)
    product = lines.column("product")
    if product is None or period_in_heading(revenue_column(lines.table) or ""):
        return marked
    named = lines.classified(product, "kind").rows(meaning)
    if named.all() or not named.any():
        return marked
    return marked | (named & ~spans.recurs(lines))


def _parents_sums(lines: Lines) -> Mask:
    """Return the lines in which a parent sums its children.

    A parent is named in a column, or before a colon as in “Group:Branch”. Its amount must be the children's sum.
    """
    table = lines.table
    name = lines.column("parent")
    if name:
        parents = table.columns[name]
    elif not lines.has_colons:
        return np.zeros(len(lines), bool)
    else:
        parents = pc.replace_substring_regex(table.ids, r"\s*:[^:]*$|^[^:]*$", "")
    sums = np.zeros(len(lines), bool)
    for column in revenue_columns(table):
        if parsed := lines.readable(column):
            sums |= _sums_of_children(lines, parents, parsed.values)
    return sums


def _sums_of_children(lines: Lines, parents: cells.Column, amounts: Vector) -> Mask:
    """Return the lines whose amount is the sum of those that name them as their parent."""
    table = lines.table
    sums = np.zeros(len(lines), bool)
    label = table.roles.get("label")
    for client_names in (table.ids, *([table.columns[label]] if label else [])):
        families = GroupIndex.by_value(cells.joined([client_names, parents]))
        by_name = GroupIndex(families.of_row[: len(lines)], families.size)
        by_parent = GroupIndex(families.of_row[len(lines) :], families.size)
        is_child = cells.filled(parents) & (by_name.of_row != by_parent.of_row)
        child_totals = by_parent.total(np.where(is_child, amounts, np.nan))
        is_sum = (np.abs(by_name.total(amounts) - child_totals) <= CENT) & (child_totals != 0)
        has_several = np.bincount(by_parent.of_row[is_child], minlength=families.size) > 1
        has_row = ~np.isnan(by_name.total(amounts) + child_totals)
        # The same figure may be chance, unless it is a sum of several and the file's parents mostly are.
        if (is_sum & has_several).any() and is_sum.sum() > 0.7 * has_row.sum():
            sums |= is_sum[by_name.of_row]
    return sums
