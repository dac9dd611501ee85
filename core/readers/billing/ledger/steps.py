"""The steps from a file's own total to the book's revenue. Each line is in exactly one."""

from enum import IntEnum, auto


class Step(IntEnum):
    """A reason why a line does not count, or does not count as written.

    Lines in the steps before CREDITED bring nothing. Where several steps fit a line, the first is taken.
    """

    LEFT_OUT = 0
    REPEATED = auto()
    PARENT = auto()
    OTHER_DAYS = auto()
    ENDED = auto()
    UNBILLED = auto()
    TAX = auto()
    PRORATED = auto()
    ONE_TIME = auto()
    NO_SALE = auto()
    CREDITED = auto()
    INVOICE_TOTAL = auto()
    FILLED = auto()
    DISCOUNTED_AND_CONVERTED = auto()
    DISCOUNTED = auto()
    UNTAXED = auto()
    CONVERTED = auto()
    AS_WRITTEN = auto()


TITLES = {
    Step.LEFT_OUT: "Left out by you",
    Step.REPEATED: "Repeats of a row",
    Step.PARENT: "Parents' sums",
    Step.OTHER_DAYS: "For other days",
    Step.ENDED: "Ended",
    Step.UNBILLED: "Not billed",
    Step.TAX: "Tax lines",
    Step.PRORATED: "Prorations",
    Step.ONE_TIME: "One-time",
    Step.NO_SALE: "Customers with no sale",
    Step.CREDITED: "Credited",
    Step.INVOICE_TOTAL: "Invoice totals, counted once",
    Step.FILLED: "Empty figures filled in",
    Step.DISCOUNTED_AND_CONVERTED: "Discounted and converted",
    Step.DISCOUNTED: "Discounted",
    Step.UNTAXED: "Tax taken off",
    Step.CONVERTED: "Converted",
    Step.AS_WRITTEN: "Counted as written",
}
