"""Real orbits and CCSDS samples, which are kept beside the repository and not in it."""

import os
from pathlib import Path

import numpy as np
import pytest

DATA = Path(os.environ.get("RELPROP_TEST_DATA", Path(__file__).parents[3] / "shared" / "data"))


def data_path(name):
    """The path of a data file or folder. Skips the test if it is absent, except in CI."""
    if not (DATA / name).exists():
        give_up = pytest.fail if os.environ.get("CI") else pytest.skip
        give_up(f"needs {name} under RELPROP_TEST_DATA")
    return DATA / name


def grace_fo():
    """Times, and the inertial states of GRACE-FO C and D in SI."""

    def states(name):
        lines = data_path(f"grace-fo/{name}").read_text().splitlines()
        return 1e3 * np.array([line.split()[1:7] for line in lines if line[:2] == "20"], float)

    chief, deputy = states("grace-c.oem"), states("grace-d.oem")
    return 30.0 * np.arange(len(chief)), chief, deputy
