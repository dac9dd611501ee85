"""Scenario files: a network and every setting, as plain JSON. docs/sharing.md defines the format.

Every released version must keep opening. A change of meaning needs a new VERSION and a step in `_settings` or
`_network` that brings older files up to date. Version 1 needs no step: it is version 2 without rules. Version 2
has no contracts, so they are read from its client columns.
"""

import gzip
import json
import zlib
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import checks, words
from ..errors import InputError
from ..limits import Limits
from ..networks.network import FIGURES, KNOWN_COLUMNS, PERIODS, Network, bare_clients, tie_matrix
from ..readers import Upload
from ..readers.assembly import TINY_WEIGHT
from ..readers.book.client_table import MOST_COLUMNS
from ..readers.formats.archive import unpack
from ..readers.formats.safe_json import parse_json
from ..readers.reading import contracts_in
from ..settings import DEFAULTS, OWN, SETTINGS, Values
from .contracts import load_contracts, save_contracts
from .damage import all_of, damaged, require
from .rows import load_rows, save_rows

FORMAT, VERSION = "spillover-scenario", 3
COMPRESS_ABOVE = 100_000  # clients, ties and rows


@dataclass(frozen=True, eq=False)
class Scenario:
    """A network, every setting, and notes on what was ignored."""

    network: Network
    values: Values
    notes: tuple[str, ...] = ()


def file_name(network: Network) -> str:
    """Ends in .gz if the network is large."""
    rows = 0 if network.rows is None else len(network.rows)
    return "scenario.json.gz" if network.size + network.tie_count + rows > COMPRESS_ABOVE else "scenario.json"


def save(network: Network, values: Values, *, compressed: bool = False) -> bytes:
    """The file's bytes, in the current version."""
    ties = network.ties.tocoo()
    columns = [
        {
            "name": name,
            "type": "number" if cells.dtype.kind == "f" else "text",
            "values": [v if v == v else None for v in cells.tolist()],
        }
        for name, cells in network.clients.items()
    ]
    document = {
        "format": FORMAT,
        "version": VERSION,
        "settings": {name: value for name, value in values.items() if name != "network"},
        "network": {
            "name": network.name,
            "currency": network.currency,
            "notes": network.notes,
            "ids": network.ids.tolist(),
            "columns": columns,
            "ties": {"source": ties.row.tolist(), "target": ties.col.tolist(), "weight": ties.data.tolist()},
            **({"roles": dict(network.roles)} if network.roles else {}),
            **({"period": network.period} if network.period else {}),
            **({"contracts": save_contracts(network.contracts)} if network.contracts else {}),
            **({} if network.rows is None else {"rows": save_rows(network.rows)}),
        },
    }
    data = json.dumps(document, allow_nan=False, separators=(",", ":")).encode()
    return gzip.compress(data, 6, mtime=0) if compressed else data


