"""The parts of an Office file. Their names are free: relationships lead from the file to each of them."""

import posixpath
from dataclasses import dataclass
from urllib.parse import unquote

from ....base.limits import Limits
from ..formats import xml
from ..formats.archive import open_zip, read_member
from .sheet import damaged


@dataclass(frozen=True)
class Relationship:
    """`kind` is the last word of its type, such as "styles", which is the same in strict and transitional files."""

    kind: str
    part: str


class Package:
    def __init__(self, data: bytes, limits: Limits) -> None:
        self._archive = open_zip(data, limits)
        self._limits = limits
        self._members = {_key(name): name for name in self._archive.namelist()}

    def has(self, part: str) -> bool:
        return _key(part) in self._members

    def read(self, part: str) -> bytes:
        if not self.has(part):
            raise damaged()
        return read_member(self._archive, self._members[_key(part)], self._limits)

    def walk(self, part: str, opened: xml.Opened, closed: xml.Closed = lambda *_: None) -> None:
        """Walk through a part's XML, if there is such a part."""
        if not self.has(part):
            return
        try:
            xml.walk(self.read(part), opened, closed, encoding=None)
        except (ValueError, LookupError) as error:
            raise damaged() from error

    def relationships(self, part: str = "") -> dict[str, Relationship]:
        """Those that start at a part, or else at the file itself, by id."""
        folder, name = posixpath.split(part)
        found: dict[str, Relationship] = {}

        def opened(tag: str, given: xml.Attributes, _: int) -> None:
            if tag == "Relationship":
                kind = given.get("Type", "").rpartition("/")[2]
                target = given.get("Target", "").replace("\\", "/")
                path = posixpath.normpath(posixpath.join("/", folder, target))
                found[given.get("Id", "")] = Relationship(kind, path.lstrip("/"))

        self.walk(posixpath.join(folder, "_rels", f"{name}.rels"), opened)
        return found

    def find(self, relationships: dict[str, Relationship], kind: str, usual_name: str) -> str:
        """The part of one kind. A file that leads to none may still have it under its usual name."""
        for relationship in relationships.values():
            if relationship.kind == kind and self.has(relationship.part):
                return relationship.part
        return usual_name


def _key(part: str) -> str:
    """Names are compared without regard to case, and may be escaped as in a web address."""
    return unquote(part).replace("\\", "/").lower()
