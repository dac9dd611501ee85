"""What the user's renewal log, billing history and costs by product say."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ..base import words
from ..base.errors import SpilloverError
from ..business.estimation.churn.churn_evidence import ChurnEvidence, estimate_churn
from ..business.estimation.churn.example_log import generated_log
from ..business.estimation.measurements import Measurements
from ..business.estimation.usage.evidence import Evidence, estimate
from ..business.estimation.usage.example import ELASTIC, STICKY, TrueResponse, generated_history
from ..markets.product_costs import as_entries
from ..networks.network import Network
from ..output.files.csv_file import to_csv
from ..readers import Upload
from ..readers.billing.history import HistoryOptions, read_history
from ..readers.billing.offers import LogOptions, OutcomeWord, read_log, read_outcome_words
from ..readers.billing.product_costs import read_product_costs
from ..readers.intake import Part, stack
from .context import Context
from .examples.examples import EXAMPLES, example_network
from .inputs import Inputs
from .workspace import Workspace


@dataclass(frozen=True)
class Records:
    """The files of a renewal log or of a billing history, and how they are read."""

    uploads: tuple[Upload, ...]
    options: Any
    is_generated: bool = False

    @property
    def name(self) -> str:
        """The names of the files."""
        return " and ".join(upload.name for upload in self.uploads)


def uploaded_records(inputs: Inputs, part: Part) -> Records | None:
    """Return the user's own log or history."""
    files = inputs.of_part(part)
    return Records(tuple(file.upload for file in files), inputs.options_of(files[-1])) if files else None


def records_on_show(workspace: Workspace, part: Part, context: Context) -> Records | None:
    """Return the user's log or history, unless it is of a network that is not on show, or else an example's."""
    records = uploaded_records(workspace.inputs, part)
    if records and (workspace.is_own or workspace.own_network is None):
        return records
    if workspace.source not in EXAMPLES or not example_network(workspace.source).is_book:
        return None
    data = context.cached(generated_records)(workspace.source, part)
    if part is Part.HISTORY:
        return Records((Upload("generated history", data),), HistoryOptions(), is_generated=True)
    return Records((Upload("generated log", data),), LogOptions(), is_generated=True)


def example_truth(example: str) -> TrueResponse:
    """Return how usage responds in an example's generated history."""
    return STICKY if EXAMPLES[example].starts_as_a_new_book else ELASTIC


def generated_records(example: str, part: Part) -> bytes:
    """Return an example book's generated history or log as CSV."""
    network = example_network(example)
    if part is Part.HISTORY:
        return to_csv(generated_history(network, example_truth(example)))
    return to_csv(generated_log(network))


def history_evidence(records: Records, network: Network, context: Context) -> Evidence:
    """Return what a billing history says about usage. Raises InputError if it cannot be read."""
    return context.cached(_history_evidence, "Reading the history")(records, network, context)


def _history_evidence(records: Records, network: Network, context: Context) -> Evidence:
    table = stack([context.parse(upload) for upload in records.uploads], context.limits)
    return estimate(read_history(table, network, records.options, context.limits))


def log_evidence(records: Records, context: Context) -> ChurnEvidence:
    """Return what a renewal log says about churn. Raises InputError if it cannot be read."""
    return context.cached(_log_evidence, "Reading the log")(records, context)


def _log_evidence(records: Records, context: Context) -> ChurnEvidence:
    table = stack([context.parse(upload) for upload in records.uploads], context.limits)
    return estimate_churn(read_log(table, records.options, context.limits))


def log_outcomes(records: Records, context: Context) -> list[OutcomeWord]:
    """Return the texts of a renewal log's outcome column with their meanings, or none if it cannot be found."""
    try:
        return context.cached(_log_outcomes)(records, context)
    except SpilloverError:
        return []


def _log_outcomes(records: Records, context: Context) -> list[OutcomeWord]:
    table = stack([context.parse(upload) for upload in records.uploads], context.limits)
    return read_outcome_words(table, records.options, context.limits)


def unread_log(workspace: Workspace, context: Context) -> str | None:
    """Say that the user's renewal log counts for nothing yet, if it is refused or asked about."""
    records = records_on_show(workspace, Part.RENEWAL_LOG, context)
    if records is None or records.is_generated:
        return None
    try:
        log_evidence(records, context)
    except SpilloverError:
        return f"{words.quoted(records.name)} is not counted yet: the Evidence page has a question about it."
    return None


def measure(
    history: Records | None, log: Records | None, network: Network, has_churn: bool, context: Context
) -> Measurements:
    """Return all that the records measure. One that is refused is skipped, and the Evidence page says why."""
    usage = None
    churn = None
    with suppress(SpilloverError):
        usage = history_evidence(history, network, context) if history else None
    with suppress(SpilloverError):
        churn = log_evidence(log, context) if log else None
    return Measurements(usage, churn, has_churn)


def measured_settings(
    history: Records | None, log: Records | None, network: Network, has_churn: bool, context: Context
) -> dict[str, Any]:
    """Return the measurements as settings. They change no assumption, but can rule one out."""
    return measure(history, log, network, has_churn, context).as_recorded()


def product_costs(uploads: list[Upload], context: Context) -> tuple[str, ...]:
    """Return the costs in all these files, as the setting holds them. Of two for one product, the later counts."""
    costs: dict[str, float] = {}
    for upload in uploads:
        costs |= read_product_costs(context.parse(upload), context.limits)
    return as_entries(costs)
