"""What the console can show."""

import codecs
import io
import sys
import time

_SPELT = {"α": "alpha", "β": "beta", "γ": "gamma", "ε": "epsilon", "λ": "lambda", "μ": "mu", "ρ": "rho", "σ": "sigma"}
_SPELT |= {"−": "-", "“": '"', "”": '"', "–": "-", "…": "...", "±": "+/-", "×": "x", "÷": "/"}


def spell_out_symbols() -> None:
    """Write symbols as words on a console or pipe that is not Unicode, as on Windows. Other letters are escaped."""

    def spelt(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        letter = error.object[error.start]
        escaped = letter.encode("ascii", "backslashreplace").decode()
        return _SPELT.get(letter, escaped), error.start + 1

    codecs.register_error("spelt", spelt)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="spelt")


class Meter:
    """One line of progress on a terminal, once work has taken a second. Anything printed next overwrites it."""

    def __enter__(self) -> "Meter":
        self._due = time.monotonic() + 1
        return self

    def show(self, fraction: float, activity: str) -> None:
        """Show the activity and how much of it is done, at most five times a second."""
        if sys.stderr.isatty() and time.monotonic() > self._due:
            self._due = time.monotonic() + 0.2
            print(f"\x1b[K{activity}: {fraction:.0%}", end="\r", file=sys.stderr, flush=True)

    def __exit__(self, *_: object) -> None:
        if sys.stderr.isatty():
            print("\x1b[K", end="", file=sys.stderr, flush=True)
