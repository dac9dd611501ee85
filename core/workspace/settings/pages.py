"""The settings that choose what a page shows, and that no computation owns."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from ...base.declaration import SEEDS, Scope, setting
from ...markets.assumptions import Assumptions
from ...studies.competition.structure import DYNAMICS, MAX_VENDORS
from ...studies.paper.presets import READINGS
from ..examples.examples import DEMOS, EXAMPLES

GENERATED = "generated"
OWN = "own"
_NETWORKS = {name: example.title for name, example in EXAMPLES.items()}
_NETWORKS |= {GENERATED: "Random network (generated)", OWN: "Yours"}
_DRAWS: dict[str, Any] = {"low": 1, "high": 1000, "limit": "draws", "step": 10}


class _NetworkTitles(Mapping[str, str]):
    """The title of each network by its name, with whichever demos the host has loaded by now."""

    def __getitem__(self, name: str) -> str:
        return DEMOS[name].network.name if name in DEMOS else _NETWORKS[name]

    def __iter__(self) -> Iterator[str]:
        return iter((*DEMOS, *_NETWORKS))

    def __len__(self) -> int:
        return len(DEMOS) + len(_NETWORKS)


@dataclass(frozen=True)
class Sidebar:
    """The choice of network, and the unit cost of a fitted market.

    A fitted market has a cost of its own, so that switching the fit on and off loses neither.
    """

    network: str = setting("supply-chain", "Network", options=_NetworkTitles())
    unit_cost: float = setting(
        Assumptions.cost, "Unit cost", "What one unit costs you to supply.", low=0, step=1.0, scope=Scope.BOOK
    )


@dataclass(frozen=True)
class Answers:
    """What the user has said to check a book. Reports warn by these, so a scenario holds them."""

    own_revenue: float | None = setting(
        None,
        "Your own figure for revenue",
        "One number that you know checks the whole reading. It may be for a month, a quarter or a year.",
        low=0,
        offered_range=(0, 1e15),
        private=True,
        scope=Scope.NETWORK,
    )
    guessed_cost: bool = setting(False, "The unit cost is a guess", scope=Scope.BOOK)


@dataclass(frozen=True)
class DashboardPage:
    """The selected client, and how the maps are coloured, sized and filtered."""

    SCOPE = Scope.NETWORK

    centrality: str = setting(
        "bonacich",
        "Centrality",
        options={"bonacich": "Bonacich centrality", "degree": "Degree", "pagerank": "PageRank"},
        scope=Scope.VISITOR,
    )
    summary_by: str = setting("", "Table by", private=True)
    client: str = setting("", "Client", private=True)
    steps: int = setting(
        0, "Show around it", low=0, high=3, options={0: "Whole network", 1: "1 step", 2: "2 steps", 3: "3 steps"}
    )
    colour: str = setting("both", "Colour by", private=True)
    size_by: str = setting("centrality", "Size by", private=True)
    filter: str = setting("", "Filter by", private=True)
    filter_low: float | None = setting(None, "From", empty="lowest", private=True)
    filter_high: float | None = setting(None, "To", empty="highest", private=True)
    group: str = setting("", "Group", private=True)
    ranking: bool = setting(False, "Show who matters most", scope=Scope.VISITOR)


@dataclass(frozen=True)
class CurvesPage:
    """Which curves over μ are drawn, and how."""

    curve: str = setting(
        "network",
        "Curve for",
        options={"network": "This network", "draws": "Many random networks"},
        flag="",
        scope=Scope.NETWORK,
    )
    draws: int = setting(50, "Draws", "The number of random networks.", **_DRAWS)
    bounds: bool = setting(
        True, "Show bounds", "Theorem 3: the ratio lies between these, whatever the demand.", flag=""
    )
    bounds_of: int = setting(1, "Bounds of", "A curve's place in the legend, or 0 for all.", low=0, high=8, flag="")
    spread: bool = setting(True, "Show spread", "One standard deviation over draws or rewirings.", flag="")
    axis: str = setting("ratio", "Axis", options={"ratio": "Ratio", "gain": "Gain in %"}, flag="")
    vary: str = setting(
        "",
        "Vary",
        "One curve for each value of a setting, as in beta=2,2.5,3. It may be beta or strength; in a fitted market, "
        "elasticity or peer-share; for generated networks also size, links, exponent, children, mixing or groups.",
        metavar="NAME=V,V,…",
        offered_range=(0, 200),
    )
    rewired: int = setting(
        0,
        "Rewirings",
        "Add the mean curve of so many random networks in which each client keeps its counts of ties.",
        **_DRAWS | {"low": 0},
    )
    kept: tuple[str, ...] = setting((), "Kept curves", flag="")


@dataclass(frozen=True)
class CompetitionPage:
    """Whose view is taken."""

    you: int = setting(1, "You are", low=1, high=MAX_VENDORS)


@dataclass(frozen=True)
class CasePage:
    """How winners and losers are grouped."""

    SCOPE = Scope.NETWORK

    group_by: str = setting("", "Group clients by", "A column of the client table.", private=True, metavar="COLUMN")


@dataclass(frozen=True)
class PaperPage:
    """Which part of the paper is shown, and with what settings.

    A `paper_` setting that is empty takes the value of the reading's preset.
    """

    part: str = setting(
        "figures",
        "Part",
        options={"figures": "The seven figures", "claims": "The claims, checked", "model": "The model"},
    )
    figure: int = setting(1, "Figure", low=1, high=7, options={number: str(number) for number in range(1, 8)})
    reading: str = setting("consistent", "Reading of the paper's settings", options=READINGS)
    paper_size: int | None = setting(None, "Clients", offered_range=(4, 2_000_000), limit="generated", flag="--size")
    paper_draws: int | None = setting(None, "Draws", flag="--draws", **_DRAWS)
    paper_seed: int | None = setting(None, "Seed", offered_range=SEEDS, flag="--seed")
    paper_alpha: float | None = setting(None, "Base demand (α)", low=0)
    paper_cost: float | None = setting(None, "Unit cost (c)", low=0)
    paper_links: int | None = setting(None, "Ties per client (m)", offered_range=(1, 20))
    paper_betas: str = setting("", "Saturation (β) of each panel", offered_range=(0, 40))
    paper_exponent: float | None = setting(None, "Exponent (γ)", offered_range=(2, 6), empty="the same as β")
    paper_lambdas: str = setting("", "Children (λ) of each panel", offered_range=(0, 40))
    paper_tree_beta: float | None = setting(None, "Saturation (β)", low=0, empty="clients ÷ 20")
    paper_duopoly_betas: str = setting("", "Saturation (β) of each panel", offered_range=(0, 40))
    paper_dynamics: str = setting("", "Responses", options={"": "As in the preset", **DYNAMICS})
    paper_rounds: int | None = setting(None, "Rounds", offered_range=(1, 20))
    paper_small_size: int | None = setting(None, "Clients", offered_range=(4, 500))
    paper_small_beta: float | None = setting(None, "Saturation (β)", low=0)
    paper_small_lambda: float | None = setting(None, "Children (λ)", offered_range=(1, 20))
    paper_mu: float | None = setting(None, "Influence reversed (μ)", offered_range=(0, 1))
    paper_price: float | None = setting(None, "Single price", low=0, empty="the best one")
    paper_tree_price: float | None = setting(None, "Single price", low=0, empty="the best one")
    paper_spread: float | None = setting(None, "Spread of two prices", offered_range=(0, 1))
