"""JSON with a limit on depth, checked before anything is built."""

import json
from typing import Any

import numpy as np

from ....base.errors import InputError
from ....base.limits import MAX_NESTING, MEGABYTE
from .xml import too_deep

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_STEP = np.zeros(256, np.int8)
_STEP[list(b"[{")] = 1
_STEP[list(b"]}")] = -1


def parse_json(data: bytes) -> Any:
    """Return the value of a JSON document, or refuse one that is invalid or nested too deeply."""
    _check_depth(data)
    try:
        return json.loads(data.decode(), strict=False)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno} is not valid JSON ({error.msg}). Correct it, or export it again."
        ) from error
    except ValueError as error:
        raise InputError("The JSON holds a number or a character that cannot be read. Export it again.") from error


def _check_depth(data: bytes) -> None:
    unescaped = data.replace(b"\\\\", b"").replace(b'\\"', b"")
    depth = 0
    quotes = 0
    for start in range(0, len(unescaped), 4 * MEGABYTE):
        structure = unescaped[start : start + 4 * MEGABYTE].translate(None, _NOT_STRUCTURE)
        if not structure:
            continue
        marks = np.frombuffer(structure, np.uint8)
        quote_counts = quotes + np.cumsum(marks == ord('"'))
        outside_strings = quote_counts % 2 == 0
        depths = depth + np.cumsum(_STEP[marks] * outside_strings)
        if depths.max() > MAX_NESTING:
            raise too_deep("The JSON")
        depth = depths[-1]
        quotes = quote_counts[-1]
