"""Propagation in one call."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import pairwise

from numpy.typing import ArrayLike

from relcore import recycling
from relcore.arrays import Array
from relcore.errors import Advisory
from relcore.manoeuvres import Manoeuvre
from relcore.modal_bases import modal_constants
from relcore.models.options import NO_OPTIONS, ModelOptions
from relcore.orbit import Orbit
from relcore.plan import ModelChoice, Plan
from relcore.selection import make_plan
from relcore.times import TimeGrid


@dataclass(frozen=True, eq=False)
class Trajectories:
    """The result of `propagate`."""

    model: str
    times_s: Array
    """`[T]`."""
    states: Array
    """`[N, T, 6]`."""
    stms: Array | None
    """∂(output state)/∂(input state): `[1, T, 6, 6]` if shared, else `[N, T, 6, 6]`."""
    modal_constants: Array | None
    """`[N, 6]`, the drift mode last."""
    warnings: tuple[Advisory, ...]
    model_choice: ModelChoice | None = None
    """Set if the model asked for was `auto`."""


def propagate(
    model: str,
    chief: Orbit,
    states: ArrayLike,
    times_s: TimeGrid | ArrayLike,
    *,
    coordinates: str = "rtn",
    output_coordinates: str = "rtn",
    options: ModelOptions = NO_OPTIONS,
    include_stms: bool = False,
    include_modal_constants: bool = False,
    modal_basis: str = "regular",
    manoeuvres: Sequence[Manoeuvre] = (),
    threads: int = 1,
) -> Trajectories:
    """Propagate deputies `[N, 6]` to times in seconds from the chief's epoch. All in SI.

    The model `auto` picks the cheapest that meets `options.tolerance_m` under `options.forces`.
    Raises `InputError`, naming the field and the remedy, for what cannot be computed.
    """
    plan = make_plan(
        model,
        chief,
        states,
        times_s,
        coordinates=coordinates,
        output_coordinates=output_coordinates,
        options=options,
        include_stms=include_stms,
        manoeuvres=manoeuvres,
    )
    constants, warnings = None, plan.warnings
    if include_modal_constants:
        constants, basis_warnings = modal_constants(chief, plan.initial_rtn, modal_basis)
        warnings = warnings + basis_warnings
    trajectories, stms = compute(plan, threads)
    return Trajectories(
        plan.model.name,
        plan.times[:],
        trajectories,
        stms,
        constants,
        tuple(warnings),
        plan.model_choice,
    )


def compute(plan: Plan, threads: int = 1) -> tuple[Array, Array | None]:
    """All the states and STMs of a plan."""
    if plan.block_count == 1:
        only = plan.block(0)
        return only.states, only.stms
    states = recycling.empty(plan.states_shape)
    stms = recycling.empty(plan.stms_shape) if plan.stms_shape else None

    def fill(places: list[tuple[slice, slice]]) -> None:
        for place in places:
            part = states[place]
            block = plan.rectangle(*place, part)
            if block.states is not part:
                part[...] = block.states
            if stms is not None and block.stms is not None:
                stms[place] = block.stms

    tiles = plan.tiles()
    if threads <= 1:
        fill(tiles)
        return states, stms
    # Long runs keep threads off each other's memory pages.
    ends = [len(tiles) * k // threads for k in range(threads + 1)]
    with ThreadPoolExecutor(threads) as pool:
        list(pool.map(fill, (tiles[start:stop] for start, stop in pairwise(ends))))
    return states, stms
