"""The J2 and differential-drag STMs in mean relative orbital elements.

`koenig`: Koenig, Guffanti and D'Amico, "New State Transition Matrices for Spacecraft Relative
Motion in Perturbed Orbits", in singular, quasi-nonsingular or nonsingular elements, with the
density-model-free drag terms for any eccentricity. The drag rates turn with the line of apsides.

`gaias`: Gaias, Ardaens and Montenbruck, "Model of J2 Perturbed Satellite Relative Motion with
Time-Varying Differential Drag". It drops every term that has the chief's eccentricity as a factor,
and its drag rates stay fixed to the line of nodes.

Both were derived from the papers' definitions, without the papers at hand.
"""

import math

import numpy as np

from relcore.arrays import Array
from relcore.averaging.element_sets import ElementSet
from relcore.coordinates.cartesian import RTN
from relcore.errors import InputError, look_up
from relcore.models.base import Model
from relcore.models.linear_secular import LinearSecular
from relcore.models.options import ModelOptions

_FORMS = {
    "singular": ElementSet.SINGULAR,
    "quasi-nonsingular": ElementSet.QUASI_NONSINGULAR,
    "nonsingular": ElementSet.NONSINGULAR,
}
_FORM_FIELD = "model_options.roe_form"
_LEAST_ECCENTRICITY = 1e-6
_LEAST_SINE = 1e-5


class _Koenig(LinearSecular):
    takes_drag = True

    def element_set(self, options: ModelOptions) -> ElementSet:
        if options.roe_form is None:
            return super().element_set(options)
        kind = look_up(_FORMS, options.roe_form, _FORM_FIELD)
        if kind is ElementSet.NONSINGULAR:
            return self.nodeless_set()
        if 1 - self.chief_shape[2] ** 2 < _LEAST_SINE**2:
            raise InputError(
                _FORM_FIELD,
                "this form needs a node, and the chief is equatorial; use nonsingular, or leave "
                "it unset",
            )
        if kind is ElementSet.SINGULAR and math.hypot(*self.chief_mean[:2]) < _LEAST_ECCENTRICITY:
            raise InputError(
                _FORM_FIELD,
                "the singular form needs a periapsis, and the chief's mean orbit is circular; use "
                "quasi-nonsingular, or leave it unset",
            )
        return kind


class _Gaias(LinearSecular):
    takes_drag = True

    def reference(self) -> Array:
        return self.elements * np.array([1, 1, 0, 0, 1, 1])

    def drag_responses(self, times_s: Array) -> Array:
        # Each increment of δe turns with the periapsis from the moment that drag adds it.
        half_turn = 0.5 * self.chief_rates[1] * times_s
        responses = super().drag_responses(times_s)
        vector = responses[1:, :, 2] + 1j * responses[1:, :, 3]
        vector *= np.exp(-1j * half_turn) * np.sinc(half_turn / math.pi)
        responses[1:, :, 2], responses[1:, :, 3] = vector.real, vector.imag
        return responses


MODELS = (
    Model(
        name="koenig",
        summary="Secular J2 and differential drag, linear in mean relative orbital elements",
        source="Koenig, Guffanti and D'Amico, \"New State Transition Matrices for Spacecraft "
        'Relative Motion in Perturbed Orbits"; rederived without the paper',
        assumptions="First order in J2 and in δa, δe and δi; any eccentricity and δλ",
        coordinates=RTN,
        forces="j2",
        propagator=_Koenig,
        options=("roe_form", "drag_rates"),
    ),
    Model(
        name="gaias",
        summary="Secular J2 and differential drag in mean relative orbital elements, near-circular",
        source='Gaias, Ardaens and Montenbruck, "Model of J2 Perturbed Satellite Relative Motion '
        'with Time-Varying Differential Drag"; rederived without the paper',
        assumptions="Near-circular chief; first order in J2 and in δa, δe and δi",
        coordinates=RTN,
        forces="j2",
        propagator=_Gaias,
        options=("drag_rates",),
        largest_eccentricity=0.01,
    ),
)
