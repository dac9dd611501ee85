"""A picture: one or two maps of a scene, each with its own colours. The browser and the SVG writer both draw these."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...base.arrays import Indices, Mask, Vector, digest
from ...business.insurance.outlook import Insurance
from ...pricing.plans.plan import Plan
from ...studies.competition.contest import Contest
from .colours import Paint, categorical, diverging, sequential
from .framing import disc_radii, without_overlap
from .scene import Scene

MIN_PINNED_SIZE = 0.7


class Fact(NamedTuple):
    """A figure of each drawn client, for tooltips and the table. `unit` is a currency, % a change and # a count."""

    title: str
    values: Vector
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Picture:
    """One or two coloured maps of a scene, with the sizes and figures of its clients.

    Every array has an entry for each client of the scene. Names go first to those with the highest `centrality`.
    """

    scene: Scene
    paints: tuple[Paint, ...]
    radii: Vector
    size_title: str
    centrality: Vector
    facts: tuple[Fact, ...] = ()
    lit: Mask | None = None
    footnote: str = ""  # what a saved picture must say, as it leaves the page behind

    @property
    def digest(self) -> str:
        paints = [part for paint in self.paints for part in (paint.title, paint.legend, paint.note, paint.codes)]
        facts = [part for fact in self.facts for part in fact]
        rest = [*paints, *facts]
        return digest(self.scene.digest, self.radii, self.size_title, self.centrality, self.lit, self.footnote, *rest)

    @property
    def captions(self) -> tuple[str, str]:
        """What the sizes mean, and what the shapes and lines do."""
        sentences = []
        if self.scene.buys_nothing.any():
            sentences.append("Squares buy nothing.")
        if self.scene.is_sample:
            sentences.append("Only a sample is drawn.")
        elif self.scene.drawn_ties < len(self.scene.sources):
            sentences.append("Not all ties are drawn.")
        if self.scene.has_arrowheads:
            sentences.append("Arrows: who protects whom at μ = 0.")
        elif self.scene.network.tie_count and not self.scene.network.undirected:
            sentences.append("Ties are one-way; arrows are hidden.")
        return f"Size: {self.size_title}.", " ".join(sentences)

    def most_central_first(self) -> Indices:
        """Return the positions of the drawn clients, in order of falling centrality."""
        return np.argsort(-self.centrality, kind="stable")


def radii_for(scene: Scene, sizes: Vector) -> Vector:
    """Return a radius for each drawn client, from its value. Two that a user put close together may overlap."""
    return without_overlap(scene.points, disc_radii(sizes), MIN_PINNED_SIZE if scene.is_pinned else 0)


def contest_picture(scene: Scene, contest: Contest, baseline: Plan) -> Picture:
    """Return maps by vendor and by price against the baseline. Clients who can switch have no vendor."""
    market = contest.market
    shown = scene.shown
    listed = contest.rulebook.listed
    prices = np.where(listed, contest.prices, np.nan)[shown]
    facts = [Fact("Price", prices, market.currency), Fact("Usage", np.where(listed, contest.usage, np.nan)[shown])]
    if baseline.rulebook.baseline.from_today:
        today = baseline.prices[shown]
        changes = 100 * np.round(prices / np.where(today > 0, today, np.nan) - 1, 12)
        paints = [diverging(changes, 0, "%").paint("Price, as a change from today's", changes)]
        facts.insert(1, Fact("Change from today", changes, "%"))
    else:
        centre = baseline.typical_price
        title = f"Price, around a monopoly's single price of {market.money(centre)}"
        paints = [diverging(prices, centre, market.currency).paint(title, prices)]
    if contest.owner is not None:
        vendors = pd.Series(np.array(contest.vendors)[contest.owner]).where(listed)
        paints.insert(0, categorical("Vendor", vendors.iloc[shown], contest.vendors))
    centrality = market.centrality[shown]
    return Picture(scene, tuple(paints), radii_for(scene, centrality), market.centrality_title, centrality, (*facts,))


def claims_picture(scene: Scene, insurance: Insurance) -> Picture:
    """Return the map by the claims that each firm causes in others."""
    caused = insurance.caused[scene.shown]
    chances = np.where(insurance.model.customers, 100 * insurance.before.chances, np.nan)[scene.shown]
    paint = sequential(caused).paint("Claims caused in others, a year", caused)
    facts = (Fact("Claims caused a year", caused), Fact("Own chance of a claim (%)", chances))
    return Picture(scene, (paint,), radii_for(scene, caused), "claims caused", caused, facts)


def bare_picture(scene: Scene) -> Picture:
    """Return a map that needs no prices."""
    given = np.diff(scene.network.ties.indptr)[scene.shown].astype(float)
    paint = sequential(given).paint("Clients that it influences", given)
    return Picture(scene, (paint,), radii_for(scene, given), "clients that it influences", given)
