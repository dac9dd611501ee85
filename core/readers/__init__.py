"""From a file, a DataFrame or a networkx graph to a network. docs/reference/input.md states the rules."""

from .options import ReadOptions
from .parsing import Upload
from .reading import Reading, read
from .report import ReadError, Report
from .sources import Source

__all__ = ["ReadError", "ReadOptions", "Reading", "Report", "Source", "Upload", "read"]
