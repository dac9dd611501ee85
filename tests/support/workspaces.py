"""A user's way through the workspace without the app, and a small generated book to take along."""

import csv
import io
from dataclasses import dataclass, replace
from datetime import date

from core.base.arrays import digest
from core.base.errors import SpilloverError
from core.base.limits import LOCAL
from core.business.renewals.new_prices import new_prices
from core.markets.market import build_market
from core.output.business.billing_file import billing_csv
from core.pricing.plans import planning
from core.readers import Upload
from core.studies.what_if import Comparison
from core.workspace import actions, choosing, drawing, scenario, settings
from core.workspace.context import Context
from core.workspace.doubts import doubts
from core.workspace.editing import editing
from core.workspace.history import History
from tests.support.offers import as_csv, offers
from ui.server.cache import fingerprint

TODAY = date(2026, 12, 1)
BOOK = """Customer ID,Customer Name,Product,Seats,Price,Status
C1,Ash Bank,Scan,10,5,active
C1,Ash Bank,Vault,10,40,active
C2,Birch Clinic,Scan,20,6,active
C3,Cedar Cloud,Scan,30,5,active
C3,Cedar Cloud,Vault,5,44,active
C4,Dune Mill,Vault,8,42,active
"""
OTHER_BOOK = """Customer ID,Customer Name,Product,Seats,Price,Status
C1,Elm Shop,Scan,3,9,active
C2,Fir School,Scan,4,8,active
C3,Gum Labs,Vault,6,50,active
"""


def file(name, text):
    return Upload(name, text.encode())


def graphml(name, *labels):
    """A chain whose ids are n0, n1 …"""
    nodes = "".join(f'<node id="n{at}"><data key="k">{label}</data></node>' for at, label in enumerate(labels))
    edges = "".join(f'<edge source="n{at}" target="n{at + 1}"/>' for at in range(len(labels) - 1))
    key = '<key id="k" for="node" attr.name="label" attr.type="string"/>'
    return file(name, f'<graphml>{key}<graph edgedefault="directed">{nodes}{edges}</graph></graphml>')


book = file("book.csv", BOOK)
newer_book = file("december.csv", BOOK.replace("Vault,10,40,active", "Vault,10,40,cancelled"))
book_without_birch = file("january.csv", BOOK.replace("C2,Birch Clinic,Scan,20,6,active\n", ""))
other_book = file("other.csv", OTHER_BOOK)
ties_by_id = file("ties.csv", "Client,Depends On\nC1,C3\nC2,C3\n")
ties_by_name = file(
    "names.csv", "Client,Depends On\nAsh Bank,Cedar Cloud\nBirch Clinic,Cedar Cloud\nDune Mill,Ash Bank\n"
)
costs = file("costs.csv", "Product,Unit Cost\nScan,1\nVault,9\n")
other_costs = file("dearer.csv", "Product,Unit Cost\nScan,2\n")
log = Upload("log.csv", as_csv(offers(customers=600)))
other_log = Upload("later-log.csv", as_csv(offers(customers=500)))
birds = graphml("birds.graphml", "Wren", "Rook", "Tern")
fish = graphml("fish.graphml", "Cod", "Eel", "Ray", "Gar")

_results = {}


def remembering(function, activity=""):
    """The app's kind of cache, without its bounds."""

    def call(*arguments):
        key = digest(function.__module__, function.__qualname__, fingerprint(arguments))
        if key not in _results:
            _results[key] = function(*arguments)
        return _results[key]

    return call


CONTEXT = Context(LOCAL, remembering)


@dataclass(frozen=True)
class Answer:
    """All that a colleague would compare: the figures, the warnings and the billing file, or else the refusal."""

    prices: dict
    notes: tuple
    billing: bytes = b""


def answer(network, values):
    try:
        plan = planning.make_plan(build_market(network, settings.assumptions(values)), settings.request(values))
        billing = billing_csv(new_prices(plan)) if values["calibrate"] and not network.withheld_rows else b""
    except SpilloverError as error:
        return Answer({}, (str(error),))
    prices = dict(zip(network.labels, plan.prices.round(9).tolist(), strict=True))
    return Answer(prices, (*doubts(network, values), *plan.rulebook.market_notes, *plan.notes), billing)


class User:
    def __init__(self, *drops, context=CONTEXT, **link):
        self.context = context
        self.history = History(choosing.open_link(link, TODAY, context).workspace)
        for uploads in drops:
            self.drop(*uploads)

    @property
    def workspace(self):
        return self.history.present

    @property
    def values(self):
        return self.workspace.values

    @property
    def network(self):
        return self.workspace.network(self.context)

    @property
    def notes(self):
        return " ".join(self.history.notes)

    @property
    def files(self):
        return [upload.name for upload in self.workspace.inputs.uploads]

    @property
    def ties(self):
        """Each tie's weight, by the names of its ends."""
        names = dict(zip(self.network.ids, self.network.labels, strict=True))
        return {(names[source], names[target]): weight for source, target, weight in self.network.tie_table().values}

    def do(self, action, *arguments, **options):
        self.history = self.history.then(action(self.workspace, *arguments, self.context, **options))
        return self

    def drop(self, *uploads, **options):
        return self.do(actions.drop, uploads, **options)

    def remove(self, upload):
        return self.do(actions.remove, upload)

    def reread(self, **changes):
        return self.do(actions.reread, changes)

    def set(self, **changes):
        return self.do(choosing.change, changes)

    def type_ties(self, text):
        return self.do(drawing.edit, editing.edited(self.network, None, text, LOCAL))

    def start_from_nothing(self, text):
        return self.do(drawing.start_with, editing.edited(None, None, text, LOCAL))

    def draw(self, kind, **details):
        """Send a command as the map does."""
        return self.do(drawing.move if kind == "move" else drawing.draw, {"kind": kind, **details})

    @property
    def points(self):
        scene = self.workspace.scene(self.context)
        return dict(zip(self.network.ids[scene.shown], scene.points.tolist(), strict=True))

    def plan(self, network=None, **values):
        values = self.values | values
        market = build_market(network or self.network, settings.assumptions(values))
        return planning.make_plan(market, settings.request(values))

    def comparison(self):
        return Comparison(self.plan(), self.plan(self.workspace.start_network, **self.workspace.start_choices))

    def edit_cell(self, client, column, value):
        ties, clients = editing.tables(self.network)
        clients.loc[clients["id"] == client, column] = value
        return self.do(drawing.edit, editing.edited(self.network, (ties, clients), "", LOCAL))

    def take(self, label):
        [alternative] = [each for each in self.history.alternatives if each.label == label]
        return self.undo().do(actions.take_instead, alternative)

    def undo(self):
        self.history = self.history.undo()
        return self

    def redo(self):
        self.history = self.history.redo()
        return self

    def save(self):
        network = replace(self.network, positions=self.workspace.positions_on_show(self.context))
        return Upload("scenario.json", scenario.save(network, self.values))

    def answer(self):
        return answer(self.network, self.values)

    def changes(self, name):
        """The change in the price of each of a customer's rows in the billing file that gets one."""
        rows = csv.DictReader(io.StringIO(self.answer().billing.decode("utf-8-sig")))
        priced = [row for row in rows if row["Customer Name"] == name and row["new_price"]]
        return [round(float(row["new_price"]) / float(row["Price"]) - 1, 3) for row in priced]
