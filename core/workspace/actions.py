"""The actions on files and networks. Each returns the next workspace, with notes on whatever it dropped."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from ..base import words
from ..base.errors import InputError
from ..networks.network import Network
from ..pricing.schemes import PROPOSED
from ..readers import ReadError, Reading, ReadOptions, Upload
from ..readers.billing.returned import with_returned
from ..readers.clients.client_columns import name_in_file
from ..readers.intake import Part
from ..readers.options import CLIENT_TABLE, NO_COLUMN
from . import arranging, evidence, questions, scenario
from .choosing import with_all_settings
from .context import Context
from .curves import keeping
from .examples.examples import first_example
from .history import Alternative, Step
from .inputs import NETWORK_PARTS, InputFile, Inputs
from .losses import losses, replaced_files
from .reading import own_network, read_files
from .roster import Identity, Roster
from .settings import DEFAULTS, GENERATED, OWN
from .settling import settle
from .workspace import OWN_BOOK, OWN_NETWORK, VISITOR, Refusal, Workspace


def drop(
    workspace: Workspace, uploads: Sequence[Upload], context: Context, *, add: bool = False, part: Part | None = None
) -> Step:
    """Take new files, which replace those of the same part unless the user asks to `add` them.

    Their parts are worked out, unless one is given. A scenario among them is opened first.
    """
    scenarios = [upload for upload in uploads if context.cached(scenario.is_scenario)(upload)]
    others = [upload for upload in uploads if upload not in scenarios]
    after = workspace
    notes: list[str] = []
    if scenarios:
        after, notes = _with_scenario(workspace, scenarios, context)
    if not others:
        return _step(workspace, after, notes)
    if part is None:
        files = arranging.classify(others, after.held, _has_own_book(after), context)
    else:
        files = [file for upload in others for file in arranging.as_part(upload, part, context)]
    if part is None and (plan := _plan_for_example(after, others, context)):
        after = after if after.is_own else with_copy_of_example(after, context)
        files = plan
    files = [file for file in files if _is_usable(file, notes, context)]
    if not files:
        return _step(workspace, after, notes)
    arranged = arranging.arrange(_without_lost_causes(after, files, notes), files, context, add=add)
    accepted = accept(after, _without_leftovers(after, arranged, context), context, is_dropped=True)
    step = _step(workspace, accepted, notes)
    if add or scenarios:
        return step
    return replace(step, alternatives=_alternatives(workspace, arranged, accepted, context))


def take_instead(workspace: Workspace, alternative: Alternative, context: Context) -> Step:
    """Take files in another way than they were taken, starting from the workspace that they were dropped on."""
    return _step(workspace, accept(workspace, alternative.inputs, context))


def remove(workspace: Workspace, upload: Upload, context: Context) -> Step:
    """Take one file away. The others, and all choices, wait for its return."""
    if workspace.refusal and not workspace.inputs.files_of(upload):
        others = [each for each in workspace.held.uploads if each is not upload and not workspace.inputs.files_of(each)]
        return drop(replace(workspace, refusal=None), others, context)
    inputs = workspace.held.without(workspace.held.files_of(upload))
    if inputs.is_example and not inputs.edits and not inputs.of_part(Part.RETURNED_PLAN):
        inputs = replace(inputs, base=None, is_example=False)
    return _step(workspace, accept(workspace, inputs, context))


def reread(workspace: Workspace, changes: Mapping[str, Any], context: Context) -> Step:
    """Read the files with other choices, named as in `ReadOptions`."""
    held = workspace.held
    inputs = held.with_options(replace(held.options, **changes))
    main = inputs.main_file
    if main and main.part is Part.CLIENTS and changes.get("shape") not in (None, CLIENT_TABLE):
        inputs = _with_parts(inputs, {main: Part.TIES})
    step = _step(workspace, accept(workspace, _without_leftovers(workspace, inputs, context), context))
    return replace(step, alternatives=_alternatives(workspace, inputs, step.workspace, context))


def answer(workspace: Workspace, options: ReadOptions, context: Context) -> Step:
    """Read the file that a question is about with these options, which are kept with it."""
    file = questions.file_in_question(workspace)
    if file is None:
        return Step(workspace)
    inputs = workspace.held
    part = Part.CLIENTS if options.shape == CLIENT_TABLE else Part.TIES
    if file.part is not part and len(inputs.files_of(file.upload)) == 1:
        inputs = _with_parts(inputs, {file: part})
        [file] = inputs.files_of(file.upload)
    inputs = inputs.with_options_of(file, options.about_ties())
    if options.skip_broken and file is inputs.main_file:
        inputs = inputs.with_options(replace(inputs.options, skip_broken=True))
    step = _step(workspace, accept(workspace, _without_leftovers(workspace, inputs, context), context))
    return replace(step, alternatives=_alternatives(workspace, inputs, step.workspace, context))


def choose_column(workspace: Workspace, role: str, column: str, context: Context) -> Step:
    """Give a client column a role, or with no column take the role away. Raises InputError if it does not suit."""
    before = workspace if workspace.is_own else with_copy_of_example(workspace, context)
    inputs = before.inputs
    heading = name_in_file(column) if inputs.of_part(*NETWORK_PARTS) else column
    after = accept(before, inputs.with_options(inputs.options.with_role(role, heading or NO_COLUMN)), context)
    if after.refusal:
        raise after.refusal.error
    return _step(workspace, after)


def swap_parts(workspace: Workspace, context: Context) -> Step:
    """Take the client table for the ties, and the ties for the client table."""
    held = workspace.held
    parts = {file: Part.TIES if file.part is Part.CLIENTS else Part.CLIENTS for file in held.of_part(*NETWORK_PARTS)}
    return Step(accept(workspace, _with_parts(replace(held, client_options=ReadOptions()), parts), context))


def reread_records(workspace: Workspace, part: Part, changes: Mapping[str, Any], context: Context) -> Step:
    """Read the renewal log or the billing history with other `columns`, `controls`, or choices for its `table`."""
    last = workspace.inputs.of_part(part)[-1]
    options = workspace.inputs.options_of(last)
    options = replace(options, **{**changes, "table": replace(options.table, **changes.get("table", {}))})
    return Step(settle(replace(workspace, inputs=workspace.inputs.with_options_of(last, options)), context))


def _step(before: Workspace, after: Workspace, notes: Sequence[str] = ()) -> Step:
    return Step(after, (*losses(before, after), *notes))


def _with_scenario(workspace: Workspace, uploads: list[Upload], context: Context) -> tuple[Workspace, list[str]]:
    opened = context.cached(scenario.load, "Opening the scenario")(uploads[0], context.limits)
    after = with_all_settings(with_base(workspace, opened.network, context), opened.values)
    with_curves = keeping.beside_earlier(after, workspace.values["kept"])
    after = with_curves.workspace
    notes = ["The scenario's network and settings are in use.", *opened.notes, *with_curves.notes]
    if others := [upload.name for upload in uploads[1:]]:
        notes.append(f"Only one scenario can be open, so {words.listing(others, len(others))} was left.")
    return settle(replace(after, revenue_digest=after.inputs.book_digest), context), notes


def with_copy_of_example(workspace: Workspace, context: Context) -> Workspace:
    """Return the workspace with the example on show as the user's own network, under the same settings."""
    after = with_base(workspace, workspace.network(context), context, is_example=True)
    values = {**workspace.values, "network": OWN, "scheme": workspace.chosen.get("scheme", DEFAULTS["scheme"])}
    return settle(with_all_settings(after, values), context)


