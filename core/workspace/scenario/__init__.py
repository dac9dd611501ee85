"""Scenario files: a network and every setting."""

from .file import VERSION, Scenario, file_name, from_document, is_scenario, load, save, to_document

__all__ = ["VERSION", "Scenario", "file_name", "from_document", "is_scenario", "load", "save", "to_document"]
