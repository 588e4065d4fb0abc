from relprop.v1 import coordinates_pb2 as _coordinates_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class Chief(_message.Message):
    __slots__ = ("keplerian", "cartesian")
    KEPLERIAN_FIELD_NUMBER: _ClassVar[int]
    CARTESIAN_FIELD_NUMBER: _ClassVar[int]
    keplerian: KeplerianElements
    cartesian: CartesianState
    def __init__(self, keplerian: _Optional[_Union[KeplerianElements, _Mapping]] = ..., cartesian: _Optional[_Union[CartesianState, _Mapping]] = ...) -> None: ...

class KeplerianElements(_message.Message):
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

class CartesianState(_message.Message):
    __slots__ = ("position_m", "velocity_mps")
    POSITION_M_FIELD_NUMBER: _ClassVar[int]
    VELOCITY_MPS_FIELD_NUMBER: _ClassVar[int]
    position_m: _containers.RepeatedScalarFieldContainer[float]
    velocity_mps: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, position_m: _Optional[_Iterable[float]] = ..., velocity_mps: _Optional[_Iterable[float]] = ...) -> None: ...

class Deputies(_message.Message):
    __slots__ = ("coordinates", "values")
    COORDINATES_FIELD_NUMBER: _ClassVar[int]
    VALUES_FIELD_NUMBER: _ClassVar[int]
    coordinates: _coordinates_pb2.Coordinates
    values: _containers.RepeatedScalarFieldContainer[float]
    def __init__(self, coordinates: _Optional[_Union[_coordinates_pb2.Coordinates, str]] = ..., values: _Optional[_Iterable[float]] = ...) -> None: ...
