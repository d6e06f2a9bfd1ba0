"""A picture of any sweep or comparison."""

import textwrap
from itertools import cycle
from typing import Any

import numpy as np
import xarray
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from twdm.plotting import wording
from twdm.plotting.arrangement import Arrangement, arrange
from twdm.plotting.canvas import at_width, legend
from twdm.plotting.panels import from_zero, panels_across, rate_panels, staggered
from twdm.plotting.rulers import Ruler
from twdm.plotting.schemes import COLOURS, SCHEMES, Scheme
from twdm.plotting.style import by_width, is_for_paper

# For curves with no look of their own. A user's first scheme stands out in black.
_SPARE_COLOURS = ("black", "purple", "orange", "sky", "blue", "vermilion", "green", "grey")
_SPARE_MARKERS = "^vPX<>hdp"
_SPARE_DASHES = ("-", "--", "-.", ":")
_SPARE_HATCHES = ("", "\\\\\\", "...", "---", "///", "xxx")
# The characters that fit across the figure, in a legend or under its bars.
_CHARACTERS_ACROSS = 78


def plot(
    grid: xarray.Dataset | xarray.DataArray, *, x: str | None = None, width: str | None = None
) -> Figure:
    """Draw the secrecy sum rate of a sweep or a comparison, or one variable such as ``grid["rate_eve"]``.

    The numeric axis with the most values runs along x, unless ``x`` names another. A second axis gives a
    curve for each value, and a third a panel; ``scheme`` and other choices become curves first. Two long
    numeric axes give a map, and choices alone give bars. An axis with one value does not count.

    A band or an error bar is ±1 standard error, and NaN leaves a gap. The figure shows itself in a notebook.

    ``width="column"`` or ``"page"`` gives a figure for an IEEE paper: 3.5 or 7.16 inches wide, with serif
    text of 8 pt. Its ``savefig`` embeds the fonts. The default is ``"screen"``.
    """
    return at_width(width, lambda: draw(grid, x))


