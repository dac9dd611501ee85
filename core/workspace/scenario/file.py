"""Scenario files: a network and every setting, as plain JSON. docs/how-to/sharing.md defines the format.

Every released version must keep opening. A change of meaning needs a new VERSION and a step in `_up_to_date`.
Version 1 is version 2 without rules. Version 2 has no contracts, so they are read from its client columns. Version 3
has no μ, and does not say whether usage is revenue or whether the cost is a guess.
"""

import cmath
import codecs
import gzip
import json
import zlib
from dataclasses import asdict, dataclass, replace
from types import NoneType
from typing import Any

import numpy as np
import pandas as pd

from ...base import checks, words
from ...base.errors import InputError
from ...base.hints import without_options
from ...base.limits import Limits
from ...markets.calibration import suggested_cost
from ...networks.network import FIGURES, KNOWN_COLUMNS, PERIODS, Network, bare_clients, tie_matrix
from ...networks.positions import FARTHEST, Positions
from ...networks.rows import WithheldRows
from ...readers import Upload
from ...readers.assembly import TINY_WEIGHT
from ...readers.clients.client_table import MAX_COLUMNS
from ...readers.tables.formats.archive import unpack
from ...readers.tables.formats.safe_json import parse_json
from ..settings import DEFAULTS, OWN, SETTINGS, Values
from .contracts import load_contracts, save_contracts
from .damage import all_of, check_encodable, damaged, require
from .rows import load_rows, save_rows

FORMAT = "spillover-scenario"
VERSION = 4
COMPRESS_ABOVE = 100_000  # clients, ties and rows
_GZIP_START = b"\x1f\x8b"
_GZIP_WINDOW = 16 + zlib.MAX_WBITS  # tells zlib to expect gzip's header


@dataclass(frozen=True, eq=False)
class Scenario:
    """A network, every setting, and notes on what was ignored."""

    network: Network
    values: Values
    notes: tuple[str, ...] = ()


def file_name(network: Network) -> str:
    """Return the name for a scenario file, which ends in .gz if the network is large."""
    rows = 0 if network.rows is None else len(network.rows)
    if network.size + network.tie_count + rows > COMPRESS_ABOVE:
        return "scenario.json.gz"
    return "scenario.json"


def save(network: Network, values: Values, *, compressed: bool = False) -> bytes:
    """Return the file's bytes, in the current version."""
    data = json.dumps(
        {"format": FORMAT} | to_document(network, values), allow_nan=False, separators=(",", ":")
    ).encode()
    return gzip.compress(data, 6, mtime=0) if compressed else data


def to_document(network: Network, values: Values) -> dict[str, Any]:
    """Return the version, the settings and the network as plain JSON."""
    settings = {name: value for name, value in values.items() if name != "network"}
    return {"version": VERSION, "settings": settings, "network": _save_network(network)}


def _save_network(network: Network) -> dict[str, Any]:
    ties = network.ties.tocoo()
    saved: dict[str, Any] = {
        "name": network.name,
        "currency": network.currency,
        "notes": [without_options(note) for note in network.notes],  # the options were for reading its files
        "ids": network.ids.tolist(),
        "columns": [_save_column(name, cells) for name, cells in network.clients.items()],
        "ties": {"source": ties.row.tolist(), "target": ties.col.tolist(), "weight": ties.data.tolist()},
    }
    if network.roles:
        saved["roles"] = dict(network.roles)
    if network.period:
        saved["period"] = network.period
    if network.usage_is_revenue:
        saved["usage_is_revenue"] = True
    if network.positions:
        saved["positions"] = save_positions(network.positions, network.ids)
    if network.stopped:
        saved["stopped"] = list(network.stopped)
    if network.contracts:
        saved["contracts"] = save_contracts(network.contracts)
    if network.rows is not None:
        saved["rows"] = save_rows(network.rows)
    elif network.withheld_rows:
        saved["withheld_rows"] = asdict(network.withheld_rows)
    return saved


