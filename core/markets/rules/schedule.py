"""When prices may change, as the user states it."""

import calendar
from dataclasses import dataclass

from ...base.declaration import Scope, ValidatedSettings, setting
from ...base.errors import InputError, Remedy
from ...base.hints import with_option


@dataclass(frozen=True)
class Schedule(ValidatedSettings):
    """The calendar's settings. A start switches the calendar on, and without one every price changes at once."""

    SCOPE = Scope.BOOK

    start: str | None = setting(
        None,
        "First day for new prices",
        "Each price then changes at the customer's first renewal from this day on.",
        date=True,
    )
    notice: int = setting(
        30,
        "Days of notice",
        "How long before its renewal a customer must be told.",
        low=0,
        high=730,
        metavar="DAYS",
        needs="start",
    )
    year_start: int = setting(
        1,
        "Your year starts in",
        "For the gain by year.",
        low=1,
        high=12,
        options=dict(enumerate(calendar.month_name[1:], 1)),
        metavar="MONTH",
        needs="start",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start is None and (self.notice, self.year_start) != (Schedule.notice, Schedule.year_start):
            raise missing_start_error("A notice period or a first month of the year")


NO_SCHEDULE = Schedule()
NO_CALENDAR = {"start": None, "until": None, "notice": Schedule.notice, "year_start": Schedule.year_start}
WITHOUT_CALENDAR = Remedy("Change every price at once", NO_CALENDAR)


def missing_start_error(what: str) -> InputError:
    """Return the error for a setting that is given without the calendar's first day."""
    return InputError(
        with_option(f"{what} needs the first day on which a price may change. Give it", "--start 2027-01-01"),
        WITHOUT_CALENDAR,
    )
