from relprop.v1 import common_pb2 as _common_pb2
from relprop.v1 import spacecraft_pb2 as _spacecraft_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ComputeFloquetModesRequest(_message.Message):
    __slots__ = ("chief", "terminator_orbit", "sampled_plant", "deputies", "initial_states", "times", "periods", "include_contributions", "include_transformations", "central_body")
    CHIEF_FIELD_NUMBER: _ClassVar[int]
    TERMINATOR_ORBIT_FIELD_NUMBER: _ClassVar[int]
    SAMPLED_PLANT_FIELD_NUMBER: _ClassVar[int]
    DEPUTIES_FIELD_NUMBER: _ClassVar[int]
    INITIAL_STATES_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    PERIODS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_CONTRIBUTIONS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_TRANSFORMATIONS_FIELD_NUMBER: _ClassVar[int]
    CENTRAL_BODY_FIELD_NUMBER: _ClassVar[int]
    chief: _spacecraft_pb2.Chief
    terminator_orbit: TerminatorOrbit
    sampled_plant: SampledPlant
    deputies: _spacecraft_pb2.Deputies
    initial_states: _containers.RepeatedScalarFieldContainer[float]
    times: _common_pb2.Times
    periods: float
    include_contributions: bool
    include_transformations: bool
    central_body: _common_pb2.CentralBody
    def __init__(self, chief: _Optional[_Union[_spacecraft_pb2.Chief, _Mapping]] = ..., terminator_orbit: _Optional[_Union[TerminatorOrbit, _Mapping]] = ..., sampled_plant: _Optional[_Union[SampledPlant, _Mapping]] = ..., deputies: _Optional[_Union[_spacecraft_pb2.Deputies, _Mapping]] = ..., initial_states: _Optional[_Iterable[float]] = ..., times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., periods: _Optional[float] = ..., include_contributions: _Optional[bool] = ..., include_transformations: _Optional[bool] = ..., central_body: _Optional[_Union[_common_pb2.CentralBody, _Mapping]] = ...) -> None: ...

class TerminatorOrbit(_message.Message):
    __slots__ = ("mu_m3ps2", "radius_m", "sun_distance_m", "radiation_acceleration_mps2", "period_s")
    MU_M3PS2_FIELD_NUMBER: _ClassVar[int]
    RADIUS_M_FIELD_NUMBER: _ClassVar[int]
    SUN_DISTANCE_M_FIELD_NUMBER: _ClassVar[int]
    RADIATION_ACCELERATION_MPS2_FIELD_NUMBER: _ClassVar[int]
    PERIOD_S_FIELD_NUMBER: _ClassVar[int]
    mu_m3ps2: float
    radius_m: float
    sun_distance_m: float
    radiation_acceleration_mps2: float
    period_s: float
    def __init__(self, mu_m3ps2: _Optional[float] = ..., radius_m: _Optional[float] = ..., sun_distance_m: _Optional[float] = ..., radiation_acceleration_mps2: _Optional[float] = ..., period_s: _Optional[float] = ...) -> None: ...

class SampledPlant(_message.Message):
    __slots__ = ("times_s", "matrices", "period_s")
    TIMES_S_FIELD_NUMBER: _ClassVar[int]
    MATRICES_FIELD_NUMBER: _ClassVar[int]
    PERIOD_S_FIELD_NUMBER: _ClassVar[int]
    times_s: _containers.RepeatedScalarFieldContainer[float]
    matrices: _common_pb2.Array
    period_s: float
    def __init__(self, times_s: _Optional[_Iterable[float]] = ..., matrices: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., period_s: _Optional[float] = ...) -> None: ...

