from relprop.v1 import common_pb2 as _common_pb2
from relprop.v1 import coordinates_pb2 as _coordinates_pb2
from relprop.v1 import modal_basis_pb2 as _modal_basis_pb2
from relprop.v1 import models_pb2 as _models_pb2
from relprop.v1 import propagate_pb2 as _propagate_pb2
from relprop.v1 import spacecraft_pb2 as _spacecraft_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class DecomposeModesRequest(_message.Message):
    __slots__ = ("chief", "deputies", "modal_constants", "modal_basis", "working_coordinates", "times", "periods", "include_contributions", "include_transformations", "transformations_by_anomaly", "central_body")
    CHIEF_FIELD_NUMBER: _ClassVar[int]
    DEPUTIES_FIELD_NUMBER: _ClassVar[int]
    MODAL_CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    MODAL_BASIS_FIELD_NUMBER: _ClassVar[int]
    WORKING_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    PERIODS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_CONTRIBUTIONS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_TRANSFORMATIONS_FIELD_NUMBER: _ClassVar[int]
    TRANSFORMATIONS_BY_ANOMALY_FIELD_NUMBER: _ClassVar[int]
    CENTRAL_BODY_FIELD_NUMBER: _ClassVar[int]
    chief: _spacecraft_pb2.Chief
    deputies: _spacecraft_pb2.Deputies
    modal_constants: _containers.RepeatedScalarFieldContainer[float]
    modal_basis: _modal_basis_pb2.ModalBasis
    working_coordinates: _coordinates_pb2.Coordinates
    times: _common_pb2.Times
    periods: float
    include_contributions: bool
    include_transformations: bool
    transformations_by_anomaly: bool
    central_body: _common_pb2.CentralBody
    def __init__(self, chief: _Optional[_Union[_spacecraft_pb2.Chief, _Mapping]] = ..., deputies: _Optional[_Union[_spacecraft_pb2.Deputies, _Mapping]] = ..., modal_constants: _Optional[_Iterable[float]] = ..., modal_basis: _Optional[_Union[_modal_basis_pb2.ModalBasis, str]] = ..., working_coordinates: _Optional[_Union[_coordinates_pb2.Coordinates, str]] = ..., times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., periods: _Optional[float] = ..., include_contributions: _Optional[bool] = ..., include_transformations: _Optional[bool] = ..., transformations_by_anomaly: _Optional[bool] = ..., central_body: _Optional[_Union[_common_pb2.CentralBody, _Mapping]] = ...) -> None: ...

class DecomposeModesResponse(_message.Message):
    __slots__ = ("mode_names", "constant_labels", "column_labels", "period_s", "constant_matrix", "jordan_basis", "jordan_form", "condition_number", "stationary_plane", "modal_constants", "drift_per_orbit_m", "times_s", "mode_shapes", "states", "server_version", "contributions", "transformations", "modal_basis", "working_coordinates", "warnings", "epoch")
    MODE_NAMES_FIELD_NUMBER: _ClassVar[int]
    CONSTANT_LABELS_FIELD_NUMBER: _ClassVar[int]
    COLUMN_LABELS_FIELD_NUMBER: _ClassVar[int]
    PERIOD_S_FIELD_NUMBER: _ClassVar[int]
    CONSTANT_MATRIX_FIELD_NUMBER: _ClassVar[int]
    JORDAN_BASIS_FIELD_NUMBER: _ClassVar[int]
    JORDAN_FORM_FIELD_NUMBER: _ClassVar[int]
    CONDITION_NUMBER_FIELD_NUMBER: _ClassVar[int]
    STATIONARY_PLANE_FIELD_NUMBER: _ClassVar[int]
    MODAL_CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    DRIFT_PER_ORBIT_M_FIELD_NUMBER: _ClassVar[int]
    TIMES_S_FIELD_NUMBER: _ClassVar[int]
    MODE_SHAPES_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    CONTRIBUTIONS_FIELD_NUMBER: _ClassVar[int]
    TRANSFORMATIONS_FIELD_NUMBER: _ClassVar[int]
    MODAL_BASIS_FIELD_NUMBER: _ClassVar[int]
    WORKING_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    mode_names: _containers.RepeatedScalarFieldContainer[str]
    constant_labels: _containers.RepeatedScalarFieldContainer[str]
    column_labels: _containers.RepeatedScalarFieldContainer[str]
    period_s: float
    constant_matrix: _common_pb2.Array
    jordan_basis: _common_pb2.Array
    jordan_form: _common_pb2.Array
    condition_number: float
    stationary_plane: StationaryPlane
    modal_constants: _common_pb2.Array
    drift_per_orbit_m: _common_pb2.Array
    times_s: _containers.RepeatedScalarFieldContainer[float]
    mode_shapes: _common_pb2.Array
    states: _common_pb2.Array
    server_version: str
    contributions: _common_pb2.Array
    transformations: _common_pb2.Array
    modal_basis: _modal_basis_pb2.ModalBasis
    working_coordinates: _coordinates_pb2.Coordinates
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    epoch: str
    def __init__(self, mode_names: _Optional[_Iterable[str]] = ..., constant_labels: _Optional[_Iterable[str]] = ..., column_labels: _Optional[_Iterable[str]] = ..., period_s: _Optional[float] = ..., constant_matrix: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., jordan_basis: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., jordan_form: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., condition_number: _Optional[float] = ..., stationary_plane: _Optional[_Union[StationaryPlane, _Mapping]] = ..., modal_constants: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., drift_per_orbit_m: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., times_s: _Optional[_Iterable[float]] = ..., mode_shapes: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., states: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., server_version: _Optional[str] = ..., contributions: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., transformations: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., modal_basis: _Optional[_Union[_modal_basis_pb2.ModalBasis, str]] = ..., working_coordinates: _Optional[_Union[_coordinates_pb2.Coordinates, str]] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ..., epoch: _Optional[str] = ...) -> None: ...

