"""The question that is asked when nothing says which columns hold a tie's ends."""

from collections.abc import Sequence
from dataclasses import replace

from ....base import words
from ....base.columns import cells, names
from ....base.hints import with_option
from ...context import ReadContext
from ...report import PREVIEW_COLUMNS, PREVIEW_ROWS, Part, Question, ReadError, Report
from ...tables import grades
from ...tables.header import Table
from ...tables.numbers import looks_numeric
from . import contents
from .joined_ends import repeats_heading

NEEDED = "Export a table with a row for each tie and a column for each of its two firms, or GraphML, GEXF or DOT."


def ask(table: Table, part: Part, context: ReadContext, likely: Sequence[int] = ()) -> ReadError:
    """Return the refusal that asks for the two ends. `likely` holds any for which there is a clue, the source first."""
    searched = range(min(len(table.names), contents.SEARCHED_COLUMNS))
    other_text = contents.other_text(table)
    columns = [] if other_text else _end_columns(table)
    ends = {
        table.names[one]: [table.names[other] for other in columns if _gives_ties(table, one, other)] for one in columns
    }
    likely = likely or [index for index in columns if names.leaning(table.names[index]) > 0][:1]
    starts = [table.names[index] for index in likely if ends.get(table.names[index])]
    if not any(map(names.leaning, starts)):  # their order is no clue to their direction
        starts = []
    source, target, *_ = *sorted(starts, key=lambda name: -names.leaning(name)), None, None
    has_clients = table.header is not None and bool(cells.filled(table.column(0)).all())
    question = Question(
        {name: partners for name, partners in ends.items() if partners},
        [table.names[index] for index in searched if _could_weigh(table, index)],
        source,
        target,
        may_list_clients=has_clients and not other_text and not context.has_client_table,
    )
    shown = sorted({*searched[:PREVIEW_COLUMNS], *columns})
    preview = {table.names[index]: [row[index][:200] for row in table.body.head[:PREVIEW_ROWS]] for index in shown}
    layout = replace(table.layout, part=part, preview=preview, question=question)
    message = f"The file is {other_text}, not a table. {NEEDED}" if other_text else _message(question)
    return ReadError(message, (), Report(layout=layout), Report())


def _end_columns(table: Table) -> list[int]:
    """Return the columns to offer as ends. Past the first two, numbers must be named like ids."""
    columns = contents.firm_columns(table)
    if header := table.header:  # the first of several columns with one heading stands for them all
        columns = [index for index in columns if not repeats_heading(header, index)]
    return [index for index in columns if index < 2 or not contents.holds_amounts(table, index)]


def _gives_ties(table: Table, one: int, other: int) -> bool:
    return any(row[one] and row[other] and row[one] != row[other] for row in table.body.head)


def _could_weigh(table: Table, index: int) -> bool:
    sample = table.sample(index)
    if table.header and table.header[index] and names.is_id_or_date(table.header[index]):
        return False
    are_amounts = all(looks_numeric(cell) and cell[0] not in "-−(" for cell in sample)
    return grades.are_grades(sample) or (are_amounts and any(cell.strip("0.,") for cell in sample))


def _message(question: Question) -> str:
    if question.ends:
        message = with_option(
            "Which two columns name the firms of each tie? They could be any of "
            f"{words.listing(question.ends, len(question.ends), at_most=12)}. Choose the one that protects and the one "
            "that depends on it",
            "--source COLUMN --target COLUMN",
        )
        if question.weights:
            listed = words.listing(question.weights, len(question.weights), at_most=6)
            message += with_option(f" The weight could be {listed}", "--weight COLUMN")
    else:
        message = f"The file has no two columns of firms, so it names no ties. {NEEDED}"
    if question.may_list_clients:
        message += with_option(" If it only lists clients, read it as a client table", "--shape clients")
    return message
