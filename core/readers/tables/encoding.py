"""Dictionary encoding: texts as positions among the distinct ones."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...base.arrays import Indices
from ...base.columns.cells import Column

MANY = 500_000
LONGEST = 64
BLOCK = 65_536
_MIXER = np.uint64(0x9E3779B97F4A7C15)
_FIRST_BYTES = np.array([256**count - 1 for count in range(9)], np.uint64)


def encode(texts: Column) -> tuple[pa.Array, Indices]:
    """Return the distinct texts in order of first mention, and each text's position among them."""
    if not len(texts):
        return pa.array([], pa.string()), np.empty(0, np.int32)
    if len(texts) >= MANY and texts.type == pa.string() and (hashed := _by_hashes(texts)):
        return hashed
    encoded = pc.dictionary_encode(texts)
    codes = np.concatenate([chunk.indices.to_numpy() for chunk in encoded.chunks])
    return encoded.chunks[-1].dictionary, codes


def _by_hashes(texts: Column) -> tuple[pa.Array, Indices] | None:
    """Encode texts by their hashes, or return None if that fails.

    Arrow's table of texts waits on memory at every step, and whole arrays do not. The result is checked in full.
    """
    blocks = [chunk[start : start + BLOCK] for chunk in texts.chunks for start in range(0, len(chunk), BLOCK)]
    boundaries = np.cumsum([len(block) for block in blocks])[:-1]
    hashes = np.empty(len(texts), np.uint64)
    with ThreadPoolExecutor(2) as pool:
        if not all(pool.map(_hash, blocks, np.split(hashes, boundaries))):
            return None
        first = _first_equal(hashes)
        is_new = first == np.arange(len(first), dtype=np.int32)
        codes = (np.cumsum(is_new, dtype=np.int32) - 1)[first]
        distinct = texts.filter(is_new).combine_chunks()
        agree = pool.map(lambda block, part: distinct.take(part).equals(block), blocks, np.split(codes, boundaries))
        return (distinct, codes) if all(agree) else None


def _first_equal(hashes: np.ndarray, mixer: int = 1) -> Indices:
    """Return where each hash first occurs.

    Each slot of a table goes to the first that wants it, and the losers try again.
    """
    bits = min(len(hashes).bit_length() + 1, 22)
    table = np.full(2**bits, len(hashes), np.int32)
    first = np.empty(len(hashes), np.int32)
    held = np.empty(2**bits, np.uint64)
    lost = []
    for start in range(0, len(hashes), BLOCK):
        block = hashes[start : start + BLOCK]
        slots = ((block * np.uint64(mixer)) >> np.uint64(64 - bits)).astype(np.intp)
        rows = np.arange(start, start + len(block), dtype=np.int32)
        np.minimum.at(table, slots, rows)
        winners = table[slots]
        first[start : start + BLOCK] = winners
        has_won = winners == rows
        held[slots[has_won]] = block[has_won]
        lost.append(rows[held[slots] != block])
    losers = np.concatenate(lost)
    if len(losers):
        next_mixer = mixer * int(_MIXER) % 2**64
        first[losers] = losers[_first_equal(hashes[losers], next_mixer)]
    return first


def _hash(texts: pa.Array, hashes: np.ndarray) -> bool:
    """Mix each text, eight bytes at a time, into `hashes`. Returns whether they are short enough for that to pay."""
    offsets = np.frombuffer(texts.buffers()[1], np.int32)[texts.offset : texts.offset + len(texts) + 1]
    lengths = np.diff(offsets)
    places = (offsets[:-1] - offsets[0]).astype(np.intp)
    if lengths.max() > LONGEST or texts.null_count:
        return False
    text_bytes = memoryview(texts.buffers()[2] or b"")[offsets[0] : offsets[-1]]
    padded = bytes(text_bytes) + bytes(LONGEST + 8)
    # A view in which entry i is the eight bytes from byte i on.
    words = np.ndarray(len(padded) - 7, "<u8", padded, strides=(1,))
    hashes[:] = lengths
    for done in range(0, lengths.max(), 8):
        word = words[places + done] & _FIRST_BYTES[np.clip(lengths - done, 0, 8)]
        word *= _MIXER + np.uint64(2 * done)
        word ^= word >> np.uint64(29)
        hashes += word * _MIXER  # a word past the text's end adds nothing, however long its neighbours are
    return True
