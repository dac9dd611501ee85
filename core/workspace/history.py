"""The workspaces that a user has passed through, so that Undo and Redo are exact."""

from dataclasses import dataclass, replace

from .inputs import Inputs
from .workspace import Workspace

MAX_UNDOS = 50


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another way to take the files that were just dropped, such as beside the old ones and not in their place."""

    label: str
    inputs: Inputs


@dataclass(frozen=True, eq=False)
class Step:
    """What an action gives: the next workspace, and notes on whatever is no longer in use."""

    workspace: Workspace
    notes: tuple[str, ...] = ()
    alternatives: tuple[Alternative, ...] = ()


@dataclass(frozen=True, eq=False)
class History:
    """The present workspace between those that Undo and Redo lead to, with the notes of the step that led to it."""

    present: Workspace
    past: tuple[Workspace, ...] = ()
    future: tuple[Workspace, ...] = ()
    notes: tuple[str, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    notes_can_be_undone: bool = False

    def then(self, step: Step) -> "History":
        """Return the history after a step. Earlier notes go, so that Undo beside a note undoes what it tells of."""
        if step.workspace is self.present:
            return self.noting(*step.notes) if step.notes else self
        past = (*self.past, self.present)[-MAX_UNDOS:]
        return History(step.workspace, past, (), step.notes, step.alternatives, notes_can_be_undone=True)

    def amend(self, step: Step) -> "History":
        """Return the history after a change of view, such as a selection, which is no step to undo."""
        return replace(self, present=step.workspace)

    def noting(self, *notes: str) -> "History":
        """Return the history with other notes, which are about no step."""
        return History(self.present, self.past, self.future, notes)

    def undo(self) -> "History":
        """Return the history one step back, if there is one."""
        if not self.past:
            return self
        return History(self.past[-1], self.past[:-1], (self.present, *self.future))

    def redo(self) -> "History":
        """Return the history one step forward, if one was undone."""
        if not self.future:
            return self
        return History(self.future[0], (*self.past, self.present), self.future[1:])
