"""Spacecraft relative motion: arrays in, arrays out, all in SI and radians.

The names exported here are the public interface; other modules may change between releases.
"""

from relcore.bodies import Body
from relcore.bounded import make_bounded
from relcore.comparison import compare
from relcore.conversion import convert
from relcore.covariance import propagate_covariance
from relcore.design import design_formation
from relcore.errors import InputError
from relcore.frames import anchor_at
from relcore.manoeuvres import Manoeuvre
from relcore.models.options import DragRates, ModelOptions, Spacecraft
from relcore.orbit import Orbit
from relcore.propagation import Trajectories, propagate
from relcore.safety import assess_safety
from relcore.shapes import (
    GeneralCircular,
    LeaderFollower,
    Periodic,
    ProjectedCircular,
    SafetyEllipse,
)
from relcore.times import TimeGrid
from relcore.transfer import plan_transfer

__all__ = [
    "Body",
    "DragRates",
    "GeneralCircular",
    "InputError",
    "LeaderFollower",
    "Manoeuvre",
    "ModelOptions",
    "Orbit",
    "Periodic",
    "ProjectedCircular",
    "SafetyEllipse",
    "Spacecraft",
    "TimeGrid",
    "Trajectories",
    "anchor_at",
    "assess_safety",
    "compare",
    "convert",
    "design_formation",
    "make_bounded",
    "plan_transfer",
    "propagate",
    "propagate_covariance",
]
