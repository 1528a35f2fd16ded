"""The two kinds of figure that plot.py draws: curves with a panel for each collection, and bars."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullLocator

# The label, colour and marker of each series. The colours suit colour-blind readers.
STYLES = {
    "fvt": ("FVT", "#E69F00", "^"),
    "lfvt": ("LFVT", "#009E73", "D"),
    "ppjoin": ("PPJoin with the bitmap filter", "#D55E00", "s"),
    "automatic": ("automatic", "#0072B2", "o"),
    "sliced": ("sliced", "#56B4E9", "^"),
    "pruned": ("pruned", "#CC79A7", "v"),
    "hash": ("hash", "#999999", ""),
    "load": ("load", "#009E73", ""),
    "balanced": ("balanced", "#0072B2", ""),
    "0.9": ("Jaccard 0.9", "#56B4E9", "o"),
    "0.4": ("Jaccard 0.4", "#CC79A7", "s"),
    "1": ("one machine", "#999999", ""),
    "16": ("largest of 16 reducers", "#009E73", ""),
}
PANEL_INCHES = 2.3
LEAST_WIDTH_INCHES = 6.0

Curves = dict[str, dict[str, dict[float, float]]]  # collection -> series -> x -> y
Bars = dict[str, dict[str, float]]  # collection -> series -> length


def finished(figure: Figure) -> Figure:
    """With light axes, and one legend for all panels."""
    legend: dict[str, Artist] = {}
    for axes in figure.axes:
        axes.set_axisbelow(True)
        axes.spines[["top", "right"]].set_visible(False)
        handles, labels = axes.get_legend_handles_labels()
        legend.update(zip(labels, handles, strict=True))
    figure.legend(legend.values(), legend.keys(), loc="outside upper center", ncols=len(legend), frameon=False)
    return figure


def draw_curves(axes: Axes, curves: dict[str, dict[float, float]]) -> None:
    for series, points in curves.items():
        label, colour, marker = STYLES[series]
        axes.plot(*zip(*sorted(points.items()), strict=True), label=label, color=colour, marker=marker, ms=4)
    axes.set_xticks(sorted({x for points in curves.values() for x in points}))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axis.set_minor_locator(NullLocator())
    axes.grid(color="#E5E5E5")


def curve_figure(strips: dict[str, Curves], x_label: str, *, log_x: bool = True, y_base: int = 10) -> Figure | None:
    """A row of panels for each strip, whose key is the label of its logarithmic y axis."""
    strips = {label: strip for label, strip in strips.items() if strip}
    collections = list(dict.fromkeys(name for strip in strips.values() for name in strip))
    if not collections:
        return None
    size = max(PANEL_INCHES * len(collections), LEAST_WIDTH_INCHES), PANEL_INCHES * len(strips) + 0.7
    figure = Figure(figsize=size, layout="constrained")
    grid = figure.subplots(len(strips), len(collections), sharey=True, squeeze=False)
    for axes in figure.axes:
        axes.set_xscale("log" if log_x else "linear")
        axes.set_yscale("log", base=y_base)
    for panels, (y_label, strip) in zip(grid, strips.items(), strict=True):
        for axes, collection in zip(panels, collections, strict=True):
            axes.set_title(collection, fontsize="medium")
            draw_curves(axes, strip.get(collection, {}))
        panels[0].set_ylabel(y_label)
    figure.supxlabel(x_label, fontsize="medium")
    return finished(figure)


def draw_bars(axes: Axes, bars: Bars, collections: list[str]) -> None:
    every_series = list(dict.fromkeys(series for group in bars.values() for series in group))
    thickness = 0.8 / len(every_series)
    for place, series in enumerate(every_series):
        label, colour, _ = STYLES[series]
        found = {collections.index(name): group[series] for name, group in bars.items() if series in group}
        centres = [index - 0.4 + (place + 0.5) * thickness for index in found]
        drawn = axes.barh(centres, list(found.values()), thickness, label=label, color=colour)
        axes.bar_label(drawn, fmt="%.3g", padding=2, fontsize="small")
    axes.set(xticks=[], ylim=(len(collections) - 0.5, -0.5))
    axes.set_yticks(range(len(collections)), collections)
    axes.margins(x=0.2)
    axes.spines["bottom"].set_visible(False)


def bar_figure(panels: dict[str, Bars]) -> Figure | None:
    """The panels side by side, each under its key."""
    panels = {title: bars for title, bars in panels.items() if bars}
    collections = list(dict.fromkeys(name for bars in panels.values() for name in bars))
    if not collections:
        return None
    figure = Figure(figsize=(5 * PANEL_INCHES, 0.55 * len(collections) + 0.9), layout="constrained")
    grid = figure.subplots(1, len(panels), sharey=True, squeeze=False)
    for axes, (title, bars) in zip(grid[0], panels.items(), strict=True):
        draw_bars(axes, bars, collections)
        axes.set_title(title, fontsize="medium")
    return finished(figure)
