"""A generated supply chain, and a vendor's book on it. Its firms are invented."""

from dataclasses import dataclass, replace

import numpy as np

from ...networks.network import Network, bare_clients, tie_matrix

_STEM_WORDS = (
    "Alder Aspen Basalt Birch Bramble Cedar Cinder Clover Cobalt Dune Elm Fennel Fern Flint Garnet Gorse Hazel "
    "Heron Ibis Ivy Jasper Juniper Kestrel Larch Linden Maple Marl Nettle Ochre Osprey Pebble Plover Quartz Reed "
    "Rowan Sedge Slate Sorrel Tansy Teal Thistle Umber Vetch Willow Wren Yarrow Yew Zinc"
)
STEMS = _STEM_WORDS.split()


@dataclass(frozen=True)
class _Sector:
    """A sector's number of firms, their typical seats and the sectors that supply them."""

    name: str
    suffix: str
    firms: int
    seats: int
    suppliers: dict[str, float]  # the chance of depending on one firm of that sector


_SECTORS = (
    _Sector("Cloud hosting", "Cloud", 5, 900, {}),
    _Sector("Managed IT", "IT Services", 8, 600, {"Cloud hosting": 1}),
    _Sector("Payments", "Pay", 4, 650, {"Cloud hosting": 1}),
    _Sector("Logistics", "Freight", 10, 420, {"Managed IT": 1, "Cloud hosting": 0.3}),
    _Sector("Manufacturing", "Works", 30, 340, {"Managed IT": 1, "Logistics": 0.6}),
    _Sector("Healthcare", "Clinic", 24, 260, {"Managed IT": 1, "Cloud hosting": 0.2}),
    _Sector("Professional services", "Advisers", 28, 180, {"Cloud hosting": 1, "Managed IT": 0.15}),
    _Sector("Retail", "Stores", 41, 220, {"Payments": 1, "Logistics": 0.25, "Manufacturing": 0.2}),
)


def supply_chain() -> Network:
    """Return 150 firms. A supplier's security protects the firms that depend on it, and a few suppliers serve most."""
    rng = np.random.default_rng(7)
    names: list[str] = []
    first: dict[str, int] = {}
    sizes = {sector.name: sector.firms for sector in _SECTORS}
    pairs = []
    for sector in _SECTORS:
        first[sector.name] = len(names)
        for stem in rng.permutation(STEMS)[: sector.firms]:
            for supplier, chance in sector.suppliers.items():
                if rng.random() < chance:
                    popularity = np.arange(1, sizes[supplier] + 1) ** -0.7
                    pick = rng.choice(sizes[supplier], p=popularity / popularity.sum())
                    pairs.append((first[supplier] + pick, len(names)))
            names.append(f"{stem} {sector.suffix}")
    clients = bare_clients(names)
    clients["sector"] = [sector.name for sector in _SECTORS for _ in range(sector.firms)]
    sources, targets = np.array(pairs).T
    return Network(clients, tie_matrix(len(names), sources, targets), "Supply chain (generated)")


def supply_chain_with_figures() -> Network:
    """Return the supply chain, with the price a seat that each firm pays today and the seats that it buys."""
    network = supply_chain()
    rng = np.random.default_rng(11)
    typical = np.repeat([sector.seats for sector in _SECTORS], [sector.firms for sector in _SECTORS])
    network = network.with_clients(
        price=np.round(rng.normal(48, 6, network.size)),
        usage=np.round(typical * rng.lognormal(0, 0.3, network.size)),
    )
    return replace(network, name="Supply chain with today's prices (generated)", currency="$")


def vendor_book() -> Network:
    """Return the supply chain as a vendor sees it.

    Small providers serve large firms, and some suppliers are not customers.
    """
    network = supply_chain()
    rng = np.random.default_rng(3)
    sector = network.clients["sector"]
    provides = sector.isin(["Cloud hosting", "Managed IT", "Payments"]).to_numpy()
    seats = np.ceil(np.where(provides, 90, 260) * rng.lognormal(0, 0.7, network.size))
    prices = np.round(2 * 42 * (seats / 260) ** -0.03 * rng.lognormal(0, 0.08, network.size)) / 2
    every_fourth = (sector.groupby(sector).cumcount() % 4 == 2).to_numpy()
    outside = every_fourth & (provides | (sector == "Logistics").to_numpy())
    network = network.with_clients(price=np.where(outside, np.nan, prices), usage=np.where(outside, np.nan, seats))
    return replace(network, name="Supply chain with outside firms (generated)", currency="$", period="month")
