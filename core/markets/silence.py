"""Which clients have named their providers, and which are silent."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..base import words
from ..base.arrays import Mask, read_only
from ..base.errors import InputError, Remedy
from ..networks.marks import read_marks
from ..networks.network import Network

WITHOUT_FILLING = Remedy("Do without filling in", {"fill_in": False})


@dataclass(frozen=True, eq=False)
class Responses:
    """The clients that `answered` by naming all their providers, and the `silent` ones. Outside firms are neither."""

    answered: Mask
    silent: Mask

    @classmethod
    def of(cls, network: Network, answered: Mask) -> "Responses":
        """Return the responses if these clients answered, and no others."""
        is_client = ~network.outside
        return cls(read_only(answered & is_client), read_only(~answered & is_client))

    @property
    def client_count(self) -> int:
        """The number of clients that could have answered."""
        return int(self.answered.sum() + self.silent.sum())


def has_provider(ties: sparse.csr_array) -> Mask:
    """Return the clients that some tie reaches."""
    return np.bincount(ties.indices, minlength=ties.shape[0]) > 0


def count_without_provider(network: Network) -> tuple[int, int]:
    """Return how many clients have no provider, and how many clients there are. Outside firms count in neither."""
    is_client = ~network.outside
    return int((is_client & ~has_provider(network.ties)).sum()), int(is_client.sum())


def answered_column(network: Network) -> str | None:
    """Return the column that says who answered: the chosen one, or else one that is named “answered”."""
    named = (name for name in network.clients if name.strip().casefold() == "answered")
    return network.roles.get("answered") or next(named, None)


def responses_in(network: Network) -> Responses:
    """Return who answered: each client that has a provider, and each that the column of answers marks."""
    answered = has_provider(network.ties)
    if column := answered_column(network):
        says_yes, unclear = read_marks(network.clients[column], ("answered",), ("silent", "unanswered"))
        if unclear.any():
            raise InputError(
                f"The column {words.quoted(column)} must say whether each client answered, with yes or no, but it "
                f"does not for {network.named(unclear)}. Correct it, or choose another column.",
                WITHOUT_FILLING,
            )
        answered |= says_yes
    return Responses.of(network, answered)
