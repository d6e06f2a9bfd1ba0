"""Which axis of a grid runs along x, which makes the curves, and which the panels."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Literal

_MAX_CURVES = 8
_MAX_PANELS = 8


@dataclass(frozen=True)
class Arrangement:
    kind: Literal["curves", "bars", "map"]
    x: str
    #: The axis with a curve or a bar for each value, or the y axis of a map.
    series: str | None = None
    panels: str | None = None


def arrange(sizes: Mapping[str, int], choices: Collection[str], x: str | None = None) -> Arrangement:
    """The arrangement of axes with these numbers of values, or a ``ValueError`` that says what to drop."""
    if x is not None and x not in sizes:
        raise ValueError(f"x: {x!r} is not an axis of this grid, which has {', '.join(sizes)}")
    if not sizes or not all(sizes.values()):
        raise ValueError("a plot needs an axis with at least one value")
    varied = [key for key, size in sizes.items() if size > 1 or key == x] or list(sizes)[:1]
    numbers = sorted((key for key in varied if key not in choices), key=lambda key: -sizes[key])
    named = sorted((key for key in varied if key in choices), key=lambda key: key != "scheme")
    x = x or (numbers[0] if numbers else named[-1])
    rest = [key for key in named + numbers if key != x]
    if len(rest) > 2:
        raise ValueError(f"a plot shows three axes at most, not {', '.join(varied)}; {_fix(rest[-1])}")

    long = [key for key in rest if key in numbers and sizes[key] > _MAX_CURVES]
    if long and x in numbers:
        layout = Arrangement("map", x, long[0], *(key for key in rest if key != long[0]))
    else:
        layout = Arrangement("bars" if x in choices else "curves", x, *rest)
    if layout.panels and sizes[layout.panels] > _MAX_PANELS:
        raise ValueError(
            f"{layout.panels} would need {sizes[layout.panels]} panels, of {_MAX_PANELS} at most; "
            f"use fewer values, or {_fix(layout.panels)}"
        )
    return layout


def _fix(key: str) -> str:
    return f"give one axis a single value, as by grid.isel({key}=0)"
