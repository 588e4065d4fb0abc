"""Cartesian coordinates: RTN with either velocity, CCSDS LVLH, and absolute inertial states."""

import numpy as np

from relcore.arrays import Array, Components
from relcore.coordinates.base import Coordinates, once_per_track
from relcore.kernels.compiler import formula
from relcore.kernels.loops import evaluate
from relcore.track import Track

CARTESIAN_LABELS = ("x_m", "y_m", "z_m", "vx_mps", "vy_mps", "vz_mps")


@once_per_track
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


@formula
def _spread(axes: Components, x: Array, y: Array, z: Array) -> Components:
    return (
        axes[0] * x + axes[3] * y + axes[6] * z,
        axes[1] * x + axes[4] * y + axes[7] * z,
        axes[2] * x + axes[5] * y + axes[8] * z,
    )


@formula
def inertial_from_rtn(deputy: Components, frame: Components, _: Components) -> Components:
    """The inverse of `rtn_from_inertial`."""
    axes, rate = frame[6:15], frame[15]
    x, y, z = _spread(axes, deputy[0], deputy[1], deputy[2])
    u, v, w = _spread(axes, deputy[3] - rate * deputy[1], deputy[4] + rate * deputy[0], deputy[5])
    return frame[0] + x, frame[1] + y, frame[2] + z, frame[3] + u, frame[4] + v, frame[5] + w


def _inertial_to_rtn(values: Array, chief: Track) -> Array:
    return evaluate(rtn_from_inertial, values, frame_instants(chief))


def _rtn_to_inertial(values: Array, chief: Track) -> Array:
    return evaluate(inertial_from_rtn, values, frame_instants(chief))


def _add_spin(values: Array, rate: Array) -> Array:
    result = values.copy()
    result[..., 3] -= rate * values[..., 1]
    result[..., 4] += rate * values[..., 0]
    return result


def _unchanged(values: Array, _: Track) -> Array:
    return values


# LVLH by rows: x = T, y = −N and z = −R.
_LVLH_AXES = np.kron(np.eye(2), [[0.0, 1.0, 0.0], [0.0, 0.0, -1.0], [-1.0, 0.0, 0.0]])

RTN = Coordinates("rtn", CARTESIAN_LABELS, _unchanged, _unchanged, affine=True, cost_ns=0)
INERTIAL = Coordinates(
    "inertial", CARTESIAN_LABELS, _inertial_to_rtn, _rtn_to_inertial, affine=True, cost_ns=15
)
RTN_INERTIAL_VELOCITY = Coordinates(
    "rtn-inertial-velocity",
    ("x_m", "y_m", "z_m", "inertial_vx_mps", "inertial_vy_mps", "inertial_vz_mps"),
    lambda values, chief: _add_spin(values, -chief.rate),
    lambda values, chief: _add_spin(values, chief.rate),
    affine=True,
    cost_ns=15,
)
LVLH = Coordinates(
    "lvlh",
    ("lvlh_x_m", "lvlh_y_m", "lvlh_z_m", "lvlh_vx_mps", "lvlh_vy_mps", "lvlh_vz_mps"),
    lambda values, _: (values.reshape(-1, 6) @ _LVLH_AXES).reshape(values.shape),
    lambda values, _: (values.reshape(-1, 6) @ _LVLH_AXES.T).reshape(values.shape),
    affine=True,
    cost_ns=15,
)
COORDINATES = (RTN, INERTIAL, RTN_INERTIAL_VELOCITY, LVLH)
