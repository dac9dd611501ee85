import gzip
import io
import subprocess
import sys
import zipfile
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet
import pytest

from core import InputError
from core.base import limits
from core.readers.graphs.shapes import matrix
from tests.support.files import WRITERS, reading, samples, saved, workbook, zipped
from tests.support.fuzz import fuzz
from tests.support.servers import ROOT

ENTITIES = '<?xml version="1.0"?>\n<!DOCTYPE graphml [<!ENTITY a "aaaa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'


def with_sheet(change):
    with zipfile.ZipFile(io.BytesIO(workbook(One=[["a", "b"]]))) as book:
        return zipped(
            {name: change(book.read(name)) if "sheet1" in name else book.read(name) for name in book.namelist()}
        )


@pytest.mark.slow
def test_any_bytes_give_a_network_or_our_own_error():
    read, refused = fuzz(2500, seed=0)
    assert min(read, refused) > 300


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: "*Vertices 2000001\n", "Line 1 declares 2,000,001 clients"),
        (lambda: "%%MatrixMarket matrix coordinate real general\n5 5 99999999999\n", "Line 2 declares"),
        (lambda: "%%MatrixMarket matrix array real general\n1000000 1000000\n1\n", "cut short"),
        (lambda: ENTITIES, "Line 2 defines XML entities"),
        (lambda: '<!DOCTYPE gexf [<!ENTITY e SYSTEM "secret.txt">]><gexf>&e;</gexf>', "entities"),
        (lambda: "<graphml>" + "<graph>" * 101, "100 levels"),
        (lambda: "graph [" + " a [" * 101, "100 levels"),
        (lambda: '{"nodes":' + "[" * 100_000, "100 levels"),
        (lambda: "a,b\n" * 3000 + "," * 20_000 + "x\n", "Line 3001 has 20,001 cells"),
        (lambda: "a," * 50_000 + "a", "past the limit of 50,000"),
        (lambda: "a" * 5_000_000, "Line 1 is longer"),
        (lambda: gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"a,b")))), "more than 3 times"),
        (lambda: zipped({"a.csv": "a,b", "b.csv": "a,b"}), "holds 2 files"),
        (lambda: gzip.compress(b"a,b\n" * 100)[:-9], "damaged"),
        (lambda: with_sheet(lambda sheet: b'<!DOCTYPE x [<!ENTITY a "a">]>' + sheet), "entities"),
        (
            lambda: with_sheet(
                lambda sheet: sheet.replace(
                    b"</sheetData>", b'<row><c r="XFD1"><v>1</v></c></row>' * 999 + b"</sheetData>"
                )
            ),
            "16,384 cells",
        ),
    ],
)
def test_hostile_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        reading(make())


def test_brackets_inside_json_text_are_not_nesting():
    assert reading('[{"from": "\\\\", "to": "\\"' + "[" * 200 + '"}]').network.size == 2


def test_a_sheets_declared_extent_costs_nothing():
    assert reading(with_sheet(lambda sheet: sheet.replace(b"A1:B1", b"A1:XFD1048576"))).network.tie_count == 1


@pytest.mark.parametrize("name", samples())
@pytest.mark.parametrize("limit", ["clients", "ties"])
def test_every_format_heeds_the_limits_on_size(name, limit):
    with pytest.raises(InputError, match=f"SPILLOVER_MAX_{limit.upper()}"):
        reading(samples()[name], limits=replace(limits.LOCAL, **{limit: 3}))


@pytest.mark.parametrize(("corner", "rows"), [("Row Labels", 30), ("", 20)])
def test_a_pivot_table_or_matrix_is_refused_as_soon_as_it_has_too_many_ties(corner, rows, monkeypatch):
    monkeypatch.setattr(matrix, "BATCH_CELLS", 60)
    header = corner + "".join(f",f{number}" for number in range(20))
    text = header + "".join(f"\nf{number}" + ",1" * 20 for number in range(rows))
    with pytest.raises(InputError, match="at least 120 ties"):
        reading(text, limits=replace(limits.LOCAL, ties=100))


def test_zeros_and_totals_are_not_ties():
    text = "Row Labels,a,b,c,Total\nx,1,0,,1\ny,0,2,0,2\nTotal,1,2,0,3\n"
    assert reading(text, limits=replace(limits.LOCAL, ties=2)).network.tie_count == 2


def test_repeated_text_counts_at_its_unpacked_size():
    column = pa.DictionaryArray.from_arrays([0] * 200, ["x" * 30_000])
    parquet = saved(lambda file: pyarrow.parquet.write_table(pa.table({"from": column, "to": column}), file))
    default = f'<graphml><key id="k" for="node"><default>{"x" * 30_000}</default></key>{"<node/>" * 200}</graphml>'
    for data in (
        default,
        parquet,
        WRITERS["xlsx"]([("x" * 30_000, "y", 1)] * 200),
        WRITERS["zip"]([("x" * 30_000, "y", 1)] * 200),
    ):
        with pytest.raises(InputError, match="UNPACKED_MB"):
            reading(data, limits=replace(limits.LOCAL, unpacked_mb=1))


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's address-space limit")
@pytest.mark.parametrize(("megabytes", "message"), [(3000, "unpacks to"), (800, "lines of ties")])
def test_a_bomb_is_refused_under_a_memory_cap(tmp_path, megabytes, message):
    (tmp_path / "bomb.gz").write_bytes(gzip.compress(b"a,b\n" * 2**18) * megabytes)
    command = f"ulimit -v 2000000; exec '{sys.executable}' -m core inspect '{tmp_path}/bomb.gz'"
    run = subprocess.run(["bash", "-c", command], capture_output=True, text=True, cwd=ROOT, timeout=120)
    assert (run.returncode, message in run.stderr) == (2, True), run.stderr
