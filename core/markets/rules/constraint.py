"""Limits on one quantity for every client, each with the rule that set it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Mask, Vector
from .rules import Rule

RULES = tuple(Rule)
NO_RULE = len(RULES)
Codes = NDArray[np.int8]


@dataclass(frozen=True, eq=False)
class Constraint:
    """A limit for each client, with the rule that set it.

    It is a lower limit if `sign` is −1, and an upper one if it is 1. `codes` are positions in RULES.
    """

    sign: int
    values: Vector
    codes: Codes

    @classmethod
    def open(cls, sign: int, size: int) -> "Constraint":
        """Return a constraint that limits nobody."""
        return cls(sign, np.broadcast_to(sign * np.inf, size), np.broadcast_to(np.int8(NO_RULE), size))

    def tightened(self, rule: Rule, values: Vector | float | None) -> "Constraint":
        """Return the tighter of this limit and the values, for each client. None and NaN leave it as it is."""
        if values is None:
            return self
        is_tighter = self.sign * values < self.sign * self.values
        return self.set(rule, is_tighter, values)

    def set(self, rule: Rule, which: Mask, values: Vector | float) -> "Constraint":
        """Return a copy with the limit of some clients replaced."""
        if not which.any():
            return self
        codes = np.where(which, np.int8(RULES.index(rule)), self.codes)
        return Constraint(self.sign, np.where(which, values, self.values), codes)

    def set_by(self, rule: Rule) -> Mask:
        """Return the clients whose limit comes from this rule."""
        return self.codes == RULES.index(rule)