def draw(grid: xarray.Dataset | xarray.DataArray, x: str | None = None) -> Figure:
    """What :func:`plot` draws, in the style that is in force."""
    data, name = _values_and_errors(grid)
    choices = [str(key) for key in data.dims if data[key].dtype.kind not in "iuf"]
    layout = arrange({str(key): size for key, size in data["value"].sizes.items()}, choices, x)
    # One scheme is still named in the legend.
    if data.sizes.get("scheme") == 1 and layout.kind == "curves" and not layout.series:
        layout = Arrangement("curves", layout.x, "scheme")
    data = data.squeeze([key for key in data.dims if key not in (layout.x, layout.series, layout.panels)])
    for key in {layout.x, layout.series if layout.kind == "map" else layout.x} - {*choices}:
        data = data.sortby(str(key))

    figure, panels = rate_panels(_entries(data, layout.panels), "")
    label = wording.title(name, data["value"].attrs.get("units", ""))
    for index, axes in enumerate(panels):
        part = data.isel({layout.panels: index}) if layout.panels else data
        if layout.kind == "map":
            mesh = _draw_map(axes, part["value"], layout, _limits(data["value"]))
        elif layout.kind == "curves":
            _draw_curves(axes, part, layout)
        else:
            _draw_bars(axes, part, layout, panels_across(len(panels)))
    if layout.kind == "map":
        figure.colorbar(mesh, ax=panels, label=label)
        return figure
    for axes in panels:
        axes.set_ylabel(label if axes.get_ylabel() else "")
    if _limits(data["value"])[0] >= 0:
        highest = _limits(data["value"] + data["error"].fillna(0))[1]
        from_zero(panels[0], highest, headroom=0.1 if layout.kind == "bars" else 0.06)
    if layout.series:
        entries = _entries(data, layout.series)
        legend(figure, max(1, min(len(entries), _CHARACTERS_ACROSS // (max(map(len, entries)) + 8))))
    return figure


def _values_and_errors(grid: Any) -> tuple[xarray.Dataset, str]:
    errors = None
    if isinstance(grid, xarray.Dataset) and ("ssr" in grid or len(grid) == 1):
        errors = grid.get("ssr_stderr") if "ssr" in grid else None
        grid = grid["ssr" if "ssr" in grid else next(iter(grid))]
    if not isinstance(grid, xarray.DataArray):
        raise ValueError(
            "expected the dataset that twdm.sweep or twdm.compare returns, "
            'or one of its variables, such as grid["rate_eve"]'
        )
    errors = xarray.zeros_like(grid) if errors is None else errors
    return xarray.Dataset({"value": grid, "error": errors}), str(grid.name or "")


def _draw_curves(axes: Axes, data: xarray.Dataset, layout: Arrangement) -> None:
    ruler = _ruler(data, layout.x)
    x, joined = ruler.places, ruler.is_finite
    series = _series(data, layout.series)
    for index, (look, curve) in enumerate(series):
        y, error = curve["value"].to_numpy(), curve["error"].to_numpy()
        style: dict[str, Any] = {"color": look.colour, "marker": look.marker, "clip_on": False}
        every = staggered(len(x), index, len(series)) if len(x) > 12 else None
        on_line = np.where(joined, y, np.nan)
        axes.plot(x, on_line, label=look.label, linestyle=look.dash, markevery=every, **style)
        if (error > 0).any():
            axes.fill_between(x, on_line - error, on_line + error, color=look.colour, alpha=0.2, linewidth=0)
        # A point with no neighbour on the line would otherwise show neither itself nor its error.
        drawn = np.pad(np.isfinite(on_line), 1)
        alone = np.isfinite(y) & ~(joined & (drawn[:-2] | drawn[2:]))
        if alone.any():
            axes.errorbar(x[alone], y[alone], error[alone], linestyle="", **style)
    axes.set_xscale(ruler.scale)
    ruler.mark(axes.xaxis)


def _draw_bars(axes: Axes, data: xarray.Dataset, layout: Arrangement, across: int) -> None:
    values = data[layout.x].to_numpy().tolist()
    series = _series(data, layout.series)
    width = 0.8 / len(series)
    for index, (look, group) in enumerate(series):
        looks = [look] * len(values) if layout.series else [each for each, _ in _series(data, layout.x)]
        bars = axes.bar(
            np.arange(len(values)) + (index - (len(series) - 1) / 2) * width,
            group["value"],
            width,
            yerr=group["error"] if (group["error"] > 0).any() else None,
            label=look.label,
            color=[each.colour for each in looks],
            hatch=[each.hatch for each in looks],
            edgecolor="white",
            ecolor=COLOURS["grey"],
        )
        if len(values) * len(series) * across <= by_width(12, 9, 20):
            axes.bar_label(bars, fmt="%.2f", padding=2, fontsize=by_width("small", "medium", "medium"))
    ticks = [wording.tick(layout.x, value) for value in values]
    room = by_width(_CHARACTERS_ACROSS, 60, 130) // (len(ticks) * across)
    if is_for_paper():
        ticks = [textwrap.fill(tick, max(room, 12), break_long_words=False) for tick in ticks]
    is_crowded = max(len(line) for tick in ticks for line in tick.split("\n")) > room
    axes.set_xticks(
        range(len(ticks)), ticks, rotation=30 if is_crowded else 0, ha="right" if is_crowded else "center"
    )
    axes.set_xlabel("" if layout.x in wording.SCHEME_KEYS else wording.name(layout.x))
    axes.grid(False, axis="x")


def _draw_map(axes: Axes, values: xarray.DataArray, layout: Arrangement, limits: tuple[float, float]) -> Any:
    across, up = _ruler(values, layout.x), _ruler(values, str(layout.series))
    axes.grid(False)
    axes.set(xscale=across.scale, yscale=up.scale)
    across.mark(axes.xaxis)
    has_label = bool(axes.get_ylabel())
    up.mark(axes.yaxis)
    axes.yaxis.label.set_visible(has_label)
    cells = values.transpose(up.key, across.key)
    return axes.pcolormesh(across.edges, up.edges, cells, vmin=limits[0], vmax=limits[1], rasterized=True)


def _series(data: xarray.Dataset, key: str | None) -> list[tuple[Scheme, xarray.Dataset]]:
    """The look and the data of each value of an axis. A scheme that the book draws keeps its look."""
    if key is None:
        return [(Scheme("", COLOURS["blue"], "o", "-"), data)]
    house = {look.label.lower(): look for look in SCHEMES.values()} if key in wording.SCHEME_KEYS else {}
    entries = _entries(data, key)
    taken = {part for entry in entries for part in house.get(entry.lower(), ())}
    colours = [COLOURS[name] for name in _SPARE_COLOURS if COLOURS[name] not in taken] or [COLOURS["pale"]]
    markers = [marker for marker in _SPARE_MARKERS if marker not in taken]
    spare = zip(*map(cycle, (colours, markers, _SPARE_DASHES, _SPARE_HATCHES)), strict=False)
    looks = [house.get(entry.lower()) or Scheme("", *next(spare)) for entry in entries]
    # Matplotlib leaves a label that starts with an underscore out of the legend.
    labels = [f" {entry}" if entry.startswith("_") else entry for entry in entries]
    return [(look._replace(label=labels[k]), data.isel({key: k})) for k, look in enumerate(looks)]


def _entries(data: xarray.Dataset, key: str | None) -> list[str]:
    if key is None:
        return [""]
    unit = data[key].attrs.get("units", "")
    return [wording.entry(key, value, unit) for value in data[key].to_numpy().tolist()]


def _ruler(data: xarray.Dataset | xarray.DataArray, key: str) -> Ruler:
    return Ruler(key, data[key].to_numpy(), data[key].attrs.get("units", ""))


def _limits(values: xarray.DataArray) -> tuple[float, float]:
    finite = values.to_numpy()[np.isfinite(values.to_numpy())]
    return (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