class ComputeFloquetModesResponse(_message.Message):
    __slots__ = ("modes", "column_labels", "period_s", "transformation_period_s", "harmonics", "discarded_fraction", "transition_error", "monodromy_matrix", "constant_matrix", "jordan_basis", "jordan_form", "condition_number", "times_s", "mode_shapes", "server_version", "modal_constants", "states", "state_errors", "contributions", "transformations", "terminator_state", "warnings", "epoch")
    MODES_FIELD_NUMBER: _ClassVar[int]
    COLUMN_LABELS_FIELD_NUMBER: _ClassVar[int]
    PERIOD_S_FIELD_NUMBER: _ClassVar[int]
    TRANSFORMATION_PERIOD_S_FIELD_NUMBER: _ClassVar[int]
    HARMONICS_FIELD_NUMBER: _ClassVar[int]
    DISCARDED_FRACTION_FIELD_NUMBER: _ClassVar[int]
    TRANSITION_ERROR_FIELD_NUMBER: _ClassVar[int]
    MONODROMY_MATRIX_FIELD_NUMBER: _ClassVar[int]
    CONSTANT_MATRIX_FIELD_NUMBER: _ClassVar[int]
    JORDAN_BASIS_FIELD_NUMBER: _ClassVar[int]
    JORDAN_FORM_FIELD_NUMBER: _ClassVar[int]
    CONDITION_NUMBER_FIELD_NUMBER: _ClassVar[int]
    TIMES_S_FIELD_NUMBER: _ClassVar[int]
    MODE_SHAPES_FIELD_NUMBER: _ClassVar[int]
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    MODAL_CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    STATE_ERRORS_FIELD_NUMBER: _ClassVar[int]
    CONTRIBUTIONS_FIELD_NUMBER: _ClassVar[int]
    TRANSFORMATIONS_FIELD_NUMBER: _ClassVar[int]
    TERMINATOR_STATE_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    modes: _containers.RepeatedCompositeFieldContainer[FloquetMode]
    column_labels: _containers.RepeatedScalarFieldContainer[str]
    period_s: float
    transformation_period_s: float
    harmonics: int
    discarded_fraction: float
    transition_error: float
    monodromy_matrix: _common_pb2.Array
    constant_matrix: _common_pb2.Array
    jordan_basis: _common_pb2.Array
    jordan_form: _common_pb2.Array
    condition_number: float
    times_s: _containers.RepeatedScalarFieldContainer[float]
    mode_shapes: _common_pb2.Array
    server_version: str
    modal_constants: _common_pb2.Array
    states: _common_pb2.Array
    state_errors: _common_pb2.Array
    contributions: _common_pb2.Array
    transformations: _common_pb2.Array
    terminator_state: _spacecraft_pb2.CartesianState
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    epoch: str
    def __init__(self, modes: _Optional[_Iterable[_Union[FloquetMode, _Mapping]]] = ..., column_labels: _Optional[_Iterable[str]] = ..., period_s: _Optional[float] = ..., transformation_period_s: _Optional[float] = ..., harmonics: _Optional[int] = ..., discarded_fraction: _Optional[float] = ..., transition_error: _Optional[float] = ..., monodromy_matrix: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., constant_matrix: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., jordan_basis: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., jordan_form: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., condition_number: _Optional[float] = ..., times_s: _Optional[_Iterable[float]] = ..., mode_shapes: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., server_version: _Optional[str] = ..., modal_constants: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., states: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., state_errors: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., contributions: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., transformations: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., terminator_state: _Optional[_Union[_spacecraft_pb2.CartesianState, _Mapping]] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ..., epoch: _Optional[str] = ...) -> None: ...

class FloquetMode(_message.Message):
    __slots__ = ("name", "growth_rate_ps", "frequency_radps", "exponent_error_ps", "multiplier_real", "multiplier_imaginary", "drift_order")
    NAME_FIELD_NUMBER: _ClassVar[int]
    GROWTH_RATE_PS_FIELD_NUMBER: _ClassVar[int]
    FREQUENCY_RADPS_FIELD_NUMBER: _ClassVar[int]
    EXPONENT_ERROR_PS_FIELD_NUMBER: _ClassVar[int]
    MULTIPLIER_REAL_FIELD_NUMBER: _ClassVar[int]
    MULTIPLIER_IMAGINARY_FIELD_NUMBER: _ClassVar[int]
    DRIFT_ORDER_FIELD_NUMBER: _ClassVar[int]
    name: str
    growth_rate_ps: float
    frequency_radps: float
    exponent_error_ps: float
    multiplier_real: float
    multiplier_imaginary: float
    drift_order: int
    def __init__(self, name: _Optional[str] = ..., growth_rate_ps: _Optional[float] = ..., frequency_radps: _Optional[float] = ..., exponent_error_ps: _Optional[float] = ..., multiplier_real: _Optional[float] = ..., multiplier_imaginary: _Optional[float] = ..., drift_order: _Optional[int] = ...) -> None: ...
