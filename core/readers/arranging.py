"""What part each of a visitor's files plays, in whatever order they come. Files add up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pyarrow as pa
import pyarrow.compute as pc

from ..base.errors import InputError
from ..base.limits import Limits
from ..networks.network import Network
from .billing.returned import with_returned
from .clients.spellings import spelling_key
from .files import Files, as_only_file, as_second_file
from .intake import Part, identify, parse
from .options import NO_COLUMN, ReadOptions
from .parsing import Upload
from .reading import TieFile, read
from .report import ReadError

_ORDER = (Part.WORKBOOK, Part.CLIENTS, Part.TIES, Part.UNSURE)


@dataclass(frozen=True, eq=False)
class _Seen:
    """A file as it reads alone. It has no network if it is refused."""

    upload: Upload
    part: Part
    network: Network | None
    columns: list[str]
    has_header: bool


def arrange(new: Sequence[Upload], held: Files, limits: Limits, *, is_own: bool = False) -> Files:
    """The files once new ones have joined those that are `held`. A network among those `is_own` unless an example.

    A file of ties adds to the others, or replaces one of its name. A client table replaces the last one, and keeps its
    corrections. Only a file that shares no firm with those held starts afresh. A returned plan is joined to
    its book, and without one it is a book itself.
    """
    plans = [upload for upload in new if identify(parse(upload, limits), limits).part is Part.RETURNED_PLAN]
    others = [upload for upload in new if upload not in plans]
    if plans and (others or is_own or _is_plan_for(held.ties, plans[0], limits)):
        return replace(_with_files(others, held, limits, is_own=is_own), returned=plans[0])
    files = _with_files(new, held, limits, is_own=is_own)
    is_same_book = any(upload in held.uploads for upload in files.uploads)
    return replace(files, returned=held.returned) if is_same_book else files


def _is_plan_for(network: Upload | Network, plan: Upload, limits: Limits) -> bool:
    if not isinstance(network, Network) or not network.has("price", "usage"):
        return False
    try:
        with_returned(network, plan, limits)
    except InputError:
        return False
    return True


def _with_files(new: Sequence[Upload], held: Files, limits: Limits, *, is_own: bool) -> Files:
    seen = sorted((_alone(upload, ReadOptions(), limits) for upload in new), key=lambda each: _ORDER.index(each.part))
    parts = [each.part for each in seen]
    if parts == [Part.TIES, Part.UNSURE] and seen[1].has_header:
        seen = [seen[0], replace(seen[1], part=Part.CLIENTS)]
    for each in seen:
        is_revision = held.clients is not None and held.clients.name == each.upload.name
        if each.part is Part.WORKBOOK:
            held = _with_whole(held, each)
        elif each.part is Part.CLIENTS or (each.part is Part.UNSURE and is_revision):
            held = _with_clients(held, each, limits)
        else:
            held = _with_ties(held, each, limits, is_own=is_own)
    return held


def _alone(upload: Upload, options: ReadOptions, limits: Limits) -> _Seen:
    network = None
    try:
        reading = read(upload, None, options, limits)
        network = reading.network
        report = reading.report
        client_report = reading.client_report
    except ReadError as error:
        report = error.report
        client_report = error.client_report
    return _Seen(
        upload, report.layout.part, network, client_report.columns or report.columns, bool(report.layout.header_row)
    )


def _with_whole(held: Files, new: _Seen) -> Files:
    is_revision = isinstance(held.ties, Upload) and held.ties.name == new.upload.name
    return replace(held, ties=new.upload) if is_revision else Files(new.upload)


def _with_clients(held: Files, new: _Seen, limits: Limits) -> Files:
    first = _alone(held.ties, held.options, limits) if isinstance(held.ties, Upload) else None
    if first is not None and first.part is Part.CLIENTS and held.clients is None:
        if not _are_related(new.network, first.network):
            return Files(new.upload)
        options = _for_revision(as_second_file(held.options), first.columns, new.columns)
        return replace(held, ties=new.upload, options=as_only_file(options))
    options = held.options
    if held.clients is not None:
        old = _alone(held.clients, as_only_file(options), limits)
        ties = first.network if first else None
        belongs = _are_related(new.network, old.network) or (ties is not None and _are_related(new.network, ties))
        if not belongs:
            return Files(new.upload)
        options = _for_revision(options, old.columns, new.columns)
    if isinstance(held.ties, Network) and not _fits_network(held.ties, new.upload, limits):
        return Files(new.upload)
    return replace(held, clients=new.upload, options=options)


def _for_revision(options: ReadOptions, old_columns: list[str], columns: list[str]) -> ReadOptions:
    """A table with the same columns keeps every correction. Any other keeps those about columns that it has."""
    options = replace(options, expect_revenue=None)
    if columns == old_columns:
        return options
    return replace(
        options.about_ties(),
        client_columns=tuple(pair for pair in options.client_columns if pair[1] in columns and pair[1] != NO_COLUMN),
        leave_out=tuple(pair for pair in options.leave_out if pair[0] in columns),
        join=options.join,
        apart=options.apart,
        rates=options.rates,
    )


def _with_ties(held: Files, new: _Seen, limits: Limits, *, is_own: bool) -> Files:
    others = tuple(each for each in held.earlier_ties if each.upload.name != new.upload.name)
    if isinstance(held.ties, Network):
        if is_own and new.network is not None and 2 * _shared(new.network, held.ties) >= new.network.size:
            return replace(held, earlier_ties=(*others, TieFile(new.upload)))
        return Files(new.upload, held.clients, held.options.about_clients())
    if held.ties.name == new.upload.name:
        return replace(held, ties=new.upload)
    first_options = held.options if held.clients is None else held.options.about_ties()
    first = _alone(held.ties, first_options, limits)
    if first.part is Part.CLIENTS and held.clients is None:
        return Files(new.upload, held.ties, as_second_file(held.options))
    clients = held.clients
    if clients is None and first.part is Part.WORKBOOK:
        clients = held.ties
    if clients is None and not _are_related(new.network, first.network):
        return Files(new.upload)
    if first.network is not None:
        others += (TieFile(held.ties, held.options.about_ties()),)
    revised = (each.options for each in held.earlier_ties if each.upload.name == new.upload.name)
    tie_options = next(revised, ReadOptions())
    return Files(new.upload, clients, held.options.with_ties_as(tie_options), others)


def _are_related(one: Network | None, other: Network | None) -> bool:
    """Nothing is known of a file that is refused, so it is not set apart."""
    return one is None or other is None or _shared(one, other) > 0


def _shared(one: Network, other: Network) -> int:
    """How many of the first one's firms the other has, by id or by name and in any spelling."""
    known = pa.concat_arrays([_keys(other.ids.tolist()), _keys(other.labels.tolist())])
    by_id = pc.is_in(_keys(one.ids.tolist()), known)
    by_label = pc.is_in(_keys(one.labels.tolist()), known)
    return int(pc.sum(pc.or_(by_id, by_label)).as_py() or 0)


def _keys(names: list[str]) -> pa.Array:
    texts = pa.array(names, pa.string())
    keys = spelling_key(texts)
    return pc.if_else(pc.equal(keys, ""), texts, keys)


def _fits_network(network: Network, clients: Upload, limits: Limits) -> bool:
    """The network on screen may be an example, with which a few names agree by chance. So half of one side must."""
    try:
        reading = read(network, clients, limits=limits)
    except ReadError as error:
        return error.client_report.names.matched > network.size / 2
    strangers = reading.network.size - network.size
    return reading.client_report.names.matched >= max(1, min(network.size / 2, strangers))
