"""RTN, and absolute inertial states."""

import numpy as np

from relcore.arrays import Array, Components
from relcore.coordinates.base import Coordinates
from relcore.kernels.compiler import formula
from relcore.kernels.loops import evaluate
from relcore.track import Track

CARTESIAN_LABELS = ("x_m", "y_m", "z_m", "vx_mps", "vy_mps", "vz_mps")


def frame_instants(chief: Track) -> Array:
    """`[16, T]`: the chief's state, its RTN axes by rows, and their rate."""
    return np.vstack([chief.states.T, chief.axes.reshape(-1, 9).T, chief.rate])


@formula
def _resolve(axes: Components, x: Array, y: Array, z: Array) -> Components:
    return (
        axes[0] * x + axes[1] * y + axes[2] * z,
        axes[3] * x + axes[4] * y + axes[5] * z,
        axes[6] * x + axes[7] * y + axes[8] * z,
    )


@formula
def rtn_from_inertial(deputy: Components, frame: Components, _: Components) -> Components:
    """One relative state from one absolute state and a column of `frame_instants`."""
    axes, rate = frame[6:15], frame[15]
    x, y, z = _resolve(axes, deputy[0] - frame[0], deputy[1] - frame[1], deputy[2] - frame[2])
    u, v, w = _resolve(axes, deputy[3] - frame[3], deputy[4] - frame[4], deputy[5] - frame[5])
    return x, y, z, u + rate * y, v - rate * x, w


def _inertial_to_rtn(values: Array, chief: Track) -> Array:
    return evaluate(rtn_from_inertial, values, frame_instants(chief))


def _rtn_to_inertial(values: Array, chief: Track) -> Array:
    offset = values.copy()
    offset[..., 3] -= chief.rate * values[..., 1]
    offset[..., 4] += chief.rate * values[..., 0]
    turned = offset.reshape(*values.shape[:2], 2, 3) @ chief.axes
    return turned.reshape(values.shape) + chief.states


def _unchanged(values: Array, _: Track) -> Array:
    return values


RTN = Coordinates("rtn", CARTESIAN_LABELS, _unchanged, _unchanged, affine=True, cost_ns=0)
INERTIAL = Coordinates(
    "inertial", CARTESIAN_LABELS, _inertial_to_rtn, _rtn_to_inertial, affine=True
)
COORDINATES = (RTN, INERTIAL)
