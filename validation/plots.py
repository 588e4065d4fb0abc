"""The two figures of docs/accuracy.md."""

import io
from pathlib import Path

from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from PIL import Image

from validation.sweeps import Sweep

_COLOURS = (*colormaps["tab10"](range(10)), "navy", "black")
# Several models coincide, so neighbours differ in their dashes too.
_DASHES = ("-", "--", "-", ":", "-.", "-")


def _draw(axes: Axes, sweep: Sweep, relative: bool = False) -> None:
    for index, (label, errors_m) in enumerate(sweep.errors_m.items()):
        values = errors_m / sweep.points if relative else errors_m
        style = {"color": _COLOURS[index], "linestyle": _DASHES[index % len(_DASHES)]}
        axes.loglog(sweep.points, values, marker=".", markersize=4, label=label, **style)
    axes.grid(alpha=0.3)


def _save(figure: Figure, path: Path, columns: int) -> None:
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False)
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=90)
    # A palette makes the file a third of the size.
    image = Image.open(drawn).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE)
    image.save(path, optimize=True)


def draw_survey(results: dict[str, dict[int, Sweep]], path: Path) -> None:
    """A row for each scenario and a column for each truth: the survey's Figs. 4 to 12."""
    figure = Figure(figsize=(11, 10.5), layout="constrained")
    grid = figure.subplots(3, len(results), sharex="row", sharey="row")
    labels = {
        1: "eccentricity, with aδe = aδi = 100 m",
        2: "aδe = aδi (m), with e = 0.001",
        3: "aδe = aδi (m), with e = 0.5",
    }
    for row, (number, label) in zip(grid, labels.items(), strict=True):
        for axes, (truth, scenarios) in zip(row, results.items(), strict=True):
            _draw(axes, scenarios[number])
            axes.set(xlabel=label, title=f"Scenario {number} against {truth}")
        row[0].set_ylabel("ν over 24 h (m)")
    _save(figure, path, columns=6)


def draw_willis(eccentricity: Sweep, separation: dict[float, Sweep], path: Path) -> None:
    """Willis, Lovell and D'Amico's Figs. 8 to 11."""
    figure = Figure(figsize=(11, 8), layout="constrained")
    top, bottom = figure.subplots(2, 2, sharey="row")
    for axes, number in zip(top, (8, 9), strict=True):
        _draw(axes, eccentricity)
        axes.set(xlabel="eccentricity", title=f"Fig. {number}: aδe = aδi = 2 km")
    top[0].set(xscale="linear", ylabel="largest position error in 10 orbits (m)")
    for axes, number, (e, sweep) in zip(bottom, (10, 11), separation.items(), strict=True):
        _draw(axes, sweep, relative=True)
        axes.set(xlabel="aδe = aδi (m)", title=f"Fig. {number}: e = {e:g}")
    bottom[0].set_ylabel("largest position error / aδe")
    _save(figure, path, columns=5)
