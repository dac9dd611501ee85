"""Words such as Depends On and Supplies, which say which way a tie runs."""

import re
from enum import IntEnum

from ...base.columns import names


class Sense(IntEnum):
    """What a phrase says of the firm before it. Negating one gives the opposite."""

    DEPENDS = -1
    UNKNOWN = 0
    SUPPLIES = 1


_PROVIDERS = r"dependency|prerequisite|predecessor|requirement|supplier|provider|vendor|host|upstream|tool|component"
_PROVIDERS += r"|sub ?(?:processor|contractor)|(?:third|fourth) party"
_DEPENDANTS = r"dependent|dependant|customer|client|buyer|consumer|user|tenant|subscriber|successor|downstream"
_DEPENDS = (
    r"depends?|dependency|uses|needs|requires|consumes|calls|invokes|imports|references|queries|reads|inherits|extends"
    r"|(?:depends?|depending|dependent|dependant|relies|rely|reliant|based|built|hosted|runs?|running|installed"
    r"|deployed|stored|resides) (?:on|upon|in)"
    r"|(?:buys|purchases|sources|gets|receives|reads|imports|inherits|derived|derives) from"
    r"|(?:outsourced|outsources|subscribes|deployed) to|(?:static|dynamic) link|dependencies|compile"
    r"|(?:supplied|provided|served|serviced|hosted|supported|protected|secured|powered|fed|managed|operated|run"
    r"|maintained|monitored|backed up|enabled|blocked|impacted|affected|virtuali[sz]ed|reali[sz]ed) by"
    rf"|has (?:{_PROVIDERS})|(?:{_DEPENDANTS}) of"
    r"|hangt ab von|abhangig von|nutzt|verwendet|benotigt|lauft auf|depend de|utilise|depende de|utiliza"
)
_SUPPLIES = (
    r"supplies|provides|serves|serving|hosts|supports|protects|secures|powers|feeds|manages|operates|runs|maintains"
    r"|monitors|backs up|enables|blocks|impacts|affects|virtuali[sz]es|reali[sz]es"
    r"|(?:supplies|provides|sells|sends|delivers|feeds) to|depended (?:on|upon)(?: by)?|relied (?:on|upon) by"
    r"|(?:used|needed|required|consumed|called|invoked|imported|referenced|queried|read|inherited|extended) by"
    rf"|has (?:{_DEPENDANTS})|(?:{_PROVIDERS}) (?:of|for|to)"
    r"|beliefert|versorgt|genutzt von|verwendet von|fournit|utilise par|suministra|usado por"
)
# Words that may stand anywhere in a phrase without changing its sense, as in DEV_DEPENDENCY_OF or consumesApi.
_FILLER = re.compile(
    r"\b(?:is|are|a|an|the|wird|relationship|relation|api|data|services?|direct(?:ly)?|indirect(?:ly)?|transitive(?:ly)?"
    r"|optional(?:ly)?|critical(?:ly)?|hard|soft|dev|build|test|runtime|peer)\b"
)
# Package managers label a dependency with the versions that will do.
_VERSION_NEEDED = re.compile(r"(?:[>=~]=|\^) ?\d+\.\d")
_HEADINGS = {"relation", "relationship", "rel", "reltype", "type", "kind", "label", "edgelabel", "predicate", "verb"}
_HEADINGS |= {"interaction", "link", "role"}


def sense(text: str) -> Sense:
    """Return what a phrase says. Of a pair like 'Depends on::Used by', the first half counts."""
    if _VERSION_NEEDED.match(text):
        return Sense.DEPENDS
    phrase = " ".join(names.tokens(re.split("::|/", text[:80])[0]))
    phrase = " ".join(_FILLER.sub("", phrase).split())
    if re.fullmatch(_DEPENDS, phrase):
        return Sense.DEPENDS
    return Sense.SUPPLIES if re.fullmatch(_SUPPLIES, phrase) else Sense.UNKNOWN


def reads_both_ways(text: str) -> bool:
    """Return whether a phrase is the bare noun, which UML draws to the provider and some inventories from it."""
    return names.key(text) in ("dependency", "dependencies")


def role_sense(text: str) -> Sense:
    """Return what a phrase says of the first firm, or else a role of the second such as Supplier."""
    role = " ".join(names.tokens(text)).removesuffix("s")
    if re.fullmatch(rf"(?:\w+ )?(?:{_PROVIDERS})", role):
        return sense(text) or Sense.DEPENDS
    return sense(text) or (Sense.SUPPLIES if re.fullmatch(rf"(?:\w+ )?(?:{_DEPENDANTS})", role) else Sense.UNKNOWN)


def is_rivalry(text: str) -> bool:
    """Return whether a relation is one in which neither firm depends on the other."""
    return not {"competitor", "competitors", "competes", "rival"}.isdisjoint(names.tokens(text))


def are_roles(heading: str, sample: list[str]) -> bool:
    """Return whether most cells are roles in a relation. Under Type alone, that needs roles of both sides."""
    roles = [role_sense(cell) for cell in sample if is_rivalry(cell) or (role_sense(cell) and not sense(cell))]
    parts = set(names.tokens(heading))
    is_named = not parts.isdisjoint(("relation", "relationship", "rel", "reltype"))
    has_both_sides = {Sense.DEPENDS, Sense.SUPPLIES} <= set(roles) and parts <= _HEADINGS
    return len(roles) > len(sample) / 2 and any(roles) and (is_named or has_both_sides)


def are_relations(sample: list[str]) -> bool:
    """Return whether at least half of the cells are such phrases."""
    known = {cell for cell in set(sample) if sense(cell)}
    return bool(known) and sum(cell in known for cell in sample) >= len(sample) / 2


def may_head_relations(heading: str) -> bool:
    """Return whether a column or an attribute is named like Relation, Type or Label."""
    return not _HEADINGS.isdisjoint(names.tokens(heading))


def sounds_one_way(text: str) -> bool:
    """Return whether a phrase has a direction, known or not, as 'Owned by' has and 'Friend' has not."""
    parts = names.tokens(text)
    return "::" in text or (1 < len(parts) < 5 and parts[-1] in ("on", "upon", "by", "of", "from"))
