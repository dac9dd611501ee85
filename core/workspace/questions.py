"""The question about a file's two ends, and what an answer to it would give."""

from dataclasses import replace
from typing import Any

from ..readers import ReadError, Reading, ReadOptions, Upload, read
from ..readers.intake import Part
from ..readers.report import Question
from .context import READING, Context
from .inputs import InputFile
from .workspace import Workspace


def open_question(workspace: Workspace) -> Question | None:
    """Return the question that holds up the user's files, if there is one and it has an answer."""
    question = workspace.refusal.error.report.layout.question if workspace.refusal else None
    return question if question and (question.ends or question.may_list_clients) else None


def file_in_question(workspace: Workspace) -> InputFile | None:
    """Return the file that the open question is about."""
    question = open_question(workspace)
    if question is None:
        return None
    named = (file for file in workspace.held.of_part(Part.TIES) if file.name == question.file_name)
    return next(named, workspace.held.main_file)


def try_answer(workspace: Workspace, changes: dict[str, Any], context: Context) -> tuple[Reading, ReadOptions]:
    """Return how that file alone reads with an answer, and the options that read it. Raises ReadError.

    Rows that the answer leaves broken are skipped, and the options then say so.
    """
    file = file_in_question(workspace)
    assert file is not None
    held = workspace.held
    options = replace(held.options.about_ties() if file is held.main_file else held.options_of(file), **changes)
    try:
        return context.cached(_read_alone, READING)(file.upload, options, context), options
    except ReadError as error:
        if not any("skip_broken" in remedy.changes for remedy in error.remedies):
            raise
    options = replace(options, skip_broken=True)
    return context.cached(_read_alone, READING)(file.upload, options, context), options


def _read_alone(upload: Upload, options: ReadOptions, context: Context) -> Reading:
    return read(context.parse(upload), None, options, context.limits)
