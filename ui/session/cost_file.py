"""A file of costs by product. It may come before the book, and waits for one that has products."""

from dataclasses import dataclass, replace

import streamlit as st

from core.base import limits, words
from core.base.errors import InputError
from core.markets.product_costs import as_entries, products_of, without_cost
from core.networks.network import Network
from core.readers import Upload
from core.readers.billing.product_costs import read_product_costs
from core.readers.intake import Part, identify, parse

from . import state

_KEY = "cost_file"


@dataclass(frozen=True)
class CostFile:
    name: str
    entries: tuple[str, ...]
    is_waiting: bool = True


def take_from(uploads: list[Upload]) -> list[Upload]:
    """Keep a file of costs, and return the other files."""
    bounds = limits.for_app()
    others = []
    for upload in uploads:
        if identify(parse(upload, bounds), bounds).part is not Part.COSTS:
            others.append(upload)
            continue
        try:
            st.session_state[_KEY] = CostFile(upload.name, as_entries(read_product_costs(upload, bounds)))
        except InputError as error:
            state.notify(str(error))
    return others


def held() -> CostFile | None:
    """The file, unless its costs have since been edited or put aside."""
    file = st.session_state.get(_KEY)
    return file if file and (file.is_waiting or file.entries == state.get("product_costs")) else None


def use_for(network: Network) -> None:
    file = held()
    products = products_of(network)
    if not file or not file.is_waiting or not products or not state.get("calibrate"):
        return
    if len(without_cost(network, file.entries)) == len(products):
        named = words.listing(products, len(products))
        state.notify(f"No product in {words.quoted(file.name)} is in your book, which has {named}. Use those names.")
        del st.session_state[_KEY]
        return
    state.change({"product_costs": file.entries})
    st.session_state[_KEY] = replace(file, is_waiting=False)


def remove() -> None:
    if (file := held()) and not file.is_waiting:
        state.reset("product_costs")
    st.session_state.pop(_KEY, None)
