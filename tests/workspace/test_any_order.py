"""Any order of dropping, replacing and removing files, editing, setting, saving, opening, Undo and Redo."""

import copy

from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from core.base.errors import SpilloverError
from core.markets.rules.selection import named_client
from core.readers.intake import Part
from core.workspace import actions, drawing, evidence
from core.workspace.settings import DEFAULTS, SETTINGS
from tests.support import workspaces
from tests.support.workspaces import CONTEXT, User, file

FILES = [
    *(workspaces.book, workspaces.newer_book, workspaces.book_without_birch, workspaces.other_book),
    *(workspaces.ties_by_id, workspaces.ties_by_name, workspaces.birds, workspaces.fish),
    *(workspaces.costs, workspaces.other_costs, workspaces.log, workspaces.other_log),
    file("broken.csv", "from,to\nC1,C4\nC2,\n"),
]
CHOICES = [
    {"max_rise": 0.06},
    {"beta": 3.0},
    {"mu": 0.5},
    {"unit_cost": 1.0},
    {"own_revenue": 777.0},
    {"guessed_cost": False},
    {"calibrate": False},
    {"network": "karate"},
    {"network": "supply-chain-today"},
]
positions = st.integers(0, 3)


def named(user, setting):
    """The names of the clients that a lock or a price set by hand is in force for."""
    clients = [named_client(user.network, entry.partition("=")[0]) for entry in user.values[setting]]
    return {user.network.labels[client].item() for client in clients}