def is_scenario(upload: Upload) -> bool:
    """Whether the file starts like a scenario, gzipped or not."""
    data = upload.data
    if data.startswith(b"\x1f\x8b"):
        try:
            data = zlib.decompressobj(31).decompress(data[:65536], 65536)
        except zlib.error:
            return False
    return data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{") and f'"{FORMAT}"'.encode() in data


def load(upload: Upload, limits: Limits) -> Scenario:
    """Open a scenario of any released version. Raises InputError if it is newer or damaged."""
    if not is_scenario(upload):
        raise InputError("This is not a scenario file. Choose one that Spillover saved, or upload this one as ties.")
    document = parse_json(unpack(upload.data, limits)[0].removeprefix(b"\xef\xbb\xbf"))
    require(document.get("format") == FORMAT, "its format")
    version = document.get("version")
    require(type(version) is int and version >= 1, "its version")
    if version > VERSION:
        raise InputError(
            f"This scenario has version {words.quoted(version)[1:-1]}, from a newer Spillover. "
            f"This one opens up to version {VERSION}. Update Spillover to open it."
        )
    try:
        network = _network(document.get("network"), limits)
        if version < 3:
            network = replace(network, contracts=contracts_in(network, limits))
        return Scenario(network, *_settings(document.get("settings")))
    except (UnicodeError, OverflowError) as error:
        raise damaged("a text or a number") from error


def _settings(saved: Any) -> tuple[Values, tuple[str, ...]]:
    require(isinstance(saved, dict), "its settings")
    values = dict(DEFAULTS)
    for name in saved.keys() & SETTINGS.keys():
        require(SETTINGS[name].fits(saved[name]), f"the setting {words.quoted(name)}")
        values[name] = None if saved[name] is None else SETTINGS[name].kind(saved[name])
    unknown = sorted(saved.keys() - SETTINGS.keys())
    note = f"Ignored in the scenario, as this Spillover has no such setting: {words.listing(unknown, len(unknown))}."
    return values | {"network": OWN}, (note,) * bool(unknown)


def _network(saved: Any, limits: Limits) -> Network:
    require(isinstance(saved, dict) and isinstance(saved.get("ties"), dict), "its network")
    ids, ties = saved.get("ids"), saved["ties"]
    require(all_of(ids, str) and 0 < len(ids) == len(set(ids)), "the clients' ids")
    sources, targets, weights = (ties.get(part) for part in ("source", "target", "weight"))
    require(all_of(sources, int) and all_of(targets, int) and all_of(weights, int, float), "the ties")
    limits.check_size(len(ids), len(sources), "The scenario has")
    require(len(sources) == len(targets) == len(weights), "the ties")
    ends, sizes = np.array([sources, targets], np.int64), np.array(weights, float)
    require(np.all((ends >= 0) & (ends < len(ids)) & (ends[0] != ends[1])), "the ends of a tie")
    require(np.all((sizes > TINY_WEIGHT) & (sizes <= checks.LARGEST * limits.ties)), "the weight of a tie")
    name, currency, notes = saved.get("name", "Scenario"), saved.get("currency", ""), saved.get("notes", [])
    require(all_of(notes, str) and all_of([name, currency], str), "its name or notes")
    "".join([name, currency, *notes]).encode()  # raises for half a surrogate pair, which JSON allows
    clients = _clients(ids, saved.get("columns", []))
    roles = saved.get("roles", {})
    require(isinstance(roles, dict) and all_of(list(roles.values()), str), "the columns for rules")
    period = saved.get("period", "")
    require(period in ("", *PERIODS), "its period")
    ties = tie_matrix(len(ids), ends[0], ends[1], sizes)
    contracts = load_contracts(saved["contracts"], len(ids)) if "contracts" in saved else None
    rows = load_rows(saved["rows"], len(ids), limits) if "rows" in saved else None
    network = Network(clients, ties, name, tuple(notes), currency, period=period, contracts=contracts, rows=rows)
    network = network.with_roles(roles)
    require(network.roles == roles, "the columns for rules")
    return network


def _clients(ids: list[str], columns: Any) -> pd.DataFrame:
    require(all_of(columns, dict) and len(columns) <= 3 * MOST_COLUMNS, "the client columns")
    typed = {}
    for column in columns:
        name, values, numeric = column.get("name"), column.get("values"), column.get("type") == "number"
        require(isinstance(name, str) and name.encode() and name not in typed, "a client column's name")
        sound = all_of(values, type(None), *((int, float) if numeric else (str,))) and len(values) == len(ids)
        require(
            sound and (name not in KNOWN_COLUMNS or numeric == (name in FIGURES)), f"the column {words.quoted(name)}"
        )
        typed[name] = np.array(values, float) if numeric else pd.array(values, dtype="str")
        require(not numeric or not np.isinf(typed[name]).any(), f"the column {words.quoted(name)}")
    return pd.DataFrame(typed, index=bare_clients(ids).index)
