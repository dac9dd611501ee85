"""Folders of demos, and an app that shows them."""

from contextlib import contextmanager

from core.workspace.curves import keeping
from core.workspace.demos import read_demos
from core.workspace.examples.examples import DEMOS
from tests.support.workspaces import User, costs, file

# Whatever holds “Hidden” is in the list's rows alone.
CUSTOMERS = """Customer ID,Customer Name,Product,Seats,Price,Contact,Line Note,Renewal Date
C1,Ash Bank,Scan,10,5,Hidden 1,Hidden a,2027-03-01
C1,Ash Bank,Vault,10,40,Hidden 1,Hidden b,2027-03-01
C2,Birch Clinic,Scan,20,6,Hidden 2,Hidden c,2027-09-15
C3,Cedar Cloud,Vault,5,44,Hidden 3,Hidden d,2028-02-01
C4,Dune Mill,Vault,8,42,Hidden 4,Hidden e,2027-05-01
"""


def star_author():
    """Somebody with a star, who has kept a curve and then changed the settings."""
    star = file("Hidden star.csv", "source,target\nhub,a\nhub,b\nhub,c\na,b\n")
    return User([star]).do(keeping.keep).set(beta=3.0, mu=0.2, floor=0.1, client="hub")


def book_author():
    ties = file("ties.csv", "Client,Depends On\nC1,C3\nC2,C3\nC4,C1\n")
    return User([file("customers.csv", CUSTOMERS), ties], [costs]).set(lock=("C2",), scheme="tiers")


def write_demos(folder):
    (folder / "1-Star.json").write_bytes(star_author().save().data)
    (folder / "2-Our book.json").write_bytes(book_author().save().data)
    return folder


@contextmanager
def showing(folder):
    """Yields the notes for the host."""
    demos, notes = read_demos(folder)
    DEMOS.update(demos)
    try:
        yield notes
    finally:
        DEMOS.clear()
