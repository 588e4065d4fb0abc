"""Sends the real GRACE-FO pair through a local server, and shows what the Earth's shape does."""

import statistics
import time
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from relprop_client import Client, Trajectories, load_scenario, local_server

SCENARIO = load_scenario(Path(__file__).with_name("grace-fo.yaml"))
PLOT = Path("out/grace-fo.png")
MODELS = ("kepler", "brouwer", "numerical-zonal")
# Where GRACE-FO D really was after 12 h, in RTN, from the orbits credited in the scenario.
FLOWN_M = np.array([-2714.35, -205101.15, -201.48])


def latency_ms(client: Client, model: str) -> float:
    """The median time for the trajectory alone, from request to NumPy array."""
    samples = []
    for _ in range(21):
        started = time.perf_counter()
        client.propagate(SCENARIO, model=model, include_stms=False)
        samples.append(1e3 * (time.perf_counter() - started))
    return statistics.median(samples)


def draw(results: dict[str, Trajectories]) -> None:
    figure = Figure(figsize=(11, 7), layout="constrained")
    figure.suptitle("GRACE-FO D seen from GRACE-FO C")
    *components, errors = figure.subplots(2, 2, sharex=True).flat
    integrated = results["numerical-zonal"]
    hours = integrated.times_s / 3600
    for model in ("kepler", "brouwer"):
        position = results[model].states[0, :, :3]
        for axes, values in zip(components, position.T, strict=True):
            axes.plot(hours, values / 1e3, label=model)
        gap = np.linalg.norm(position - integrated.states[0, :, :3], axis=1)
        errors.semilogy(hours[1:], gap[1:])
    labels = ("radial (km)", "along-track (km)", "cross-track (km)", "gap to numerical-zonal (m)")
    for axes, label in zip(figure.axes, labels, strict=True):
        axes.set_ylabel(label)
        axes.grid(alpha=0.3)
    figure.supxlabel("hours from the epoch", fontsize="medium")
    components[1].legend()
    PLOT.parent.mkdir(exist_ok=True)
    figure.savefig(PLOT, dpi=110)


def main() -> None:
    print("Starting a server. The first run compiles its kernels, which takes up to a minute.")
    with local_server() as address, Client(address) as client:
        results = {model: client.propagate(SCENARIO, model=model) for model in MODELS}
        latencies = {model: latency_ms(client, model) for model in MODELS}

    brouwer = results["brouwer"]
    ranges_km = np.linalg.norm(brouwer.states[0, :, :3], axis=1) / 1e3
    print(f"\nGRACE-FO D from C over 12 h: range {ranges_km.min():.2f} to {ranges_km.max():.2f} km")
    print(f"\n{'Position after 12 h':<20}{'x (m)':>10}{'y (m)':>12}{'z (m)':>10}{'miss (m)':>10}")
    ends = {model: result.states[0, -1, :3] for model, result in results.items()}
    for name, (x, y, z) in (ends | {"as flown": FLOWN_M}).items():
        print(f"{name:<20}{x:10.1f}{y:12.1f}{z:10.1f}{np.linalg.norm((x, y, z) - FLOWN_M):10.1f}")
    with np.printoptions(formatter={"float": "{:11.4g}".format}, linewidth=100):
        print(f"\nSTM of brouwer, from the inertial state to RTN at 12 h\n{brouwer.stms[0, -1]}")
        print(f"\nModal constants (m), the drift mode last\n{brouwer.modal_constants[0]}")
    print(f"\nLatency for {len(brouwer.times_s):,} states over gRPC")
    for model, milliseconds in latencies.items():
        print(f"{model:<20}{milliseconds:10.1f} ms")
    draw(results)
    print(f"\nWrote {PLOT}")


if __name__ == "__main__":
    main()