def with_base(workspace: Workspace, network: Network, context: Context, *, is_example: bool = False) -> Workspace:
    """Return the workspace with a network that has no files. Costs and records that still await a book stay."""
    inputs = workspace.inputs.without(workspace.inputs.of_part(*NETWORK_PARTS))
    inputs = Inputs(inputs.files, network, is_example, file_options=inputs.file_options)
    return accept(workspace, inputs, context, is_another=True)


def accept(
    workspace: Workspace, inputs: Inputs, context: Context, *, is_another: bool = False, is_dropped: bool = False
) -> Workspace:
    """Return the workspace with these inputs, or else as it was, with their refusal."""
    try:
        reading = read_files(inputs, context)
        unedited = reading.network if reading else inputs.base
        roster = None if unedited is None else Roster.of(unedited, inputs.book_digest)
        is_another = is_another or (roster is not None and _is_another(workspace, inputs, roster))
        if is_another:
            inputs = _for_other_clients(inputs, keeps_options=not is_dropped)
            reading = read_files(inputs, context)
        network = own_network(inputs, reading, context)
        at_start = replace(inputs, edits=inputs.edits[: inputs.kept_edits])
        start = own_network(at_start, reading, context) if inputs.open_edits else None
    except ReadError as error:
        # A fresh error, because this one's traceback holds every buffer of the failed reading.
        return replace(workspace, refusal=Refusal(inputs, ReadError.of(error)))
    after = _with_scheme_for_plan(workspace, inputs)
    if is_another:
        after = replace(after.without_choices(OWN_NETWORK, OWN_BOOK), roster=None, identities={})
    if roster is not None and (roster.is_book or not (after.roster and after.roster.is_book)):
        if roster.is_book and not (after.roster and after.roster.is_book):
            after = after.without_choice(OWN_NETWORK, "calibrate")  # a first book is fitted
        if after.roster and not after.roster.keeps_ids_in(roster):
            by_name = {key: Identity(client.name, client.name) for key, client in after.identities.items()}
            after = replace(after, identities=by_name)
        after = replace(after, roster=roster)
    has_new_ties = any(file.part is Part.TIES for file in inputs.files_not_in(workspace.inputs))
    if is_another or (has_new_ties and unedited is not None and unedited.positions):
        after = replace(after, positions={key: each for key, each in after.positions.items() if key != OWN})
    after = replace(after, inputs=_as_read(inputs, reading), reading=reading, refusal=None)
    after = replace(after, own_network=network, start_network=start)
    if network is not None:
        after = after.with_choices({"network": OWN})
    elif after.is_own:
        after = after.with_choices({"network": first_example()})
    return settle(after, context)