class StationaryPlane(_message.Message):
    __slots__ = ("normal", "direction", "alpha", "along_track_gain_spm")
    NORMAL_FIELD_NUMBER: _ClassVar[int]
    DIRECTION_FIELD_NUMBER: _ClassVar[int]
    ALPHA_FIELD_NUMBER: _ClassVar[int]
    ALONG_TRACK_GAIN_SPM_FIELD_NUMBER: _ClassVar[int]
    normal: _containers.RepeatedScalarFieldContainer[float]
    direction: _containers.RepeatedScalarFieldContainer[float]
    alpha: float
    along_track_gain_spm: float
    def __init__(self, normal: _Optional[_Iterable[float]] = ..., direction: _Optional[_Iterable[float]] = ..., alpha: _Optional[float] = ..., along_track_gain_spm: _Optional[float] = ...) -> None: ...

class UpdateModalConstantsRequest(_message.Message):
    __slots__ = ("chief", "deputies", "modal_constants", "modal_basis", "times", "new_epoch_s", "manoeuvres", "thrusts", "model", "model_options", "central_body")
    CHIEF_FIELD_NUMBER: _ClassVar[int]
    DEPUTIES_FIELD_NUMBER: _ClassVar[int]
    MODAL_CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    MODAL_BASIS_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    NEW_EPOCH_S_FIELD_NUMBER: _ClassVar[int]
    MANOEUVRES_FIELD_NUMBER: _ClassVar[int]
    THRUSTS_FIELD_NUMBER: _ClassVar[int]
    MODEL_FIELD_NUMBER: _ClassVar[int]
    MODEL_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    CENTRAL_BODY_FIELD_NUMBER: _ClassVar[int]
    chief: _spacecraft_pb2.Chief
    deputies: _spacecraft_pb2.Deputies
    modal_constants: _containers.RepeatedScalarFieldContainer[float]
    modal_basis: _modal_basis_pb2.ModalBasis
    times: _common_pb2.Times
    new_epoch_s: float
    manoeuvres: _containers.RepeatedCompositeFieldContainer[_propagate_pb2.Manoeuvre]
    thrusts: _containers.RepeatedCompositeFieldContainer[Thrust]
    model: str
    model_options: _models_pb2.ModelOptions
    central_body: _common_pb2.CentralBody
    def __init__(self, chief: _Optional[_Union[_spacecraft_pb2.Chief, _Mapping]] = ..., deputies: _Optional[_Union[_spacecraft_pb2.Deputies, _Mapping]] = ..., modal_constants: _Optional[_Iterable[float]] = ..., modal_basis: _Optional[_Union[_modal_basis_pb2.ModalBasis, str]] = ..., times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., new_epoch_s: _Optional[float] = ..., manoeuvres: _Optional[_Iterable[_Union[_propagate_pb2.Manoeuvre, _Mapping]]] = ..., thrusts: _Optional[_Iterable[_Union[Thrust, _Mapping]]] = ..., model: _Optional[str] = ..., model_options: _Optional[_Union[_models_pb2.ModelOptions, _Mapping]] = ..., central_body: _Optional[_Union[_common_pb2.CentralBody, _Mapping]] = ...) -> None: ...

class Thrust(_message.Message):
    __slots__ = ("start_s", "end_s", "acceleration_mps2", "deputy")
    START_S_FIELD_NUMBER: _ClassVar[int]
    END_S_FIELD_NUMBER: _ClassVar[int]
    ACCELERATION_MPS2_FIELD_NUMBER: _ClassVar[int]
    DEPUTY_FIELD_NUMBER: _ClassVar[int]
    start_s: float
    end_s: float
    acceleration_mps2: _containers.RepeatedScalarFieldContainer[float]
    deputy: int
    def __init__(self, start_s: _Optional[float] = ..., end_s: _Optional[float] = ..., acceleration_mps2: _Optional[_Iterable[float]] = ..., deputy: _Optional[int] = ...) -> None: ...

