"""Scenario files: a network and every setting."""

from .file import VERSION, Scenario, file_name, is_scenario, load, save

__all__ = ["VERSION", "Scenario", "file_name", "is_scenario", "load", "save"]