def _is_another(workspace: Workspace, inputs: Inputs, roster: Roster) -> bool:
    """Return whether these are other clients than those that the user's choices were made for."""
    known = workspace.roster
    before = workspace.inputs
    if known is None:
        return False
    if before.is_example:
        return not inputs.is_example
    names = {file.name for file in before.of_part(*NETWORK_PARTS)}
    keeps_a_file = any(file.name in names for file in inputs.of_part(*NETWORK_PARTS))
    keeps_something = keeps_a_file or (before.base is not None and inputs.base is not None)
    if keeps_something and not (known.is_book and roster.is_book):
        return False
    return not known.is_like(roster)


def _for_other_clients(inputs: Inputs, *, keeps_options: bool) -> Inputs:
    """Return the inputs without the files, the edits and the reading choices that were about the last clients."""
    inputs = inputs.without([file for file in inputs.files if file.has_met_book]).without_edits()
    if not inputs.of_part(Part.CLIENTS):
        inputs = replace(inputs, client_columns=(), client_digest="")
    return inputs if keeps_options else replace(inputs, client_options=ReadOptions())


def _as_read(inputs: Inputs, reading: Reading | None) -> Inputs:
    """Return the inputs with what reading them showed: a lone file that is a client table, and who has met a book."""
    main = inputs.main_file
    is_lone_file = main is not None and inputs.base is None and len(inputs.of_part(*NETWORK_PARTS)) == 1
    if main and reading and is_lone_file and main.part is Part.TIES and reading.report.shape == CLIENT_TABLE:
        inputs = _with_parts(inputs, {main: Part.CLIENTS}).with_options(inputs.options)
    network = reading.network if reading else inputs.base
    if network is None or not network.is_book:
        return inputs
    files = [replace(file, has_met_book=_meets_book(file, inputs)) for file in inputs.files]
    return replace(inputs, files=tuple(files))


def _meets_book(file: InputFile, inputs: Inputs) -> bool:
    return file.part is Part.RETURNED_PLAN or (file.part not in NETWORK_PARTS and not inputs.is_example)


def _with_parts(inputs: Inputs, parts: Mapping[InputFile, Part]) -> Inputs:
    files = [replace(file, part=part) for file, part in parts.items()]
    options = inputs.client_options
    inputs = replace(inputs.without(list(parts)), client_columns=(), client_digest="")
    return replace(arranging.arrange(inputs, files, Context(), add=True), client_options=options)


def _with_scheme_for_plan(workspace: Workspace, inputs: Inputs) -> Workspace:
    """A returned plan is valued when it comes. After that the user may look at other plans."""
    before = {file.upload.digest for file in workspace.inputs.of_part(Part.RETURNED_PLAN)}
    after = {file.upload.digest for file in inputs.of_part(Part.RETURNED_PLAN)}
    if after - before:
        return workspace.with_choices({"scheme": PROPOSED.key})
    if before and not after and workspace.chosen.get("scheme") == PROPOSED.key:
        return workspace.without_choice(VISITOR, "scheme")
    return workspace