class UpdateModalConstantsResponse(_message.Message):
    __slots__ = ("mode_names", "constant_labels", "times_s", "modal_constants", "impulse_responses", "drift_free_directions", "new_chief", "new_modal_constants", "modal_basis", "warnings", "epoch", "server_version")
    MODE_NAMES_FIELD_NUMBER: _ClassVar[int]
    CONSTANT_LABELS_FIELD_NUMBER: _ClassVar[int]
    TIMES_S_FIELD_NUMBER: _ClassVar[int]
    MODAL_CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    IMPULSE_RESPONSES_FIELD_NUMBER: _ClassVar[int]
    DRIFT_FREE_DIRECTIONS_FIELD_NUMBER: _ClassVar[int]
    NEW_CHIEF_FIELD_NUMBER: _ClassVar[int]
    NEW_MODAL_CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    MODAL_BASIS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    mode_names: _containers.RepeatedScalarFieldContainer[str]
    constant_labels: _containers.RepeatedScalarFieldContainer[str]
    times_s: _containers.RepeatedScalarFieldContainer[float]
    modal_constants: _common_pb2.Array
    impulse_responses: _common_pb2.Array
    drift_free_directions: _common_pb2.Array
    new_chief: _spacecraft_pb2.CartesianState
    new_modal_constants: _common_pb2.Array
    modal_basis: _modal_basis_pb2.ModalBasis
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    epoch: str
    server_version: str
    def __init__(self, mode_names: _Optional[_Iterable[str]] = ..., constant_labels: _Optional[_Iterable[str]] = ..., times_s: _Optional[_Iterable[float]] = ..., modal_constants: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., impulse_responses: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., drift_free_directions: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., new_chief: _Optional[_Union[_spacecraft_pb2.CartesianState, _Mapping]] = ..., new_modal_constants: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., modal_basis: _Optional[_Union[_modal_basis_pb2.ModalBasis, str]] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ..., epoch: _Optional[str] = ..., server_version: _Optional[str] = ...) -> None: ...

class FindBoundedOrbitsRequest(_message.Message):
    __slots__ = ("chief", "position_m", "radial_rates_mps", "cross_track_rate_mps", "modal_basis", "times", "periods", "central_body")
    CHIEF_FIELD_NUMBER: _ClassVar[int]
    POSITION_M_FIELD_NUMBER: _ClassVar[int]
    RADIAL_RATES_MPS_FIELD_NUMBER: _ClassVar[int]
    CROSS_TRACK_RATE_MPS_FIELD_NUMBER: _ClassVar[int]
    MODAL_BASIS_FIELD_NUMBER: _ClassVar[int]
    TIMES_FIELD_NUMBER: _ClassVar[int]
    PERIODS_FIELD_NUMBER: _ClassVar[int]
    CENTRAL_BODY_FIELD_NUMBER: _ClassVar[int]
    chief: _spacecraft_pb2.Chief
    position_m: _containers.RepeatedScalarFieldContainer[float]
    radial_rates_mps: _containers.RepeatedScalarFieldContainer[float]
    cross_track_rate_mps: float
    modal_basis: _modal_basis_pb2.ModalBasis
    times: _common_pb2.Times
    periods: float
    central_body: _common_pb2.CentralBody
    def __init__(self, chief: _Optional[_Union[_spacecraft_pb2.Chief, _Mapping]] = ..., position_m: _Optional[_Iterable[float]] = ..., radial_rates_mps: _Optional[_Iterable[float]] = ..., cross_track_rate_mps: _Optional[float] = ..., modal_basis: _Optional[_Union[_modal_basis_pb2.ModalBasis, str]] = ..., times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., periods: _Optional[float] = ..., central_body: _Optional[_Union[_common_pb2.CentralBody, _Mapping]] = ...) -> None: ...

class FindBoundedOrbitsResponse(_message.Message):
    __slots__ = ("initial_states", "modal_constants", "constant_labels", "times_s", "states", "modal_basis", "warnings", "epoch", "server_version")
    INITIAL_STATES_FIELD_NUMBER: _ClassVar[int]
    MODAL_CONSTANTS_FIELD_NUMBER: _ClassVar[int]
    CONSTANT_LABELS_FIELD_NUMBER: _ClassVar[int]
    TIMES_S_FIELD_NUMBER: _ClassVar[int]
    STATES_FIELD_NUMBER: _ClassVar[int]
    MODAL_BASIS_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    initial_states: _common_pb2.Array
    modal_constants: _common_pb2.Array
    constant_labels: _containers.RepeatedScalarFieldContainer[str]
    times_s: _containers.RepeatedScalarFieldContainer[float]
    states: _common_pb2.Array
    modal_basis: _modal_basis_pb2.ModalBasis
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    epoch: str
    server_version: str
    def __init__(self, initial_states: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., modal_constants: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., constant_labels: _Optional[_Iterable[str]] = ..., times_s: _Optional[_Iterable[float]] = ..., states: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., modal_basis: _Optional[_Union[_modal_basis_pb2.ModalBasis, str]] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ..., epoch: _Optional[str] = ..., server_version: _Optional[str] = ...) -> None: ...