def save_positions(positions: Positions, ids: pd.Index) -> list[list[float] | None]:
    """Return [x, y] for each of these clients, or None for one that has no place."""
    return [None if cmath.isnan(point) else [point.real, point.imag] for point in positions.of(ids).tolist()]


def _save_column(name: str, cells: pd.Series) -> dict[str, Any]:
    kind = "number" if cells.dtype.kind == "f" else "text"
    values = [value if value == value else None for value in cells.tolist()]  # only NaN differs from itself
    return {"name": name, "type": kind, "values": values}


def is_scenario(upload: Upload) -> bool:
    """Return whether the file starts like a scenario, gzipped or not."""
    data = upload.data
    if data.startswith(_GZIP_START):
        try:
            data = zlib.decompressobj(_GZIP_WINDOW).decompress(data[:65536], 65536)
        except zlib.error:
            return False
    start = data[:100].lstrip(codecs.BOM_UTF8 + b" \t\r\n")
    return start.startswith(b"{") and f'"{FORMAT}"'.encode() in data


def load(upload: Upload, limits: Limits) -> Scenario:
    """Open a scenario of any released version. Raises InputError if it is newer or damaged."""
    if not is_scenario(upload):
        raise InputError("This is not a scenario file. Choose one that Spillover saved, or upload this one as ties.")
    data = unpack(upload.data, limits)[0]
    document = parse_json(data.removeprefix(codecs.BOM_UTF8))
    require(document.get("format") == FORMAT, "its format")
    return from_document(document, limits)


def from_document(document: dict[str, Any], limits: Limits, noun: str = "scenario") -> Scenario:
    """Return the scenario in plain JSON of any released version. `noun` is what messages call it."""
    version: Any = document.get("version")
    require(type(version) is int and version >= 1, "its version")
    if version > VERSION:
        raise InputError(
            f"This {noun} has version {words.quoted(version)[1:-1]}, from a newer Spillover. "
            f"This one opens up to version {VERSION}. Update Spillover to open it."
        )
    try:
        network = _load_network(document.get("network"), limits, noun)
        values, notes = load_settings(document.get("settings"))
        return _up_to_date(Scenario(network, values, notes), version, limits)
    except (UnicodeError, OverflowError) as error:
        raise damaged("a text or a number") from error


def _up_to_date(scenario: Scenario, version: int, limits: Limits) -> Scenario:
    """Return a scenario of an older version with what that version left unsaid."""
    network = scenario.network
    values = scenario.values
    if version < 3:
        from ...readers.reading import contracts_in  # billing code, which a plain graph does without

        network = replace(network, contracts=contracts_in(network, limits))
    if network.rows and not network.rows.renewals and network.contracts and network.contracts.has_dates:
        from ...readers.billing.book.saved_rows import with_dated_rows

        network = with_dated_rows(network, network.contracts, network.rows, limits)
    if version < 4 and network.is_book:
        prices = network.figure("price")[~network.outside]
        network = replace(network, usage_is_revenue=bool(np.all(prices == 1)))
        values = {**values, "guessed_cost": values["calibrate"] and values["unit_cost"] == suggested_cost(network)}
    return Scenario(network, values, scenario.notes)


def load_settings(saved: Any) -> tuple[Values, tuple[str, ...]]:
    """Return all settings, with defaults for those that were not saved, and a note on any that are unknown."""
    require(isinstance(saved, dict), "its settings")
    values = dict(DEFAULTS)
    for name in saved.keys() & SETTINGS.keys():
        require(SETTINGS[name].fits(saved[name]), f"the setting {words.quoted(name)}")
        values[name] = None if saved[name] is None else SETTINGS[name].kind(saved[name])
    values["network"] = OWN
    unknown = sorted(saved.keys() - SETTINGS.keys())
    if not unknown:
        return values, ()
    note = f"Ignored in the scenario, as this Spillover has no such setting: {words.listing(unknown, len(unknown))}."
    return values, (note,)


