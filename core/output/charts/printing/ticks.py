"""The labels of an axis's ticks, from the formats that Plotly takes."""

import re
from collections.abc import Sequence

import numpy as np

# The part of d3-format that the charts use: a sign, thousands, digits, ~ to drop trailing zeros, and a kind.
_FORMAT = re.compile(r"(\+?)(,?)(?:\.(\d+))?(~?)([%fg])")
_MAX_DIGITS = 10
_MULTIPLES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k"))


def number_labels(values: Sequence[float], tick_format: str | None, *, is_exact: bool) -> list[str]:
    """Return a label for each value. If `is_exact`, they get more digits wherever the format would round one."""
    if not tick_format:
        return _plain_labels(values)
    match = _FORMAT.fullmatch(tick_format)
    if match is None:
        raise ValueError(f"A saved chart cannot show the tick format {tick_format!r}.")
    sign, comma, precision, trim, kind = match.groups()
    unit = "%" if kind == "%" else ""
    numbers = [100 * value if unit else value for value in values]
    digits = int(precision or 6)
    if is_exact:
        digits = max(digits, _decimals(numbers))
    labels = []
    for number in numbers:
        label = format(number, f"{sign}z{comma}.{digits}{'g' if kind == 'g' else 'f'}")
        if trim and kind != "g" and "." in label:
            label = label.rstrip("0").rstrip(".")
        if not label.strip("+0."):
            label = label.removeprefix("+")
        labels.append(label.replace("-", "−") + unit)
    return labels


def _plain_labels(values: Sequence[float]) -> list[str]:
    """Return labels with as many decimals as they need, and from 10,000 up in thousands, millions and so on."""
    largest = max(map(abs, values), default=0)
    if largest < 1e4:
        return number_labels(values, ",.0f", is_exact=True)
    multiple, letter = next(each for each in _MULTIPLES if largest >= each[0])
    labels = number_labels([value / multiple for value in values], ",.0~f", is_exact=True)
    return [label if label == "0" else label + letter for label in labels]


def _decimals(numbers: Sequence[float]) -> int:
    """Return the fewest decimals that show all these numbers."""
    tolerance = 1e-6 * (np.ptp(numbers) if len(numbers) > 1 else 1)
    for digits in range(_MAX_DIGITS):
        if np.allclose(np.round(numbers, digits), numbers, rtol=0, atol=tolerance):
            return digits
    return _MAX_DIGITS
