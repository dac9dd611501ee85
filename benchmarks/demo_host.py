"""A hosted server with five generated demos, each of which a visitor has opened."""

import importlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from subprocess import Popen
from tempfile import TemporaryDirectory

import core
from core.networks.network import Network
from core.workspace import scenario
from core.workspace.demos import FOLDER_VARIABLE
from core.workspace.examples.subscriptions import subscriptions
from core.workspace.settings import Values
from core.workspace.starting import NEW_BOOK

from .headless_visitor import open_example
from .measure import fact


def _demos() -> dict[str, tuple[Network, Values]]:
    return {
        "communities": (core.generate("communities", 1000, links=25), {}),
        "large": (core.generate("communities", 5000, links=10), {"mu": 0.3}),
        "random": (core.generate("random", 500), {"beta": 3.0}),
        "star": (core.generate("star", 30), {}),
        "subscriptions": (subscriptions(), {**NEW_BOOK, "calibrate": True}),
    }


@contextmanager
def app_with_demos() -> Iterator[tuple[str, Popen[bytes]]]:
    """Yield the server's address and its process."""
    hosted_app = importlib.import_module("tests.support.servers").hosted_app
    demos = _demos()
    with TemporaryDirectory() as folder:
        for name, (network, values) in demos.items():
            (Path(folder) / f"{name}.json").write_bytes(scenario.save(network, values))
        with hosted_app(**{FOLDER_VARIABLE: folder}) as (address, server):
            for name, (network, _) in demos.items():
                head_count = f"{(~network.outside).sum():,} c"  # clients, or customers
                if not any(head_count in text for text in open_example(address, f"demo-{name}")):
                    raise RuntimeError(f"The demo {name} did not open.")
            fact(f"Demos of {', '.join(f'{network.size:,}' for network, _ in demos.values())} clients are open")
            yield address, server