def _load_network(saved: Any, limits: Limits, noun: str) -> Network:
    require(isinstance(saved, dict) and isinstance(saved.get("ties"), dict), "its network")
    ids = saved.get("ids")
    ties = saved["ties"]
    require(all_of(ids, str) and 0 < len(ids) == len(set(ids)), "the clients' ids")
    sources = ties.get("source")
    targets = ties.get("target")
    weights = ties.get("weight")
    require(all_of(sources, int) and all_of(targets, int) and all_of(weights, int, float), "the ties")
    limits.check_size(len(ids), len(sources), f"The {noun} has")
    require(len(sources) == len(targets) == len(weights), "the ties")
    ends = np.array([sources, targets], np.int64)
    sizes = np.array(weights, float)
    require(np.all((ends >= 0) & (ends < len(ids)) & (ends[0] != ends[1])), "the ends of a tie")
    require(np.all((sizes > TINY_WEIGHT) & (sizes <= checks.LARGEST * limits.ties)), "the weight of a tie")
    name = saved.get("name", "Scenario")
    currency = saved.get("currency", "")
    notes = saved.get("notes", [])
    require(all_of(notes, str) and all_of([name, currency], str), "its name or notes")
    check_encodable(name, currency, *notes)
    clients = _load_clients(ids, saved.get("columns", []))
    roles = saved.get("roles", {})
    require(isinstance(roles, dict) and all_of(list(roles.values()), str), "the columns for rules")
    period = saved.get("period", "")
    require(period in ("", *PERIODS), "its period")
    ties = tie_matrix(len(ids), ends[0], ends[1], sizes)
    contracts = load_contracts(saved["contracts"], len(ids)) if "contracts" in saved else None
    rows = load_rows(saved["rows"], len(ids), limits) if "rows" in saved else None
    network = Network(clients, ties, name, tuple(notes), currency, period=period, contracts=contracts, rows=rows)
    network = replace(network, usage_is_revenue=saved.get("usage_is_revenue") is True).with_roles(roles)
    require(network.roles == roles, "the columns for rules")
    stopped = saved.get("stopped", [])
    require(all_of(stopped, str) and set(stopped) <= set(ids), "the clients that stopped buying")
    positions = load_positions(saved["positions"], network.ids) if "positions" in saved else None
    return replace(network, positions=positions, stopped=tuple(stopped), withheld_rows=_load_withheld_rows(saved))


def _load_withheld_rows(network: dict[str, Any]) -> WithheldRows | None:
    if "withheld_rows" not in network or "rows" in network:
        return None
    saved = network["withheld_rows"]
    require(isinstance(saved, dict), "its rows")
    return WithheldRows(saved.get("has_several_products") is True)


def load_positions(saved: Any, ids: pd.Index) -> Positions:
    """Return the positions that `save_positions` wrote for these clients."""
    require(all_of(saved, list, NoneType) and len(saved) == len(ids), "the positions")
    pairs = [pair for pair in saved if pair is not None]
    require(all(len(pair) == 2 and all_of(pair, int, float) for pair in pairs), "the positions")
    require(all(abs(x) <= 2 * FARTHEST and abs(y) <= 2 * FARTHEST for x, y in pairs), "the positions")
    points = np.array([complex(*pair) for pair in pairs], complex)
    return Positions(ids[[pair is not None for pair in saved]], points)


def _load_clients(ids: list[str], columns: Any) -> pd.DataFrame:
    require(all_of(columns, dict) and len(columns) <= 3 * MAX_COLUMNS, "the client columns")
    typed = {}
    for column in columns:
        name = column.get("name")
        values = column.get("values")
        numeric = column.get("type") == "number"
        require(isinstance(name, str) and name.encode() and name not in typed, "a client column's name")
        part = f"the column {words.quoted(name)}"
        kinds = (int, float) if numeric else (str,)
        require(all_of(values, NoneType, *kinds) and len(values) == len(ids), part)
        if name in KNOWN_COLUMNS:
            require(numeric == (name in FIGURES), part)
        if numeric:
            typed[name] = np.array(values, float)
            require(not np.isinf(typed[name]).any(), part)
        else:
            typed[name] = pd.array(values, dtype="str")
    return pd.DataFrame(typed, index=bare_clients(ids).index)