class AnyOrder(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.user = User()
        self.answers = {self.user.workspace: self.user.answer()}
        self.saved = []
        self.ever_fixed = {"lock": set(), "override": set()}

    def step(self, action, *, is_the_users_choice=False):
        """Take a step, and check that whatever it took out of use is in a note."""
        before = self.user.workspace
        fixed = {setting: named(self.user, setting) for setting in self.ever_fixed}
        try:
            action()
        except SpilloverError:
            assert self.user.workspace is before
        after = self.user.workspace
        if after is not before:
            assert self.user.history.undo().present is before
        self.answers.setdefault(after, self.user.answer())
        notes = self.user.notes
        for upload in before.inputs.uploads:
            assert upload in after.inputs.uploads or upload.name in notes
        if before.inputs.edits != after.inputs.edits[: len(before.inputs.edits)]:
            assert "edits" in notes
        if is_the_users_choice or not before.is_own or after.inputs.base is not before.inputs.base:
            return
        for setting, names in fixed.items():
            if names - named(self.user, setting):
                assert any(text in notes for text in ("Kept, but", "start afresh", "No longer in use")), notes
        for name, value in before.chosen.items():
            is_plain = not SETTINGS[name].private and name not in ("network", "calibrate", "scheme")
            if is_plain and value != DEFAULTS[name] and value == before.values[name] != after.values[name]:
                assert notes or name.startswith("measured_") or after.is_fitted != before.is_fitted

    @rule(uploads=st.lists(st.sampled_from(FILES), min_size=1, max_size=3, unique=True))
    def drop(self, uploads):
        self.step(lambda: self.user.drop(*uploads))

    @precondition(lambda self: self.user.history.alternatives)
    @rule()
    def add_instead(self):
        [alternative, *_] = self.user.history.alternatives
        self.user.undo()
        self.step(lambda: self.user.do(actions.take_instead, alternative))

    @precondition(lambda self: self.user.workspace.held.files)
    @rule(position=positions)
    def remove(self, position):
        uploads = self.user.workspace.held.uploads
        self.step(lambda: self.user.remove(uploads[position % len(uploads)]))

    @precondition(lambda self: self.user.workspace.is_own and not self.user.workspace.refusal)
    @rule(position=positions)
    def remove_and_drop_again(self, position):
        inputs = self.user.workspace.inputs
        alone = [each.upload for each in inputs.files if len(inputs.of_part(each.part)) == 1]
        if not alone or inputs.base is not None:
            return
        before = self.user.answer()
        upload = alone[position % len(alone)]
        self.step(lambda: self.user.remove(upload))
        self.step(lambda: self.user.drop(upload))
        assert self.user.answer() == before or self.user.notes

    @precondition(lambda self: self.user.workspace.held.of_part(Part.TIES))
    @rule(changes=st.sampled_from([{"direction": "both"}, {"direction": "reverse"}, {"skip_broken": True}]))
    def reread(self, changes):
        self.step(lambda: self.user.reread(**changes))

    @rule(changes=st.sampled_from(CHOICES))
    def choose(self, changes):
        self.step(lambda: self.user.set(**changes), is_the_users_choice=True)

    @precondition(lambda self: self.user.values["calibrate"])
    @rule(setting=st.sampled_from(["lock", "override"]), position=positions)
    def fix_a_price(self, setting, position):
        customers = self.user.network.ids[~self.user.network.outside]
        client = customers[position % len(customers)]
        entries = (*self.user.values[setting], client if setting == "lock" else f"{client}=+3%")
        name = self.user.network.labels[self.user.network.ids.get_loc(client)]
        self.ever_fixed[setting].add(name)
        self.step(lambda: self.user.set(**{setting: entries}), is_the_users_choice=True)
        assert name in named(self.user, setting)

    @rule(position=positions)
    def edit(self, position):
        ids = self.user.network.ids
        self.step(lambda: self.user.type_ties(f"Newcomer, {ids[position % len(ids)]}"))

    @rule(kind=st.sampled_from(["stop", "remove", "move"]), position=positions)
    def draw(self, kind, position):
        client = self.user.network.ids[position % self.user.network.size]
        details = {"client": client, "clients": [client], "isStopped": True, "places": [[client, 1, 2]]}
        self.step(lambda: self.user.draw(kind, **details))

    @rule(is_kept=st.booleans())
    def close_the_edits(self, is_kept):
        action, *arguments = (drawing.keep_as_start,) if is_kept else (drawing.take_back, [0])
        self.user.do(action, *arguments)
        self.answers.setdefault(self.user.workspace, self.user.answer())

    @rule()
    def start_from_nothing(self):
        self.step(lambda: self.user.start_from_nothing("a, b\nb, c"))

    @rule()
    def save(self):
        saved = self.user.save()
        assert User([saved]).answer() == self.user.answer()
        self.saved.append((saved, self.user.answer()))

    @precondition(lambda self: self.saved)
    @rule(position=positions)
    def open(self, position):
        saved, answer = self.saved[position % len(self.saved)]
        self.step(lambda: self.user.drop(saved))
        assert self.user.answer() == answer or self.user.files  # costs or a log that awaited a book now count

    @rule(count=st.integers(1, 3), is_redone=st.booleans())
    def undo(self, count, is_redone):
        present = self.user.workspace
        count = min(count, len(self.user.history.past))
        for _ in range(count):
            assert self.user.undo().answer() == self.answers[self.user.workspace]
        if is_redone:
            for _ in range(count):
                self.user.redo()
            assert self.user.workspace is present

    @rule()
    def look(self):
        workspace = self.user.workspace
        before = copy.deepcopy((workspace.choices, workspace.values, workspace.identities))
        records = [evidence.records_on_show(workspace, part, CONTEXT) for part in (Part.HISTORY, Part.RENEWAL_LOG)]
        evidence.measure(*records, self.user.network, False, CONTEXT)
        assert self.user.answer() == self.answers[workspace]
        assert (workspace.choices, workspace.values, workspace.identities) == before

    @invariant()
    def no_price_is_fixed_for_a_client_that_the_user_did_not_name(self):
        for setting, names in self.ever_fixed.items():
            assert named(self.user, setting) <= names

    @invariant()
    def an_example_is_not_mixed_with_an_upload(self):
        inputs = self.user.workspace.inputs
        assert not (inputs.is_example and inputs.of_part(Part.TIES, Part.CLIENTS))


TestAnyOrder = AnyOrder.TestCase
TestAnyOrder.settings = settings(stateful_step_count=20)
