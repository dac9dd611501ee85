"""From a file, a DataFrame or a networkx graph to a network. docs/reference/input.md states the rules."""

from .options import ReadOptions
from .reading import Reading, Source, Upload, read
from .report import ReadError, Report

__all__ = ["ReadError", "ReadOptions", "Reading", "Report", "Source", "Upload", "read"]
