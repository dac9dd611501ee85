"""Mutate valid files and read them. For a long run: `python -m tests.support.fuzz ROUNDS [SEED]`."""

import io
import random
import sys
import zipfile

import numpy as np

import core
from core.base import limits, progress
from tests.support.files import SHEET_WRITERS, reading, samples, zipped

PIECES = [
    *(bytes([byte]) for byte in b"\"'[]{}<>,;:\t\n\r #%*&-.0\0\xff\\"),
    *(
        b"9" * 30,
        b"1e999",
        b"nan",
        b"null",
        b"true",
        b"[]",
        b"{}",
        b"\\ud800",
        b"&#0;",
        b"\xef\xbb\xbf",
        b"1,234",
        b"sep=;\n",
    ),
    *(
        b"*Matrix\n",
        b"*Vertices 3\n",
        b"*Edgeslist\n",
        b"</graph>",
        b"<node/>",
        b"<table>",
        b"<td rowspan=9>",
        b"->",
        b"source",
        b"id",
        b"alpha",
        b"client:x",
        "²".encode(),
    ),
]
SEEDS = [
    *samples().values(),
    b"id,label,alpha,price\na,A,2,$1.5\nb,B,,$2\n",
    b"Title\n# from to\n1 2 3\n2 3 0,5\n",
    b"0 1 0\n1 0 1\n0 0 0\n",
    b"*Vertices 3 1\n*Matrix\n0 2\n*Partition p\n*Vertices 3\n1\n2\n3\n",
    b"%%MatrixMarket matrix array real symmetric\n2 2\n0\n5\n0\n",
    b"source,target,Type,client:price\na,a,,3\na,b,Undirected,\n",
    b"from,to\n" + b"a,b\n" * 210,
    b'strict graph g { node [price=2]; edge [weight=3]; a:n -- {b "c" + "d"} -- e [dir=back]; rankdir=LR /* x */ }',
    b"a;b;c;d\nb;c\nc;d\nd\n",
    b"Sum,Column Labels\nRow Labels,b,c,Grand Total\na,1,2,3\n(blank),1,,1\nGrand Total,2,2,4\n",
    b"| from | to |\n|---|---|\n| a | b |\n",
    b"Customer,Price,,Seats,Provider 1,Provider 2\n,List,Net,,,\na,5,4,10,b,c\nb,6,5,20,,\nTotal,,,30\n",
    b"Invoice,Account,Amount,Currency,Billing,Status\n1,a,$5,USD,Monthly,Active\n2,a,7,USD,Annual,Churned\n3,B,9,,,\n",
    *(
        write([["Customer", "Price", "Seats"], ["a", 4.5, 2], ["", "", 3]], [(1, 2, 0), (1, 2, 1)])
        for write in SHEET_WRITERS.values()
    ),
]


def mutate(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.8:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = {name: archive.read(name) for name in archive.namelist()}
        name = rng.choice([name for name in members if "theme" not in name and "docProps" not in name])
        return zipped(members | {name: mutate(members[name], rng)})
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end, elsewhere = start + rng.choice([0, 0, 1, 1, 3, 20, 10**6]), rng.randrange(len(data) + 1)
        filling = rng.choice(
            [b"", rng.choice(PIECES), rng.choice(PIECES), rng.randbytes(1), data[elsewhere : elsewhere + 15]]
        )
        data = data[:start] + filling + data[end:]
    return data


def fuzz(rounds, seed):
    """Returns how many files were read and how many refused. Any other outcome raises."""
    rng, refused = random.Random(seed), 0
    for _ in range(rounds):
        data = mutate(rng.choice(SEEDS), rng)
        files = (data,) if rng.random() < 0.8 else (b"a,b\n", data)
        options = rng.choice(
            [{}, {}, {"skip_broken": True, "negative": "drop"}, {"header_row": 1}, {"shape": "matrix"}]
        )
        try:
            with progress.watching(lambda *_: None, 20):
                network = reading(*files, limits=limits.HOSTED, **options).network
            assert network.size > 0 and network.ids.is_unique and network.digest
            assert np.all(network.ties.data > 0) and np.isfinite(network.ties.data).all()
        except core.InputError as error:
            assert "seconds allowed" not in str(error), data
            refused += 1
        except Exception as error:
            error.add_note(f"{options} {files!r}"[:1500])
            raise
    return rounds - refused, refused


if __name__ == "__main__":
    print("read {:,}, refused {:,}".format(*fuzz(int(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0)))
