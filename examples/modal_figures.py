"""Redraws the content of Figures 3 to 7 of Burnett and Schaub, "Geometric Perspectives on
Fundamental Solutions in the Linearized Satellite Relative Motion Problem".

    python examples/modal_figures.py [FOLDER] [--server HOST:PORT]
"""

import argparse
import contextlib
import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from relprop_client import Client, local_server

MOLNIYA = {
    "keplerian": {
        "semi_major_axis_km": 26600,
        "eccentricity": 0.74,
        "inclination_deg": 63.4,
        "raan_deg": 0,
        "argument_of_periapsis_deg": 270,
        "true_anomaly_deg": 90,
    }
}
PROBLEM = {"chief": MOLNIYA, "modal_basis": "cartesian"}
R, T, N = 0, 1, 2


def normalised(path):
    return path[:, :3] / np.linalg.norm(path[:, :3], axis=1).max()


def trace(axes, across, up, **style):
    (line,) = axes.plot(across, up, **style)
    axes.plot(across[0], up[0], "x", color=line.get_color())
    return line


def planar(title, unit):
    figure = Figure(figsize=(9, 6), layout="constrained")
    axes = figure.subplots()
    axes.set(title=title, xlabel=f"along-track{unit}", ylabel=f"radial{unit}")
    axes.set_aspect("equal", "datalim")
    return figure, axes


def normalised_modes(client):
    modes = client.decompose_modes(PROBLEM, periods=3)
    names = [f"mode {k}: {name}" for k, name in enumerate(modes.mode_names, start=1)]
    in_plane, axes = planar("Figure 3: normalised in-plane modes, over three orbits", "")
    for k in (0, 2, 4, 5):
        path = normalised(modes.mode_shapes[k])
        trace(axes, path[:, T], path[:, R], color=f"C{k}", label=names[k])

    out_of_plane = Figure(figsize=(9, 5), layout="constrained")
    axes = out_of_plane.subplots()
    for k in (1, 3):
        height = normalised(modes.mode_shapes[k])[:, N]
        trace(axes, modes.times_s / modes.period_s, height, color=f"C{k}", label=names[k])
    axes.set(title="Figure 4: normalised out-of-plane modes", xlabel="orbits", ylabel="cross-track")
    return in_plane, out_of_plane


def example_orbit(client):
    # δe = 0.002 at the same true anomaly, and δi = 0.2°. With ω = 270°, δe is −δq2.
    elements = "quasi-nonsingular-differences"
    constants = client.decompose_modes(
        PROBLEM,
        deputies={"coordinates": elements, "values": [0, 0, math.radians(0.2), 0, -0.002, 0]},
        working_coordinates=elements,
    ).modal_constants
    orbit = client.decompose_modes(
        PROBLEM, modal_constants=constants, periods=1, include_contributions=True
    )
    path, terms = orbit.states[0] / 1e3, orbit.contributions[0] / 1e3

    spatial = Figure(figsize=(8, 7), layout="constrained")
    axes = spatial.add_subplot(projection="3d")
    axes.plot(path[:, T], path[:, N], path[:, R], "k", label="relative orbit")
    axes.plot(path[:1, T], path[:1, N], path[:1, R], "kx")
    axes.plot([0], [0], [0], "r+", label="chief")
    axes.set(xlabel="along-track (km)", ylabel="cross-track (km)", zlabel="radial (km)")
    axes.set_title("Figure 5: δe = 0.002 and δi = 0.2°")
    axes.set_box_aspect(None, zoom=0.88)

    # From f = 90°, the anomaly has advanced by π when E = −arccos e.
    half = round((1 - math.acos(0.74) / math.pi) * (len(path) - 1))
    split, axes = planar("Figure 6: its planar part as a sum, with dots at f = 270°", " (km)")
    curves = [(terms[k], f"C{k}", f"mode {k + 1}: {orbit.mode_names[k]}") for k in (0, 2, 4)]
    for curve, colour, label in [*curves, (path, "k", "sum")]:
        trace(axes, curve[:, T], curve[:, R], color=colour, label=label)
        axes.plot(curve[half, T], curve[half, R], "o", color=colour)
    return spatial, split


def bounded_family(client):
    family = client.find_bounded_orbits(PROBLEM, position_km=[0.08, 0.09, 0], periods=1)
    figure, axes = planar("Figure 7: bounded orbits through (0.08, 0.09) km", " (km)")
    for path, start in zip(family.states / 1e3, family.initial_states, strict=True):
        axes.plot(path[:, T], path[:, R], label=f"radial rate {start[3]:.3f} m/s")
    axes.plot(0.09, 0.08, "kx", markersize=10)
    return figure


def main():
    parser = argparse.ArgumentParser(description="Redraw Burnett and Schaub's Figures 3 to 7.")
    parser.add_argument("folder", nargs="?", default="build/modal-figures", type=Path)
    parser.add_argument("--server", metavar="HOST:PORT", help="default: start one")
    options = parser.parse_args()
    with contextlib.ExitStack() as stack:
        address = options.server or stack.enter_context(local_server())
        client = stack.enter_context(Client(address))
        figures = [*normalised_modes(client), *example_orbit(client), bounded_family(client)]
    options.folder.mkdir(parents=True, exist_ok=True)
    for number, figure in enumerate(figures, start=3):
        figure.axes[0].grid(alpha=0.3)
        figure.axes[0].legend(fontsize="small")
        figure.savefig(path := options.folder / f"figure-{number}.png", dpi=100)
        print(path)


if __name__ == "__main__":
    main()
