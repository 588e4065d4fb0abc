from relprop.v1 import common_pb2 as _common_pb2
from relprop.v1 import coordinates_pb2 as _coordinates_pb2
from relprop.v1 import spacecraft_pb2 as _spacecraft_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class ConvertRequest(_message.Message):
    __slots__ = ("chief", "deputies", "output_coordinates", "central_body", "include_linear_maps", "include_ellipses")
    CHIEF_FIELD_NUMBER: _ClassVar[int]
    DEPUTIES_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    CENTRAL_BODY_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_LINEAR_MAPS_FIELD_NUMBER: _ClassVar[int]
    INCLUDE_ELLIPSES_FIELD_NUMBER: _ClassVar[int]
    chief: _spacecraft_pb2.Chief
    deputies: _spacecraft_pb2.Deputies
    output_coordinates: _coordinates_pb2.Coordinates
    central_body: _common_pb2.CentralBody
    include_linear_maps: bool
    include_ellipses: bool
    def __init__(self, chief: _Optional[_Union[_spacecraft_pb2.Chief, _Mapping]] = ..., deputies: _Optional[_Union[_spacecraft_pb2.Deputies, _Mapping]] = ..., output_coordinates: _Optional[_Union[_coordinates_pb2.Coordinates, str]] = ..., central_body: _Optional[_Union[_common_pb2.CentralBody, _Mapping]] = ..., include_linear_maps: _Optional[bool] = ..., include_ellipses: _Optional[bool] = ...) -> None: ...

class ConvertResponse(_message.Message):
    __slots__ = ("states", "output_coordinates", "column_labels", "chief_cartesian", "chief_osculating", "chief_mean", "linear_maps", "ellipses", "warnings", "epoch", "inertial_frame", "server_version")
    STATES_FIELD_NUMBER: _ClassVar[int]
    OUTPUT_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    COLUMN_LABELS_FIELD_NUMBER: _ClassVar[int]
    CHIEF_CARTESIAN_FIELD_NUMBER: _ClassVar[int]
    CHIEF_OSCULATING_FIELD_NUMBER: _ClassVar[int]
    CHIEF_MEAN_FIELD_NUMBER: _ClassVar[int]
    LINEAR_MAPS_FIELD_NUMBER: _ClassVar[int]
    ELLIPSES_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    INERTIAL_FRAME_FIELD_NUMBER: _ClassVar[int]
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    states: _common_pb2.Array
    output_coordinates: _coordinates_pb2.Coordinates
    column_labels: _containers.RepeatedScalarFieldContainer[str]
    chief_cartesian: _spacecraft_pb2.CartesianState
    chief_osculating: OrbitElements
    chief_mean: OrbitElements
    linear_maps: LinearMaps
    ellipses: RelativeEllipses
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    epoch: str
    inertial_frame: _spacecraft_pb2.Frame
    server_version: str
    def __init__(self, states: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., output_coordinates: _Optional[_Union[_coordinates_pb2.Coordinates, str]] = ..., column_labels: _Optional[_Iterable[str]] = ..., chief_cartesian: _Optional[_Union[_spacecraft_pb2.CartesianState, _Mapping]] = ..., chief_osculating: _Optional[_Union[OrbitElements, _Mapping]] = ..., chief_mean: _Optional[_Union[OrbitElements, _Mapping]] = ..., linear_maps: _Optional[_Union[LinearMaps, _Mapping]] = ..., ellipses: _Optional[_Union[RelativeEllipses, _Mapping]] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ..., epoch: _Optional[str] = ..., inertial_frame: _Optional[_Union[_spacecraft_pb2.Frame, str]] = ..., server_version: _Optional[str] = ...) -> None: ...

class OrbitElements(_message.Message):
    __slots__ = ("semi_major_axis_m", "eccentricity", "inclination_rad", "raan_rad", "argument_of_periapsis_rad", "true_anomaly_rad", "mean_anomaly_rad")
    SEMI_MAJOR_AXIS_M_FIELD_NUMBER: _ClassVar[int]
    ECCENTRICITY_FIELD_NUMBER: _ClassVar[int]
    INCLINATION_RAD_FIELD_NUMBER: _ClassVar[int]
    RAAN_RAD_FIELD_NUMBER: _ClassVar[int]
    ARGUMENT_OF_PERIAPSIS_RAD_FIELD_NUMBER: _ClassVar[int]
    TRUE_ANOMALY_RAD_FIELD_NUMBER: _ClassVar[int]
    MEAN_ANOMALY_RAD_FIELD_NUMBER: _ClassVar[int]
    semi_major_axis_m: float
    eccentricity: float
    inclination_rad: float
    raan_rad: float
    argument_of_periapsis_rad: float
    true_anomaly_rad: float
    mean_anomaly_rad: float
    def __init__(self, semi_major_axis_m: _Optional[float] = ..., eccentricity: _Optional[float] = ..., inclination_rad: _Optional[float] = ..., raan_rad: _Optional[float] = ..., argument_of_periapsis_rad: _Optional[float] = ..., true_anomaly_rad: _Optional[float] = ..., mean_anomaly_rad: _Optional[float] = ...) -> None: ...

class LinearMaps(_message.Message):
    __slots__ = ("quasi_nonsingular_differences_to_rtn", "classical_differences_to_rtn", "near_circular_roe_to_rtn")
    QUASI_NONSINGULAR_DIFFERENCES_TO_RTN_FIELD_NUMBER: _ClassVar[int]
    CLASSICAL_DIFFERENCES_TO_RTN_FIELD_NUMBER: _ClassVar[int]
    NEAR_CIRCULAR_ROE_TO_RTN_FIELD_NUMBER: _ClassVar[int]
    quasi_nonsingular_differences_to_rtn: _common_pb2.Array
    classical_differences_to_rtn: _common_pb2.Array
    near_circular_roe_to_rtn: _common_pb2.Array
    def __init__(self, quasi_nonsingular_differences_to_rtn: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., classical_differences_to_rtn: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., near_circular_roe_to_rtn: _Optional[_Union[_common_pb2.Array, _Mapping]] = ...) -> None: ...

class RelativeEllipses(_message.Message):
    __slots__ = ("centre_m", "semi_major_axis_m", "semi_minor_axis_m", "normal")
    CENTRE_M_FIELD_NUMBER: _ClassVar[int]
    SEMI_MAJOR_AXIS_M_FIELD_NUMBER: _ClassVar[int]
    SEMI_MINOR_AXIS_M_FIELD_NUMBER: _ClassVar[int]
    NORMAL_FIELD_NUMBER: _ClassVar[int]
    centre_m: _common_pb2.Array
    semi_major_axis_m: _common_pb2.Array
    semi_minor_axis_m: _common_pb2.Array
    normal: _common_pb2.Array
    def __init__(self, centre_m: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., semi_major_axis_m: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., semi_minor_axis_m: _Optional[_Union[_common_pb2.Array, _Mapping]] = ..., normal: _Optional[_Union[_common_pb2.Array, _Mapping]] = ...) -> None: ...
