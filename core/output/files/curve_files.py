"""The files that curves are saved as, from the command line and from Python."""

from collections.abc import Callable

from ...studies.curves.side_by_side import SideBySide
from .csv_file import to_csv


def makers(curves: SideBySide) -> dict[str, Callable[[], bytes]]:
    """Return, for each ending, the function that makes such a file. Each imports only what it needs."""

    def workbook() -> bytes:
        from .workbook import to_workbook

        return to_workbook({"Curve": curves.table()})

    def picture(ending: str) -> bytes:
        from ..charts.curves import curves_chart
        from ..charts.saving import FORMATS

        return FORMATS[ending](curves_chart(curves, bounds_of=list(curves.by_name)[:1]))

    return {
        ".csv": lambda: to_csv(curves.table()),
        ".xlsx": workbook,
        ".svg": lambda: picture("svg"),
        ".png": lambda: picture("png"),
    }