def _has_own_book(workspace: Workspace) -> bool:
    if any(file.has_prices for file in workspace.held.of_part(Part.CLIENTS)):
        return True
    return workspace.own_network is not None and workspace.own_network.is_book and not workspace.inputs.is_example


def _plan_for_example(workspace: Workspace, uploads: list[Upload], context: Context) -> list[InputFile]:
    """Return the files as a returned plan, if they are the example's own that came back."""
    is_example = workspace.inputs.is_example if workspace.is_own else workspace.source != GENERATED
    files = arranging.classify(uploads, workspace.held, True, context)
    if is_example and all(file.part is Part.RETURNED_PLAN for file in files):
        with suppress(InputError):
            with_returned(workspace.network(context), context.parse(uploads[0]), context.limits)
            return files
    return []


def _is_usable(file: InputFile, notes: list[str], context: Context) -> bool:
    """Return whether a file may be held. Costs have no reading choices, so broken ones are only a note."""
    try:
        if file.part is Part.COSTS:
            context.cached(evidence.product_costs)([file.upload], context)
    except InputError as error:
        notes.append(str(error))
        return False
    return True


def _without_lost_causes(workspace: Workspace, new: list[InputFile], notes: list[str]) -> Inputs:
    """Return the inputs that new files join. A refused file does not hold them up if no choice could mend it."""
    refused = workspace.held.files_not_in(workspace.inputs)
    names = {file.name for file in new}
    if not refused or any(file.columns and file.name not in names for file in refused):
        return workspace.held
    if others := [file.name for file in refused if file.name not in names]:
        notes.append(f"Left out, as it could not be read: {words.listing(others, len(others))}.")
    return workspace.inputs


def _without_leftovers(workspace: Workspace, inputs: Inputs, context: Context) -> Inputs:
    """Drop the other half of the last network, if a new file replaced one half and shares no firm with the rest.

    A book stays, as its ties may only need another column to join by.
    """
    parts = {file.part for file in inputs.files_not_in(workspace.inputs) if file.part in NETWORK_PARTS}
    if len(parts) != 1 or not inputs.has_second_table:
        return inputs
    try:
        reading = read_files(inputs, context)
    except ReadError:
        return inputs
    if reading is None or reading.client_report.matched:
        return inputs
    if parts == {Part.CLIENTS} and (workspace.inputs.client_digest or _has_own_book(workspace)):
        return replace(inputs.without(inputs.of_part(Part.TIES)).without_edits(), base=None)
    if parts == {Part.TIES} and workspace.inputs.of_part(Part.TIES) and not reading.network.is_book:
        return inputs.without(inputs.of_part(Part.CLIENTS))
    return inputs


def _alternatives(before: Workspace, arranged: Inputs, after: Workspace, context: Context) -> tuple[Alternative, ...]:
    """Return the other ways to take new files that replaced something. `arranged` has their reading choices."""
    new_files = arranged.files_not_in(before.inputs)
    is_same_book = bool(before.roster and after.roster and before.roster.is_like(after.roster))
    replaced = replaced_files(before.inputs, after.inputs)
    parts = {new[0].part for gone, new in replaced if new and not _is_revision(gone, new, is_same_book)}
    if before.inputs.base is not None and after.inputs.base is not before.inputs.base:
        parts |= {file.part for file in new_files if file.part is Part.TIES}
    if not parts or before.inputs.is_example:
        return ()
    held = replace(before.inputs, file_options=arranged.file_options)
    added = replace(arranging.arrange(held, new_files, context, add=True), client_options=arranged.client_options)
    is_one_file = len({file.upload.digest for file in new_files}) == 1
    alternatives = [Alternative("Add it instead" if is_one_file else "Add them instead", added)]
    if parts == {Part.TIES} and is_one_file and arranging.may_list_clients(new_files[0].upload, context):
        as_table = arranging.arrange(before.inputs, [replace(new_files[0], part=Part.CLIENTS)], context, add=True)
        alternatives.append(Alternative("It is a table of clients", as_table))
    return tuple(alternatives)


def _is_revision(gone: list[InputFile], new: list[InputFile], is_same_book: bool) -> bool:
    """Return whether files are newer versions of others, whose rows would count twice if both were kept."""
    if is_same_book and new[0].part is Part.CLIENTS and new[0].columns == gone[0].columns:
        return True
    return {file.name for file in gone} == {file.name for file in new}
