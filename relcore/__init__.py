"""Spacecraft relative motion: arrays in, arrays out, all in SI and radians.

The names exported here are the public interface; other modules may change between releases.
"""

from relcore.bodies import Body
from relcore.errors import InputError
from relcore.manoeuvres import Manoeuvre
from relcore.models.options import DragRates, ModelOptions, Spacecraft
from relcore.orbit import Orbit
from relcore.propagation import Trajectories, propagate
from relcore.times import TimeGrid

__all__ = [
    "Body",
    "DragRates",
    "InputError",
    "Manoeuvre",
    "ModelOptions",
    "Orbit",
    "Spacecraft",
    "TimeGrid",
    "Trajectories",
    "propagate",
]
