"""Parquet as a grid. Its compression and dictionaries can hide a huge table, so sizes are checked first."""

import pyarrow as pa
import pyarrow.compute as pc

from ....base import words
from ....base.columns import cells
from ....base.errors import InputError
from ....base.limits import MEGABYTE
from ...context import ReadContext
from ..grid import MAX_COLUMNS, Grid, typed_grid

BYTES_A_CELL = 8


def read_parquet(data: bytes, context: ReadContext) -> Grid:
    """Return a Parquet file's flat columns as a grid."""
    import pandas.core.arrays.arrow.extension_types  # noqa: F401  (so that periods are read as periods)
    import pyarrow.parquet

    try:
        file = pyarrow.parquet.ParquetFile(pa.BufferReader(data), thrift_container_size_limit=2 * MAX_COLUMNS)
        about = file.metadata
        schema = file.schema_arrow
        groups = [about.row_group(index) for index in range(about.num_row_groups)]
        rows = max(about.num_rows, sum(group.num_rows for group in groups))
        context.limits.check_size(ties=rows, subject="The file declares")
        declared_bytes = sum(group.total_byte_size for group in groups)
        _check_bytes(max(declared_bytes, rows * len(schema) * BYTES_A_CELL), context)
        flat = [field.name for field in schema if not pa.types.is_nested(field.type)]
        nested = [field.name for field in schema if pa.types.is_nested(field.type)]
        context.tally(
            len(nested), f"Left out {{}} of lists or records: {words.listing(nested, len(nested))}.", "column"
        )
        table = pyarrow.parquet.ParquetFile(pa.BufferReader(data), metadata=about, read_dictionary=flat).read(flat)
        table.validate(full=True)
        _check_bytes(sum(map(_decoded_size, table.columns)), context)
        names, columns = _index_first(table, schema)
        return typed_grid(names, [cells.as_text(column) for column in columns], context)
    except (pa.ArrowException, OSError, ValueError, KeyError, TypeError) as error:
        raise InputError("The Parquet file is damaged or of an unusual kind. Save it again, or as CSV.") from error


def _index_first(table: pa.Table, schema: pa.Schema) -> tuple[list[str], list[cells.Column]]:
    """Return the names and columns with the pandas index first.

    It is stored last, but it holds ids or the row labels of a matrix.
    """
    metadata = schema.pandas_metadata
    listed = metadata.get("index_columns") if isinstance(metadata, dict) else None
    names = table.column_names
    index = [name for name in listed if name in names] if isinstance(listed, list) else []
    index = index or [name for name in names[-1:] if name == "__index_level_0__"]
    first = []
    for name in index:
        column = table.column(name)
        if not name.startswith("__index_level_"):
            first.append((name, column))
            continue
        is_square = len(table) == len(names) - 1
        is_row_numbers = pa.types.is_integer(column.type) and not is_square  # which filtering has left with gaps
        if not is_row_numbers:
            first.append(("", column))
    rest = [(name, column) for name, column in zip(names, table.columns, strict=True) if name not in index]
    kept = first + rest
    return [name for name, _ in kept], [column for _, column in kept]


def _decoded_size(column: cells.Column) -> int:
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    size = 0
    for chunk in column.chunks:
        lengths = pc.binary_length(chunk.dictionary.cast(pa.large_binary()))
        size += pc.sum(lengths.take(chunk.indices)).as_py() or 0
    return size


def _check_bytes(size: int, context: ReadContext) -> None:
    context.limits.check("unpacked_mb", size, f"The file unpacks to {size / MEGABYTE:,.0f} MB")
