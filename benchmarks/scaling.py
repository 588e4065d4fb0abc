"""Ten times the work on one core, for every model, and the same work on two cores."""

import functools
import os
import time
from collections.abc import Callable

from measuring import best_seconds, on_fresh_pages, report, use_cores
from workloads import workload

from relcore.models import all_models


def two_cores() -> None:
    print("\nA kepler batch of 4,000 × 1,000")
    if (os.cpu_count() or 1) < 2 or not use_cores(2):
        print("  needs two cores")
        return
    load = workload(4000, 1000)
    cases = {str(k): functools.partial(load.propagate, "kepler", threads=k) for k in (1, 2)}
    seconds = best_seconds(cases, 15)
    report("two cores: times faster than one", seconds["1"] / seconds["2"], at_least=1.6)


def ten_times(case: Callable[[], object]) -> None:
    for _ in range(10):
        case()


def tenfold() -> None:
    use_cores(1)
    print("\nTen times the deputies, and ten times the times, over 1,000 × 1,000")
    loads = {"base": workload(1000, 1000), "deputies": workload(10_000, 1000)}
    loads["times"] = workload(1000, 10_000)
    for name, model in all_models().items():
        if model.forces == "full":
            continue
        cases = {key: functools.partial(load.propagate, name) for key, load in loads.items()}
        # Results of 480 MB are never reused, so the base must pay for fresh pages too. It runs ten
        # times, since the best of a short case would gain more from a quiet spell.
        cases["base"] = functools.partial(ten_times, on_fresh_pages(cases["base"]))
        seconds = best_seconds(cases, 5, time.process_time)
        worst = 10 * max(seconds["deputies"], seconds["times"]) / seconds["base"]
        report(f"{name} ({100 * seconds['base']:.0f} ns per state)", worst, at_most=11)


if __name__ == "__main__":
    two_cores()
    tenfold()
