from relprop.v1 import common_pb2 as _common_pb2
from relprop.v1 import coordinates_pb2 as _coordinates_pb2
from relprop.v1 import models_pb2 as _models_pb2
from relprop.v1 import propagate_pb2 as _propagate_pb2
from relprop.v1 import spacecraft_pb2 as _spacecraft_pb2
from google.protobuf.internal import containers as _containers
from google.protobuf import descriptor as _descriptor
from google.protobuf import message as _message
from collections.abc import Iterable as _Iterable, Mapping as _Mapping
from typing import ClassVar as _ClassVar, Optional as _Optional, Union as _Union

DESCRIPTOR: _descriptor.FileDescriptor

class PlanTransferRequest(_message.Message):
    __slots__ = ("model", "model_options", "chief", "deputies", "target", "target_coordinates", "departure_s", "transfer_times", "central_body", "manoeuvres")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    MODEL_OPTIONS_FIELD_NUMBER: _ClassVar[int]
    CHIEF_FIELD_NUMBER: _ClassVar[int]
    DEPUTIES_FIELD_NUMBER: _ClassVar[int]
    TARGET_FIELD_NUMBER: _ClassVar[int]
    TARGET_COORDINATES_FIELD_NUMBER: _ClassVar[int]
    DEPARTURE_S_FIELD_NUMBER: _ClassVar[int]
    TRANSFER_TIMES_FIELD_NUMBER: _ClassVar[int]
    CENTRAL_BODY_FIELD_NUMBER: _ClassVar[int]
    MANOEUVRES_FIELD_NUMBER: _ClassVar[int]
    model: str
    model_options: _models_pb2.ModelOptions
    chief: _spacecraft_pb2.Chief
    deputies: _spacecraft_pb2.Deputies
    target: _containers.RepeatedScalarFieldContainer[float]
    target_coordinates: _coordinates_pb2.Coordinates
    departure_s: float
    transfer_times: _common_pb2.Times
    central_body: _common_pb2.CentralBody
    manoeuvres: _containers.RepeatedCompositeFieldContainer[_propagate_pb2.Manoeuvre]
    def __init__(self, model: _Optional[str] = ..., model_options: _Optional[_Union[_models_pb2.ModelOptions, _Mapping]] = ..., chief: _Optional[_Union[_spacecraft_pb2.Chief, _Mapping]] = ..., deputies: _Optional[_Union[_spacecraft_pb2.Deputies, _Mapping]] = ..., target: _Optional[_Iterable[float]] = ..., target_coordinates: _Optional[_Union[_coordinates_pb2.Coordinates, str]] = ..., departure_s: _Optional[float] = ..., transfer_times: _Optional[_Union[_common_pb2.Times, _Mapping]] = ..., central_body: _Optional[_Union[_common_pb2.CentralBody, _Mapping]] = ..., manoeuvres: _Optional[_Iterable[_Union[_propagate_pb2.Manoeuvre, _Mapping]]] = ...) -> None: ...

class PlanTransferResponse(_message.Message):
    __slots__ = ("model", "manoeuvres", "transfer_time_s", "total_delta_v_mps", "miss_m", "warnings", "scan_times_s", "scan_delta_v_mps", "unusable_times_s", "epoch", "server_version")
    MODEL_FIELD_NUMBER: _ClassVar[int]
    MANOEUVRES_FIELD_NUMBER: _ClassVar[int]
    TRANSFER_TIME_S_FIELD_NUMBER: _ClassVar[int]
    TOTAL_DELTA_V_MPS_FIELD_NUMBER: _ClassVar[int]
    MISS_M_FIELD_NUMBER: _ClassVar[int]
    WARNINGS_FIELD_NUMBER: _ClassVar[int]
    SCAN_TIMES_S_FIELD_NUMBER: _ClassVar[int]
    SCAN_DELTA_V_MPS_FIELD_NUMBER: _ClassVar[int]
    UNUSABLE_TIMES_S_FIELD_NUMBER: _ClassVar[int]
    EPOCH_FIELD_NUMBER: _ClassVar[int]
    SERVER_VERSION_FIELD_NUMBER: _ClassVar[int]
    model: str
    manoeuvres: _containers.RepeatedCompositeFieldContainer[_propagate_pb2.Manoeuvre]
    transfer_time_s: float
    total_delta_v_mps: float
    miss_m: float
    warnings: _containers.RepeatedCompositeFieldContainer[_common_pb2.Warning]
    scan_times_s: _containers.RepeatedScalarFieldContainer[float]
    scan_delta_v_mps: _containers.RepeatedScalarFieldContainer[float]
    unusable_times_s: _containers.RepeatedScalarFieldContainer[float]
    epoch: str
    server_version: str
    def __init__(self, model: _Optional[str] = ..., manoeuvres: _Optional[_Iterable[_Union[_propagate_pb2.Manoeuvre, _Mapping]]] = ..., transfer_time_s: _Optional[float] = ..., total_delta_v_mps: _Optional[float] = ..., miss_m: _Optional[float] = ..., warnings: _Optional[_Iterable[_Union[_common_pb2.Warning, _Mapping]]] = ..., scan_times_s: _Optional[_Iterable[float]] = ..., scan_delta_v_mps: _Optional[_Iterable[float]] = ..., unusable_times_s: _Optional[_Iterable[float]] = ..., epoch: _Optional[str] = ..., server_version: _Optional[str] = ...) -> None: ...
