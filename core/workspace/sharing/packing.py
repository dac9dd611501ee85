"""A JSON document as a short text that an address can hold: its version, a dot, and zlib's bytes in URL-safe base64.

Links are a stored format. A change of meaning needs a new VERSION, and version 1 must keep opening.
"""

import base64
import json
import re
import zlib
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.limits import MEGABYTE, Limits
from ...readers.tables.formats.safe_json import parse_json
from ..scenario.damage import all_of, require

VERSION = 1
DAMAGED = (
    "This link was cut short or changed on its way, so the network that you see is not the one in it. Copy all of "
    "the link into the address bar, or ask for it again as a page or a scenario."
)


def pack(document: dict[str, Any], level: int = 9) -> tuple[str, int]:
    """Return the document as text, and its size in bytes once it is unpacked."""
    data = json.dumps(document, allow_nan=False, ensure_ascii=False, separators=(",", ":")).encode()
    return f"{VERSION}.{base64.urlsafe_b64encode(zlib.compress(data, level)).decode().rstrip('=')}", len(data)


def unpack(text: str, max_mb: int) -> dict[str, Any]:
    """Return the document in a text. Raises InputError if it is newer, damaged, or unpacks to too much."""
    match = re.fullmatch(r"(\d{1,4})\.([\w-]+)[.,;:!?)\]]*", text, re.ASCII)  # a sentence may end with the link
    if match and int(match[1]) > VERSION:
        raise InputError("This link is from a newer Spillover. Open it on a server that is up to date.")
    if not match or int(match[1]) != VERSION:
        raise InputError(DAMAGED)
    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.urlsafe_b64decode(match[2] + "=="), max_mb * MEGABYTE + 1)
    except (ValueError, zlib.error) as error:
        raise InputError(DAMAGED) from error
    if len(data) > max_mb * MEGABYTE:
        raise InputError(f"This link unpacks to more than the {max_mb} MB allowed. Ask for a page or a scenario.")
    if not stream.eof:  # the end holds a checksum
        raise InputError(DAMAGED)
    try:
        document = parse_json(data)
    except InputError as error:
        raise InputError(DAMAGED) from error
    if not isinstance(document, dict):
        raise InputError(DAMAGED)
    return document


def with_short_ties(network: dict[str, Any]) -> dict[str, Any]:
    """Return a saved network with each end as its difference from the tie before, and no weights if all are 1."""
    ties = network["ties"]
    short = {end: np.diff(ties[end], prepend=0).astype(int).tolist() for end in ("source", "target")}
    if any(weight != 1 for weight in ties["weight"]):
        short["weight"] = ties["weight"]
    return network | {"ties": short}


def with_full_ties(network: Any, limits: Limits) -> dict[str, Any]:
    """Return a saved network with its ties as a scenario has them."""
    require(isinstance(network, dict) and isinstance(network.get("ties"), dict), "its network")
    short = network["ties"]
    ties = {}
    for end in ("source", "target"):
        require(all_of(short.get(end), int) and all(abs(step) < 2**31 for step in short[end]), "the ties")
        limits.check_size(ties=len(short[end]), subject="The link has")
        ties[end] = np.cumsum(short[end], dtype=np.int64).tolist()
    return network | {"ties": ties | {"weight": short.get("weight", [1] * len(ties["source"]))}}
